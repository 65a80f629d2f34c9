// The Xing/Info frame with LAME's extension: a frame with no audio that gives a stream's length and trimming.
import { hasText, utf8, viewOf } from "../bytes.ts";
import {
  bitratesOf,
  bytesOfFrames,
  DECODER_DELAY,
  type FrameHeader,
  mainDataOffset,
  type MpegFormat,
  silentFrame,
} from "./frame.ts";

/** What an Info frame says of the frames after it. */
export interface StreamInfo {
  readonly isVariable: boolean;
  /** 0 if not given. */
  readonly frameCount: number;
  /** Decoded samples to drop at each end. */
  readonly trimStart: number;
  readonly trimEnd: number;
}

/** The most that the 12-bit delay field can trim. The least is DECODER_DELAY. */
export const MAX_TRIM_START = 4095 + DECODER_DELAY;

const [HAS_FRAMES, HAS_BYTES, HAS_TOC, HAS_QUALITY] = [1, 2, 4, 8];
const FIELD_BYTES = [[HAS_FRAMES, 4], [HAS_BYTES, 4], [HAS_TOC, 100], [HAS_QUALITY, 4]];
const LAME_BYTES = 36;
const VBRI_OFFSET = 36;

function xingOffset(bytes: Uint8Array, at: number, header: FrameHeader): number | undefined {
  const offset = mainDataOffset(header);
  // LAME leaves no room for the CRC before the name; other encoders do.
  for (let name = at + offset - (header.hasCrc ? 2 : 0); name <= at + offset; name += 2) {
    if (hasText(bytes, name, "Xing") || hasText(bytes, name, "Info")) {
      return bytes.subarray(at + 6, name).every((byte) => byte === 0) ? name - at : undefined;
    }
  }
}

/** Whether the frame at `at` is a Xing, Info or VBRI frame. */
export function isInfoFrame(bytes: Uint8Array, at: number, header: FrameHeader): boolean {
  return header.codec === "mp3" &&
    (xingOffset(bytes, at, header) !== undefined || hasText(bytes, at + VBRI_OFFSET, "VBRI\0\x01"));
}

/** Reads a frame that `isInfoFrame` accepts. */
export function readInfoFrame(frame: Uint8Array, header: FrameHeader): StreamInfo {
  const name = xingOffset(frame, 0, header);
  const body = new Uint8Array(120 + LAME_BYTES);
  body.set(frame.subarray(name ?? VBRI_OFFSET).subarray(0, body.length));
  if (name === undefined) {
    return { isVariable: true, frameCount: viewOf(body).getUint32(14), trimStart: 0, trimEnd: 0 };
  }
  const flags = body[7];
  const lame = FIELD_BYTES.reduce((offset, [flag, length]) => offset + (flags & flag ? length : 0), 8);
  const delays = viewOf(body).getUint32(lame + 20);
  const isTrimmed = body[lame] !== 0;
  return {
    isVariable: hasText(body, 0, "Xing"),
    frameCount: flags & HAS_FRAMES ? viewOf(body).getUint32(8) : 0,
    trimStart: isTrimmed ? ((delays >> 12) & 0xfff) + DECODER_DELAY : 0,
    trimEnd: isTrimmed ? Math.max(0, (delays & 0xfff) - DECODER_DELAY) : 0,
  };
}

function crc16(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return crc;
}

/** The frames that an Info frame is to describe. */
export interface StreamDescription extends StreamInfo {
  readonly byteLength: number;
  /** The share of the bytes that lies before a share of the frames, both from 0 to 1. */
  byteShareAt(frameShare: number): number;
}

/** Builds the Info frame for a Layer III stream. */
export function infoFrame(format: MpegFormat, stream: StreamDescription): Uint8Array {
  const name = mainDataOffset(format);
  const bitrate = bitratesOf(format).find((bitrate) =>
    bitrate >= format.bitrate && bytesOfFrames({ ...format, bitrate }, 1) >= name + 120 + LAME_BYTES
  )!;
  const frame = silentFrame({ ...format, bitrate });
  const view = viewOf(frame);
  const totalBytes = frame.length + stream.byteLength;
  const bytesFit = totalBytes < 2 ** 32;
  // The seek table has 256 steps, which is 5 minutes of a day. GStreamer obeys it even where arithmetic would be exact.
  const hasTable = bytesFit && stream.isVariable;
  frame.set(utf8(stream.isVariable ? "Xing" : "Info"), name);
  view.setUint32(name + 4, HAS_FRAMES | HAS_QUALITY | (bytesFit ? HAS_BYTES : 0) | (hasTable ? HAS_TOC : 0));
  view.setUint32(name + 8, stream.frameCount);
  if (bytesFit) view.setUint32(name + 12, totalBytes);
  if (hasTable) {
    for (let i = 0; i < 100; i++) frame[name + 16 + i] = Math.min(255, stream.byteShareAt(i / 100) * 256);
  }
  const lame = name + 16 + (bytesFit ? 4 : 0) + (hasTable ? 100 : 0);
  // ffmpeg honours the trimming only under an encoder name that it knows.
  frame.set(utf8("LAME3.100"), lame);
  frame[lame + 9] = stream.isVariable ? 0 : 1;
  view.setUint32(lame + 20, (stream.trimStart - DECODER_DELAY) * 4096 + stream.trimEnd + DECODER_DELAY);
  frame[lame + 20] = Math.min(255, format.bitrate);
  if (bytesFit) view.setUint32(lame + 28, totalBytes);
  view.setUint16(lame + 34, crc16(frame.subarray(0, lame + 34)));
  return frame;
}
