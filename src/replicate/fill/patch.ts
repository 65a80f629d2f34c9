// Cuts part of a donor's recording into a recording of its own, with no re-encoding.
import { portableNames } from "../../archive/names/portable_name.ts";
import type { Recording } from "../../archive/recording.ts";
import { recordingName } from "../../archive/names/recording_name.ts";
import { concatBytes } from "../../audio/bytes.ts";
import { sampleAt, timeOfSample } from "../../audio/grid.ts";
import { MAX_TRIM_START } from "../../audio/mpeg/info_frame.ts";
import { type PcmFormat, samplesIn } from "../../audio/layout.ts";
import { DECODER_DELAY, samplesPerFrame, silentFrame } from "../../audio/mpeg/frame.ts";
import { carrierFrames } from "../../audio/mpeg/reservoir.ts";
import { EPSILON_MS, overlapOf, type Span } from "../../time/span.ts";
import { wallAt } from "../../time/zone.ts";
import type { AudioPiece } from "../../timeline/piece.ts";
import { leadFrames } from "../../timeline/place_frames.ts";
import { layPieces } from "../../timeline/plan.ts";
import {
  framesSlice,
  isFrames,
  readBorrowed,
  readFrames,
  type StoredFrames,
} from "../../timeline/stored_frames.ts";
import { MIN_GAP_MS, type Target } from "../target.ts";
import type { PatchExtent, PatchHead } from "./patch_header.ts";

/** A recording to be written: a header, a few frames of our making, and a range of the donor's bytes. */
export interface Patch {
  readonly recording: Recording;
  readonly span: Span;
  readonly head: PatchHead;
  readonly extent: PatchExtent;
  readonly lead: Uint8Array;
  readonly fromByte: number;
  readonly toByte: number;
}

interface Cut extends Pick<Patch, "extent" | "lead" | "fromByte" | "toByte"> {
  /** The donor's samples that will be heard. */
  readonly fromSample: number;
  readonly toSample: number;
  readonly trimStart?: number;
  readonly isVariable?: boolean;
}

const NOTHING = new Uint8Array(0);

function cutSamples({ run, fromSample, toSample }: AudioPiece, format: PcmFormat): Cut {
  const [fromByte, toByte] = [fromSample, toSample]
    .map((sample) => run.byteOffset + sample * format.bytesPerSample * format.channels);
  const extent = { byteLength: toByte - fromByte, frameCount: 0, trimEnd: 0 };
  return { fromSample, toSample, fromByte, toByte, lead: NOTHING, extent };
}

/** Silent frames that go before `first`: those that hold what it borrows, and enough for a header to trim. */
async function leadOf(piece: AudioPiece & StoredFrames, first: number): Promise<Uint8Array[]> {
  const { format } = piece.run;
  const skipped = piece.fromSample - first * samplesPerFrame(format);
  const borrowed = await readBorrowed(piece, first, piece.before);
  const maxFrames = Math.floor((MAX_TRIM_START - skipped) / samplesPerFrame(format));
  const carriers = (borrowed && carrierFrames(format, borrowed, maxFrames)) ?? [];
  const frames = carriers.length === 0 && skipped < DECODER_DELAY ? [silentFrame(format)] : carriers;
  // ffmpeg drops a first frame as junk unless the next has the same mode and copyright bits.
  const [, , , mode] = await readFrames(piece, first, first + 1);
  return frames.map((frame) => frame.with(3, mode));
}

async function cutFrames(piece: AudioPiece & StoredFrames): Promise<Cut> {
  const { run, recording } = piece;
  const size = samplesPerFrame(run.format);
  const [from, to] = [Math.floor(piece.fromSample / size), Math.ceil(piece.toSample / size)];
  // A copied stream's frames borrow from those before them. A file's first ones need the file before it in any case.
  const needsLead = !!recording.layout.mark?.copied && from > 0;
  const isOnGrid = recording.isExact && !needsLead && recording.layout.trimStart === 0 &&
    from * size === piece.fromSample && to * size === piece.toSample;
  // MP2 has no header that could trim it, so it overlaps its neighbours by part of a frame.
  const isWhole = isOnGrid || run.format.codec === "mp2";
  const first = isWhole ? from : Math.max(0, from - leadFrames(run.format));
  const frames = isWhole ? [] : await leadOf(piece, first);
  const frameCount = frames.length + to - first;
  const trimStart = (frames.length - first) * size + piece.fromSample;
  if (run.isBlank) frames.push(await readFrames(piece, 0, 1));
  const { byteOffset, byteLength } = await framesSlice(piece, first, run.isBlank ? first : to);
  const lead = concatBytes(frames);
  const heard = isWhole ? { fromSample: from * size, toSample: to * size } : {
    fromSample: piece.fromSample,
    toSample: piece.toSample,
    trimStart,
    isVariable: "checkpoints" in run.index,
  };
  const extent = { byteLength: lead.length + byteLength, frameCount, trimEnd: to * size - heard.toSample };
  return { ...heard, lead, extent, fromByte: byteOffset, toByte: byteOffset + byteLength };
}

/** The audio of one recording within `span`, by that recording's own time. */
export function piecesWithin(recording: Recording, span: Span): AudioPiece[] {
  const within = overlapOf(span, { fromMs: recording.startMs, toMs: recording.endMs });
  return layPieces([{ ...within, recording, isJoinedToNext: false }], within, "samples")
    .filter((piece) => piece.kind === "audio");
}

/** The span in which a piece plays by its own time. An end very close to an end of `around` is moved there. */
export function spanOfPiece({ fromMs, durationMs }: AudioPiece, around: Span): Span {
  const snap = (ms: number, to: number): number => Math.abs(ms - to) < MIN_GAP_MS ? to : ms;
  return { fromMs: snap(fromMs, around.fromMs), toMs: snap(fromMs + durationMs, around.toMs) };
}

/** A patch that plays `piece` over `span`. If no sample falls on an end, it overlaps, to leave no tiny gap. */
export async function cutPatch(
  { id, catalog, calendar }: Target,
  piece: AudioPiece,
  span: Span,
): Promise<Patch> {
  const { run, recording, fromSample } = piece;
  const { sampleRate } = run.format;
  const timeOf = (sample: number): number => timeOfSample(sample, sampleRate) + catalog.offsetMs;
  let start = sampleAt(span.fromMs - catalog.offsetMs, sampleRate);
  if (timeOf(start) > span.fromMs + EPSILON_MS) start--;
  const count = Math.ceil((span.toMs - EPSILON_MS - timeOf(start)) * sampleRate / 1000);
  const widened = { ...piece, toSample: Math.min(samplesIn(run), fromSample + Math.max(1, count)) };
  const cut = isFrames(widened) ? await cutFrames(widened) : cutSamples(widened, run.format as PcmFormat);
  const [startSample, endSample] = [cut.fromSample, cut.toSample].map((sample) =>
    start + sample - fromSample
  );
  const copied = recording.layout.mark?.copied;
  const head = {
    mark: {
      ...recording.isExact && recording.layout.mark,
      channel: id,
      startSample,
      sampleRate,
      ...copied && { copied },
    },
    format: run.format,
    originWallMs: wallAt(Math.floor(timeOfSample(startSample, sampleRate)), calendar.timeZone),
    trimStart: cut.trimStart,
    isVariable: cut.isVariable,
  };
  return { ...cut, recording, head, span: { fromMs: timeOf(startSample), toMs: timeOf(endSample) } };
}

/** The names that a patch, or else the whole of `recording`, may take in a folder of `timeZone`, best first. */
export function* namesFor(
  { calendar, catalog }: Target,
  timeZone: string,
  recording: Recording,
  patch?: Patch,
): Generator<string, never> {
  if (!patch) return yield* portableNames(recording.path, recording.namedMs - catalog.offsetMs, timeZone);
  const { mark, format } = patch.head;
  const startMs = timeOfSample(mark.startSample, mark.sampleRate);
  for (let copy = 1;; copy++) {
    yield recordingName(
      startMs,
      { ...calendar, timeZone },
      format.codec === "pcm" ? "wav" : format.codec,
      copy,
    );
  }
}
