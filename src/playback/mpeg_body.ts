import { infoFrame } from "../audio/mpeg/info_frame.ts";
import { bytesOfFrames, type MpegFormat, PADDING_PERIOD, samplesPerFrame } from "../audio/mpeg/frame.ts";
import { altersSamples } from "../render/processing.ts";
import { followSlice, type Packer } from "../timeline/follow.ts";
import { type FramesSlice, packFrames } from "../timeline/pack_frames.ts";
import { piecesDurationMs } from "../timeline/piece.ts";
import { frameOrigin, leadFrames } from "../timeline/place_frames.ts";
import { slicesLength } from "../timeline/slice.ts";
import { type Body, loadRenderer, type Material } from "./body.ts";
import { id3Of } from "./labels.ts";
import { inOneMode, leadInWindow } from "./lead_in.ts";
import { encoderOf, mpegPacker, needsEncoding } from "./mpeg_packer.ts";

/** Frames, and the decoded samples of them that are wanted. */
interface Frames {
  readonly slices: readonly FramesSlice[];
  readonly trimStart: number;
  readonly sampleCount: number;
  readonly isRendered: boolean;
}

/** Allows for carriers, and for padding that differs from the prediction. */
const LENGTH_TOLERANCE_BYTES = 256;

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

/** The frames that follow the live edge, after `known`, which reach `sentMs` into the pieces. */
function liveTail(
  { channel, pieces, live, request: { silencesUnreadable } }: Material,
  { format, packer, known }: { format: MpegFormat; packer: Packer; known: readonly FramesSlice[] },
  sentMs: number,
  unitCount: number,
): FramesSlice[] {
  if (!live || unitCount <= 0) return [];
  const byteLength = tailLength(format, known, unitCount);
  const tail = { pieces, sentMs, lagMs: live.lagMs, unitCount, byteLength, silencesUnreadable };
  return [{ ...followSlice(channel, packer, tail), frameCount: unitCount }];
}

async function copiedFrames(material: Material, format: MpegFormat): Promise<Frames> {
  const { pieces, live } = material;
  const size = samplesPerFrame(format);
  const sampleCount = Math.round((live?.durationMs ?? piecesDurationMs(pieces)) * format.sampleRate / 1000);
  const origin = frameOrigin(pieces, format);
  const frameCount = Math.ceil((sampleCount - origin) / size);
  const packer = mpegPacker(format);
  const originMs = origin * 1000 / format.sampleRate;
  const to = live ? Math.min(frameCount, packer.unitsReady(pieces, originMs)) : frameCount;
  const window = { origin, to, ...leadInWindow(pieces[0], format, origin) };
  const packed = await packFrames(pieces, format, window, encoderOf(pieces, format));
  const { slices: known, firstFrame } = await inOneMode(packed, format);
  const tail = liveTail(material, { format, packer, known }, originMs + to * packer.unitMs, frameCount - to);
  const isRendered = pieces.some((piece) => needsEncoding(piece, format));
  return { slices: [...known, ...tail], trimStart: -firstFrame * size - origin, sampleCount, isRendered };
}

async function processedFrames(material: Material, format: MpegFormat): Promise<Frames> {
  const { pieces, live, request } = material;
  const { processing } = request;
  const rendition = await (await loadRenderer()).prepareRendition(pieces, format, processing, request);
  const size = samplesPerFrame(format);
  const sampleCount = live ? Math.round(live.durationMs * format.sampleRate / 1000) : rendition.sampleCount;
  const frameCount = Math.ceil(sampleCount / size);
  const packer = mpegPacker(format, processing);
  const to = live ? Math.min(frameCount, packer.unitsReady(pieces, 0)) : frameCount;
  const lead = leadFrames(format);
  const known = [{ ...rendition.mp3(format, -lead * size, lead + to), frameCount: lead + to }];
  const tail = liveTail(material, { format, packer, known }, to * packer.unitMs, frameCount - to);
  return { slices: [...known, ...tail], trimStart: lead * size, sampleCount, isRendered: true };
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
