// The Layer III bit reservoir: a frame's data may begin in the frames before it (ISO/IEC 11172-3 §2.4.2.7).
import { concatBytes } from "../bytes.ts";
import {
  bitratesOf,
  bytesOfFrames,
  mainDataOffset,
  type MpegFormat,
  readFrameHeader,
  setBorrowedBytes,
  silentFrame,
} from "./frame.ts";

/** The main data areas of whole frames, joined. */
export function mainDataOf(frames: Uint8Array): Uint8Array {
  const areas: Uint8Array[] = [];
  for (let at = 0, header; (header = readFrameHeader(frames, at)); at += header.byteLength) {
    areas.push(frames.subarray(at + mainDataOffset(header), at + header.byteLength));
  }
  return concatBytes(areas);
}

/**
 * Silent frames that hold `borrowed` for the frame after them. They have the stream's bitrate unless more than
 * `maxFrames` would then be needed. Undefined if no bitrate is enough.
 */
export function carrierFrames(
  format: MpegFormat,
  borrowed: Uint8Array,
  maxFrames: number,
): Uint8Array[] | undefined {
  const areaAt = (bitrate: number): number =>
    bytesOfFrames({ ...format, bitrate }, 1) - mainDataOffset(format);
  const bitrate = bitratesOf(format)
    .find((bitrate) => bitrate >= format.bitrate && areaAt(bitrate) * maxFrames >= borrowed.length);
  if (bitrate === undefined) return undefined;
  const frames: Uint8Array[] = [];
  for (let end = borrowed.length; end > 0; end -= areaAt(bitrate)) {
    const start = Math.max(0, end - areaAt(bitrate));
    const frame = silentFrame({ ...format, bitrate });
    frame.set(borrowed.subarray(start, end), frame.length - (end - start));
    // A decoder keeps only what a frame reaches back to, so each carrier must claim those before it.
    setBorrowedBytes(frame, format, start);
    frames.unshift(frame);
  }
  return frames;
}
