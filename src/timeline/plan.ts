// From a span to the pieces that play it.
import type { Catalog } from "../archive/catalog.ts";
import type { Recording } from "../archive/recording.ts";
import { type FormatRun, samplesIn, timeRuns } from "../audio/layout.ts";
import { sameFamily } from "../audio/mpeg/frame.ts";
import { EPSILON_MS, type Span } from "../time/span.ts";
import type { AudioPiece, Piece, StoredRun } from "./piece.ts";
import { JOIN_MS, type Stretch, type Survey, surveySpan } from "./stretches.ts";

/**
 * What happens at a join between two MP3s that were encoded apart. Copying can only keep whole `frames`, with the
 * encoder's delay and padding in them; decoding can leave those out and keep just the `samples`.
 */
export type Joining = "frames" | "samples";

function leadsInto(a: FormatRun, b: FormatRun): boolean {
  return a.kind === "mpeg" && b.kind === "mpeg" && sameFamily(a.format, b.format) && !b.lostFrames;
}

/** Whether trimming is ignored at a join. A segmenter cuts one encoder's stream, yet claims a delay in each file. */
function keepsFrames(a: Recording | undefined, b: Recording | undefined, joining: Joining): boolean {
  if (!a || !b || a.isExact || b.isExact || !leadsInto(a.layout.runs.at(-1)!, b.layout.runs[0])) return false;
  return joining === "frames" || a.layout.trimEnd === 0;
}

/**
 * A recording's audio between two of its own clock times. An infinite time includes the trimmed samples at that end.
 */
function* audioOf({ recording, previous }: Stretch, fromMs: number, toMs: number): Generator<AudioPiece> {
  let before: StoredRun | undefined = previous && { recording: previous, run: previous.layout.runs.at(-1)! };
  for (const timed of timeRuns(recording.layout)) {
    const { run } = timed;
    const { sampleRate } = run.format;
    const sampleOf = (timeMs: number): number =>
      Math.round((timeMs - recording.startMs - timed.originMs) * sampleRate / 1000);
    const fromSample = fromMs === -Infinity ? 0 : Math.max(timed.fromSample, sampleOf(fromMs));
    const toSample = toMs === Infinity ? samplesIn(run) : Math.min(timed.toSample, sampleOf(toMs));
    if (toSample > fromSample) {
      yield {
        kind: "audio",
        recording,
        run,
        fromSample,
        toSample,
        fromMs: recording.startMs + timed.originMs + fromSample * 1000 / sampleRate,
        durationMs: (toSample - fromSample) * 1000 / sampleRate,
        before: before && leadsInto(before.run, run) ? before : undefined,
      };
    }
    before = { recording, run };
  }
}

/** Lays stretches end to end until they fill `span`. Butt-joins let the position drift from the clock; a gap resets it. */
export function layPieces(stretches: readonly Stretch[], span: Span, joining: Joining): Piece[] {
  const pieces: Piece[] = [];
  const lengthMs = span.toMs - span.fromMs;
  // Relative to the span's start, since sums of absolute times would lose precision.
  let playedMs = 0;
  const addGap = (untilMs: number): void => {
    const durationMs = Math.min(untilMs, lengthMs) - playedMs;
    if (durationMs <= 0) return;
    pieces.push({ kind: "gap", fromMs: span.fromMs + playedMs, durationMs });
    playedMs += durationMs;
  };
  for (const [index, stretch] of stretches.entries()) {
    const { recording, isJoinedToNext } = stretch;
    const isJoined = index > 0 && stretches[index - 1].isJoinedToNext;
    const fromMs = !isJoined
      ? Math.max(stretch.fromMs, span.fromMs + playedMs - (index > 0 ? SLACK_MS : 0))
      : keepsFrames(stretch.previous, recording, joining)
      ? -Infinity
      : recording.startMs;
    const toMs = !isJoinedToNext
      ? stretch.toMs
      : keepsFrames(recording, stretches.at(index + 1)?.recording, joining)
      ? Infinity
      : recording.endMs;
    let expectedMs: number | undefined;
    for (const piece of audioOf(stretch, fromMs, toMs)) {
      const lateMs = piece.fromMs - (expectedMs ?? (isJoined ? piece.fromMs : span.fromMs + playedMs));
      if (lateMs > SLACK_MS) addGap(playedMs + lateMs);
      const { sampleRate } = piece.run.format;
      const count = Math.min(
        piece.toSample - piece.fromSample,
        Math.round((lengthMs - playedMs) * sampleRate / 1000),
      );
      if (count <= 0) return pieces;
      const durationMs = count * 1000 / sampleRate;
      pieces.push({ ...piece, toSample: piece.fromSample + count, durationMs });
      playedMs += durationMs;
      expectedMs = piece.fromMs + piece.durationMs;
    }
  }
  if (lengthMs - playedMs > (pieces.length > 0 ? SLACK_MS : EPSILON_MS)) addGap(lengthMs);
  return pieces;
}

/** Half a sample at the lowest rate: a start between two samples is rounded by up to this, which is no gap. */
const SLACK_MS = 0.07;

/** A survey with the stretches that `span` may need: those in it, and as many after it as butt-joins could pull in. */
export async function surveyToPlay(catalog: Catalog, span: Span, candidate?: number): Promise<Survey> {
  const survey = await surveySpan(catalog, span, candidate);
  const shortfallMs = survey.stretches.reduce(
    (sum, { recording, toMs, isJoinedToNext }) =>
      sum + (isJoinedToNext ? Math.max(0, toMs - recording.endMs) : 0),
    0,
  );
  if (shortfallMs === 0) return survey;
  return await surveySpan(
    catalog,
    { fromMs: span.fromMs, toMs: span.toMs + 2 * shortfallMs + JOIN_MS },
    candidate,
  );
}

/** The pieces that play `span`, gaps included. Their position is measured from the recording that `span` starts in. */
export async function planPieces(
  catalog: Catalog,
  span: Span,
  joining: Joining = "samples",
): Promise<Piece[]> {
  return layPieces((await surveyToPlay(catalog, span)).stretches, span, joining);
}
