import { infoFrame } from "../audio/info_frame.ts";
import { bytesOfFrames, type MpegFormat, PADDING_PERIOD, samplesPerFrame } from "../audio/mpeg_frame.ts";
import { altersSamples } from "../render/processing.ts";
import { followSlice, type Packer } from "../timeline/follow.ts";
import { type EncodeFrames, type FramesSlice, packFrames, silentFrames } from "../timeline/pack_frames.ts";
import { type Piece, piecesDurationMs } from "../timeline/piece.ts";
import { frameOrigin, isCopyable, leadFrames } from "../timeline/place_frames.ts";
import { slicesLength } from "../timeline/slice.ts";
import { type Body, loadRenderer, type Material, RENDER_AHEAD_MS } from "./body.ts";
import { id3Of } from "./labels.ts";
import { inOneMode, leadInWindow } from "./lead_in.ts";

/** Frames, and the decoded samples of them that are wanted. */
interface Frames {
  readonly slices: readonly FramesSlice[];
  readonly trimStart: number;
  readonly sampleCount: number;
  readonly isRendered: boolean;
}

/** Encoding starts afresh for each batch of live audio, so small batches would cost many times their length. */
const MIN_ENCODED_BATCH_MS = 500;
/** Covers carriers, and padding that falls otherwise than predicted. */
const LENGTH_TOLERANCE_BYTES = 256;

/** Encodes those parts of `pieces` that cannot be copied into a stream of `format`. */
export function encoderOf(pieces: readonly Piece[], format: MpegFormat): EncodeFrames {
  return async (firstSample, frameCount) => {
    const rendition = await (await loadRenderer()).prepareRendition(pieces, format);
    return rendition.mp3(format, firstSample, frameCount);
  };
}

function needsEncoding(piece: Piece, format: MpegFormat): boolean {
  return piece.kind === "audio" && !isCopyable(piece, format);
}

function packerOf(format: MpegFormat): Packer {
  const unitMs = samplesPerFrame(format) * 1000 / format.sampleRate;
  return {
    joining: "frames",
    unitMs,
    silence: silentFrames(format, 1).bytes,
    unitsReady(pieces: readonly Piece[], skipMs: number): number {
      const isEncoded = needsEncoding(pieces.at(-1)!, format);
      const readyMs = piecesDurationMs(pieces) - skipMs - (isEncoded ? RENDER_AHEAD_MS : 0);
      return readyMs < (isEncoded ? MIN_ENCODED_BATCH_MS : 0) ? 0 : Math.floor(readyMs / unitMs + 0.001);
    },
    async pack(pieces: readonly Piece[], skipMs: number, count: number): Promise<FramesSlice[]> {
      const window = { origin: Math.round(skipMs * format.sampleRate / 1000), from: 0, to: count };
      // There is no MP2 encoder, so other audio that turns up in a live MP2 stream can only be left silent.
      const encode: EncodeFrames = format.codec === "mp3"
        ? encoderOf(pieces, format)
        : (_, frameCount) => Promise.resolve(silentFrames(format, frameCount));
      return (await packFrames(pieces, format, window, encode)).slices;
    },
  };
}

/** The length promised for frames still to come. It must not change between the requests for one stream. */
function tailLength(format: MpegFormat, known: readonly FramesSlice[], unitCount: number): number {
  const knownFrames = known.reduce((sum, slice) => sum + slice.frameCount, 0);
  const surplus = slicesLength(known) - bytesOfFrames(format, knownFrames);
  // An encoder may pad sooner than we count, and a last frame that lacks a byte is not played.
  const spare = bytesOfFrames(format, PADDING_PERIOD) % PADDING_PERIOD === 0 ? 0 : 8;
  return Math.abs(surplus) < LENGTH_TOLERANCE_BYTES
    ? Math.max(1, bytesOfFrames(format, knownFrames + unitCount) + spare - slicesLength(known))
    : bytesOfFrames(format, unitCount) + spare;
}

async function copiedFrames({ channel, pieces, live }: Material, format: MpegFormat): Promise<Frames> {
  const size = samplesPerFrame(format);
  const sampleCount = Math.round((live?.durationMs ?? piecesDurationMs(pieces)) * format.sampleRate / 1000);
  const origin = frameOrigin(pieces, format);
  const frameCount = Math.ceil((sampleCount - origin) / size);
  const packer = packerOf(format);
  const originMs = origin * 1000 / format.sampleRate;
  const to = live ? Math.min(frameCount, packer.unitsReady(pieces, originMs)) : frameCount;
  const window = { origin, to, ...leadInWindow(pieces[0], format, origin) };
  const packed = await packFrames(pieces, format, window, encoderOf(pieces, format));
  const { slices, firstFrame } = await inOneMode(packed, format);
  if (live && to < frameCount) {
    const unitCount = frameCount - to;
    const byteLength = tailLength(format, slices, unitCount);
    const tail = { pieces, sentMs: originMs + to * packer.unitMs, lagMs: live.lagMs, unitCount, byteLength };
    slices.push({ ...followSlice(channel, packer, tail), frameCount: unitCount });
  }
  const isRendered = pieces.some((piece) => needsEncoding(piece, format));
  return { slices, trimStart: -firstFrame * size - origin, sampleCount, isRendered };
}

async function processedFrames({ pieces, request }: Material, format: MpegFormat): Promise<Frames> {
  const rendition = await (await loadRenderer()).prepareRendition(
    pieces,
    format,
    request.processing,
    request.signal,
  );
  const { sampleCount } = rendition;
  const trimStart = leadFrames(format) * samplesPerFrame(format);
  const frameCount = Math.ceil((trimStart + sampleCount) / samplesPerFrame(format));
  const slices = [{ ...rendition.mp3(format, -trimStart, frameCount), frameCount }];
  return { slices, trimStart, sampleCount, isRendered: true };
}

function describe(format: MpegFormat, { slices, trimStart, sampleCount }: Frames): Uint8Array {
  const frameCount = slices.reduce((sum, slice) => sum + slice.frameCount, 0);
  const byteLength = slicesLength(slices);
  const isVariable = slices.some((slice) =>
    slice.frameCount > 4 &&
    Math.abs(slice.byteLength - bytesOfFrames(format, slice.frameCount)) > LENGTH_TOLERANCE_BYTES
  );
  const byteShareAt = (frameShare: number): number => {
    let [frames, bytes] = [frameShare * frameCount, 0];
    for (const slice of slices) {
      bytes += slice.byteLength * Math.max(0, Math.min(1, frames / slice.frameCount));
      frames -= slice.frameCount;
    }
    return bytes / byteLength;
  };
  return infoFrame(format, {
    isVariable,
    frameCount,
    byteLength,
    trimStart,
    trimEnd: frameCount * samplesPerFrame(format) - trimStart - sampleCount,
    byteShareAt: isVariable ? byteShareAt : (share) => share,
  });
}

/** An MP3, which its Info frame trims to the sample, or an MP2, which has none and so is cut to whole frames. */
export async function mpegBody(material: Material, format: MpegFormat): Promise<Body> {
  const { channel, request } = material;
  const frames = await (altersSamples(request.processing ?? {}) ? processedFrames : copiedFrames)(
    material,
    format,
  );
  const tag = request.toMs === undefined ? [] : [id3Of(channel, request)];
  const info = format.codec === "mp3" ? [describe(format, frames)] : [];
  return { header: [...tag, ...info], audio: frames.slices, isRendered: frames.isRendered };
}
