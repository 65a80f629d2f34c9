// What a browser should play next, and what the clock reads at each point of it.
import type { AudioFormat } from "../audio/layout.ts";
import { HOUR_MS, MINUTE_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { firstRecording } from "../timeline/coverage.ts";
import { findLiveEdge, nextSettledMs } from "../timeline/live_edge.ts";
import { type Piece, piecesDurationMs } from "../timeline/piece.ts";
import { layPieces, stretchesToPlay } from "../timeline/plan.ts";
import { noAudioError } from "./no_audio.ts";

/** The longest cue. Every recording in it is opened before the first sound, so a day would be slow on a NAS. */
const CUE_MS = HOUR_MS;
/** Browsers refuse audio much shorter than this. */
const MIN_CUE_MS = 50;
/** The clock is set right again once butt-joins have moved it this far. */
const DRIFT_MS = 10;
/** At the live edge, this much audio is waited for, to learn its format. */
const BEARINGS_MS = 250;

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

async function awaitAudio(channel: Channel, fromMs: number, signal?: AbortSignal): Promise<number> {
  let settledMs = (await findLiveEdge(channel))?.settledMs ?? Infinity;
  const isSoon = fromMs < channel.clock.nowMs() + channel.catalog.offsetMs + MINUTE_MS;
  while (isSoon && settledMs < fromMs + BEARINGS_MS) {
    signal?.throwIfAborted();
    settledMs = await nextSettledMs(channel);
  }
  return settledMs;
}

/**
 * The first cue of `span`, whose end may be infinite. Gaps play as silence, except that one of over an hour at
 * the start is passed over.
 */
export async function findCue(channel: Channel, span: Span, signal?: AbortSignal): Promise<Cue> {
  const fromMs = Math.round(span.fromMs);
  const toMs = Math.min(span.toMs, fromMs + CUE_MS);
  const settledMs = await awaitAudio(channel, fromMs, signal);
  const known = { fromMs, toMs: Math.max(fromMs, Math.min(toMs, settledMs)) };
  const stretches = await stretchesToPlay(channel.catalog, known);
  const format = layPieces(stretches, known, "samples").find((piece) => piece.kind === "audio")?.run.format;
  if (!format) {
    const laterMs = (await firstRecording(channel.catalog, toMs))?.startMs ?? Infinity;
    if (laterMs < Math.min(span.toMs, settledMs)) {
      return findCue(channel, { ...span, fromMs: laterMs }, signal);
    }
    throw await noAudioError(channel, { fromMs, toMs });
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
