// Two habits of decoders decide how an answer must open for them to give exactly the samples of its source.
import { type MpegFormat, samplesPerFrame } from "../audio/mpeg_frame.ts";
import { type FramesSlice, type PackedFrames, silentFrames } from "../timeline/pack_frames.ts";
import type { Piece } from "../timeline/piece.ts";
import { readerOf } from "../timeline/recording_reader.ts";

const COMPARED_BITS = 0xcf;
const MONO_BITS = 0xc0;

function withSilence({ slices, firstFrame }: PackedFrames, format: MpegFormat, count: number): PackedFrames {
  return { slices: [silentFrames(format, count), ...slices], firstFrame: firstFrame - count };
}

/** mpg123 rounds differently after an odd number of granules, so their count must be even where the source's is. */
function inStep(frames: PackedFrames, first: Piece, format: MpegFormat): PackedFrames {
  if (first.kind === "gap" || samplesPerFrame(format) !== 576) return frames;
  const isOdd = (Math.floor(first.fromSample / 576) + frames.firstFrame) % 2 !== 0;
  return isOdd ? withSilence(frames, format, 1) : frames;
}

async function modeOf(slice: FramesSlice): Promise<number | undefined> {
  if (slice.kind === "made") return undefined;
  const header = slice.kind === "bytes" ? slice.bytes : await readerOf(slice.recording)(slice.byteOffset, 4);
  return header[3] & COMPARED_BITS;
}

/** ffmpeg, and so Chromium, drops a first frame as junk unless the second has the same mode and copyright bits. */
async function inOneMode(frames: PackedFrames, format: MpegFormat): Promise<PackedFrames> {
  const [first, ...rest] = frames.slices;
  if (rest.length === 0 || first.frameCount > 1) return frames;
  const next = await modeOf(rest[0]);
  if (next !== undefined && next === await modeOf(first)) return frames;
  if (first.kind === "bytes" && next !== undefined && (next >= MONO_BITS) === (format.channels === 1)) {
    return { ...frames, slices: [{ ...first, bytes: first.bytes.with(3, next) }, ...rest] };
  }
  // An MP2 has no header that could trim added frames.
  return format.codec === "mp2" ? frames : withSilence(frames, format, first.kind === "bytes" ? 1 : 2);
}

/** The frames with an opening that both decoders take as meant. `first` is the piece that they start with. */
export function leadIn(frames: PackedFrames, first: Piece, format: MpegFormat): Promise<PackedFrames> {
  return inOneMode(inStep(frames, first, format), format);
}
