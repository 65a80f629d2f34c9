// What a browser should play next, and what the clock reads at each point of it.
import type { AudioFormat } from "../audio/layout.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { coverageOf, firstAudioMs } from "../timeline/coverage.ts";
import { findLiveEdge, nextSettledMs } from "../timeline/live_edge.ts";
import { type Piece, piecesDurationMs } from "../timeline/piece.ts";
import { layPieces, surveyToPlay } from "../timeline/plan.ts";
import { assertReadable } from "../timeline/unreadable.ts";
import { noAudioError } from "./no_audio.ts";

/** The longest cue. Every recording in it is opened before the first sound, so a day would be slow on a NAS. */
const CUE_MS = HOUR_MS;
/** Browsers refuse audio much shorter than this. */
const MIN_CUE_MS = 50;
/** The displayed clock is corrected once butt-joins have moved it this far. */
const DRIFT_MS = 10;
/** At the live edge, this much audio is waited for, to learn its format. */
const BEARINGS_MS = 250;
/** No buffer is longer, however many bytes are asked for. */
const MAX_BUFFER_MS = 30 * SECOND_MS;

/** From `positionMs` into the audio on, the clock runs from `timeMs`. */
export interface Anchor {
  readonly positionMs: number;
  readonly timeMs: number;
}

/** A clip in one stored format, so that none of it has to be encoded. */
export interface Cue {
  readonly fromMs: number;
  readonly durationMs: number;
  readonly format: AudioFormat;
  readonly anchors: readonly Anchor[];
  /** Where the next cue starts; absent if this one reaches the end that was asked for. */
  readonly nextMs?: number;
  /** How much earlier than usual a live cue starts, to fill a buffer. */
  readonly bufferMs?: number;
}

/** What to cue. `candidate` is as in a request for audio. */
export interface CueSpan extends Span {
  readonly candidate?: number;
}

function anchorsOf(pieces: readonly Piece[], fromMs: number): Anchor[] {
  const anchors = [{ positionMs: 0, timeMs: fromMs }];
  let positionMs = 0;
  for (const piece of pieces) {
    const last = anchors.at(-1)!;
    const driftMs = piece.fromMs - (last.timeMs + positionMs - last.positionMs);
    if (Math.abs(driftMs) > DRIFT_MS) anchors.push({ positionMs, timeMs: piece.fromMs });
    positionMs += piece.durationMs;
  }
  return anchors;
}

function untilFormatChanges(pieces: readonly Piece[], { codec, sampleRate, channels }: AudioFormat): Piece[] {
  const change = pieces.findIndex((piece) =>
    piece.kind === "audio" && (piece.run.format.codec !== codec ||
      piece.run.format.sampleRate !== sampleRate || piece.run.format.channels !== channels)
  );
  return pieces.slice(0, change < 0 ? undefined : change);
}

async function awaitAudio(channel: Channel, neededMs: number, signal?: AbortSignal): Promise<number> {
  let settledMs = (await findLiveEdge(channel))?.settledMs ?? Infinity;
  const isSoon = neededMs < channel.clock.nowMs() + channel.catalog.offsetMs + MINUTE_MS;
  while (isSoon && settledMs < neededMs) {
    signal?.throwIfAborted();
    settledMs = await nextSettledMs(channel);
  }
  return settledMs;
}

/**
 * The first cue of `span`, whose end may be infinite. Gaps play as silence, except that one of over an hour at
 * the start is passed over. It ends before what cannot be read, so that the next cue is refused with the reason.
 */
export async function findCue(channel: Channel, span: CueSpan, signal?: AbortSignal): Promise<Cue> {
  const fromMs = Math.round(span.fromMs);
  let toMs = Math.min(span.toMs, fromMs + CUE_MS);
  const settledMs = await awaitAudio(channel, fromMs + BEARINGS_MS, signal);
  let known = { fromMs, toMs: Math.max(fromMs, Math.min(toMs, settledMs)) };
  const survey = await surveyToPlay(channel.catalog, known, span.candidate);
  const { stretches } = survey;
  const { spans, unreadable } = coverageOf(channel.catalog, survey, known);
  if (unreadable.length > 0) {
    toMs = Math.floor(unreadable[0].fromMs);
    if (!(spans[0]?.fromMs < toMs - MIN_CUE_MS)) assertReadable(channel, unreadable);
    known = { fromMs, toMs };
  }
  const format = layPieces(stretches, known, "samples").find((piece) => piece.kind === "audio")?.run.format;
  if (!format) {
    const laterMs = await firstAudioMs(channel.catalog, toMs) ?? Infinity;
    if (laterMs < Math.min(span.toMs, settledMs) && (span.candidate ?? 1) === 1) {
      return findCue(channel, { ...span, fromMs: laterMs }, signal);
    }
    throw await noAudioError(channel, { fromMs, toMs }, span);
  }

  const all = layPieces(stretches, known, format.codec === "mp3" ? "frames" : "samples");
  let pieces = untilFormatChanges(all, format);
  const isWhole = pieces.length === all.length;
  if (isWhole && (toMs === span.toMs || toMs > settledMs)) {
    const nextMs = toMs < span.toMs ? toMs : undefined;
    return { fromMs, durationMs: toMs - fromMs, format, anchors: anchorsOf(pieces, fromMs), nextMs };
  }
  pieces = pieces.slice(0, pieces.findLastIndex((piece) => piece.kind === "audio") + 1);
  const last = pieces.at(-1)!;
  const following = all.at(pieces.length);
  const nextMs = Math.ceil(following?.kind === "audio" ? following.fromMs : last.fromMs + last.durationMs);
  const durationMs = Math.floor(piecesDurationMs(pieces));
  if (durationMs < MIN_CUE_MS && nextMs < span.toMs) {
    return findCue(channel, { ...span, fromMs: Math.max(nextMs, fromMs + 1) }, signal);
  }
  const anchors = anchorsOf(pieces, fromMs);
  return { fromMs, durationMs, format, anchors, nextMs: nextMs < span.toMs ? nextMs : undefined };
}

/**
 * As `findCue`, for a player that stalls unless `bytes` of the audio are there ahead of it. Live starts that much
 * earlier. Any other time near the live edge must be kept, so the cue is held back until they are recorded.
 */
export async function findBufferedCue(
  channel: Channel,
  span: CueSpan,
  { bytes, isLive }: { readonly bytes: number; readonly isLive: boolean },
  signal?: AbortSignal,
): Promise<Cue> {
  const cue = await findCue(channel, span, signal);
  // The other formats are played as WAV, whose bytes come fast enough.
  if (cue.format.codec !== "mp3" || bytes === 0) return cue;
  const bufferMs = Math.min(MAX_BUFFER_MS, Math.round(bytes * 8 / cue.format.bitrate));
  if (isLive) {
    return { ...await findCue(channel, { ...span, fromMs: span.fromMs - bufferMs }, signal), bufferMs };
  }
  await awaitAudio(channel, cue.fromMs + Math.min(bufferMs, cue.durationMs), signal);
  return cue;
}
