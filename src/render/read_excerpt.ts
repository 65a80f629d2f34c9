// Reading the stored bytes that some samples are decoded from.
import { concatBytes } from "../audio/bytes.ts";
import type { MpegExcerpt } from "../audio/codecs/decoder_mpeg.ts";
import type { SampleRange } from "../audio/dsp/planes.ts";
import { isPredicted } from "../audio/mpeg/damage.ts";
import { predictedLengths } from "../audio/mpeg/frame_index.ts";
import { mainDataOffset, samplesPerFrame } from "../audio/mpeg/frame.ts";
import type { AudioPiece } from "../timeline/piece.ts";
import { readerOf } from "../timeline/recording_reader.ts";
import { isFrames, readFrames, type StoredFrames } from "../timeline/stored_frames.ts";
import { frameLengthsOf } from "./frame_lengths.ts";
import type { Excerpt } from "./task.ts";

/** The frames before a wanted one that must themselves decode rightly. */
const OVERLAP_FRAMES = 2;
const RESERVOIR_BYTES = 511;
/** The reservoir reaches back a few frames as a rule, and 255 of the very smallest. */
const LEAD_FRAMES = [4, 16, 260];
/** The order of mpg123's sums, and so their last bit, repeats after this many samples from where it starts. */
const ROUNDING_PERIOD_SAMPLES = 4608;

type Frames = Pick<MpegExcerpt, "bytes" | "frameLengths">;

async function readRun(stored: StoredFrames, from: number, to: number): Promise<Frames> {
  const bytes = await readFrames(stored, from, to);
  const { run } = stored;
  return {
    bytes,
    frameLengths: isPredicted(run) ? predictedLengths(run, bytes, from, to) : frameLengthsOf(bytes),
  };
}

/** Frames below 0 are the last of the run that leads into this one. */
async function readAcross(piece: AudioPiece & StoredFrames, from: number, to: number): Promise<Frames> {
  const own = await readRun(piece, Math.max(0, from), to);
  if (from >= 0 || !isFrames(piece.before)) return own;
  const { frameCount } = piece.before.run;
  const earlier = await readRun(piece.before, frameCount + from, frameCount);
  return {
    bytes: concatBytes([earlier.bytes, own.bytes]),
    frameLengths: [...earlier.frameLengths, ...own.frameLengths],
  };
}

async function readMpeg(piece: AudioPiece & StoredFrames, range: SampleRange): Promise<MpegExcerpt> {
  const { format } = piece.run;
  const size = samplesPerFrame(format);
  const period = ROUNDING_PERIOD_SAMPLES / size;
  const first = Math.floor(range.from / size);
  const earliest = isFrames(piece.before) ? -piece.before.run.frameCount : 0;
  const sideBytes = mainDataOffset({ ...format, channels: 2, hasCrc: true });
  for (let attempt = 0;; attempt++) {
    const from = Math.max(earliest, Math.floor((first - LEAD_FRAMES[attempt]) / period) * period);
    const frames = await readAcross(piece, from, Math.ceil(range.to / size));
    const lent = frames.frameLengths.slice(0, Math.max(0, first - OVERLAP_FRAMES - from))
      .reduce((sum, length) => sum + length - sideBytes, 0);
    const isEnough = format.codec === "mp2" || lent >= RESERVOIR_BYTES;
    if (isEnough || from === earliest || attempt === LEAD_FRAMES.length - 1) {
      return { format, ...frames, skipSamples: range.from - from * size };
    }
  }
}

/** What is needed to decode a range of the run that `piece` lies in, just as a decoder that had played up to it would. */
export async function readExcerpt(piece: AudioPiece, range: SampleRange): Promise<Excerpt> {
  const { run, recording } = piece;
  if (run.kind === "mpeg") return await readMpeg({ ...piece, run }, range);
  const step = run.format.bytesPerSample * run.format.channels;
  const bytes = await readerOf(recording)(run.byteOffset + range.from * step, (range.to - range.from) * step);
  return { format: run.format, bytes };
}
