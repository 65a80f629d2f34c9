// Playing on through the live edge.
import { MINUTE_MS } from "../time/span.ts";
import type { Channel } from "./channel.ts";
import { coverageOf } from "./coverage.ts";
import { nextSettledMs } from "./live_edge.ts";
import { type Piece, piecesDurationMs } from "./piece.ts";
import { type Joining, layPieces } from "./plan.ts";
import { readSlices } from "./read_slices.ts";
import { type BytesSlice, type MadeSlice, type Slice, slicesLength } from "./slice.ts";
import { surveySpan } from "./stretches.ts";
import { assertReadable } from "./unreadable.ts";

/** Turns pieces into the bytes of one output format, a whole number of units (frames or samples) at a time. */
export interface Packer {
  readonly joining: Joining;
  readonly unitMs: number;
  /** The units that can be sent from `skipMs` into pieces which are still growing. It may be 0. */
  unitsReady(pieces: readonly Piece[], skipMs: number): number;
  /** `count` units from `skipMs` into the pieces, going on from those sent before. */
  pack(pieces: readonly Piece[], skipMs: number, count: number): Promise<Slice[]>;
  /** Silence, to be repeated. */
  readonly silence: Uint8Array;
}

/** The part of an answer that was not yet recorded when it was asked for. */
export interface Tail {
  /** The pieces before it, and how much of them the answer already has. */
  readonly pieces: readonly Piece[];
  readonly sentMs: number;
  /** How far the clock had run past those pieces. */
  readonly lagMs: number;
  readonly silencesUnreadable?: boolean;
  readonly unitCount: number;
  readonly byteLength: number;
}

/** A read further ahead than this gets silence. Players read a file's end for tags, and would hang there for hours. */
const MAX_WAIT_MS = MINUTE_MS;
/** How much sent audio each step plans again: enough to warm up an encoder, while keeping the pieces few. */
const CONTEXT_MS = 2000;

/**
 * The pieces from `fromMs` to the live edge. A butt-joined recording is longer or shorter than its time on the clock,
 * so the end is found by the audio and not by the clock.
 */
export async function piecesToEdge(
  channel: Channel,
  fromMs: number,
  settledMs: number,
  joining: Joining,
  silencesUnreadable: boolean = false,
): Promise<Piece[]> {
  const span = { fromMs, toMs: settledMs };
  const survey = await surveySpan(channel.catalog, span);
  if (survey.faults.length > 0 && !silencesUnreadable) {
    assertReadable(channel, coverageOf(channel.catalog, survey, span).unreadable);
  }
  const { stretches } = survey;
  const reach = stretches.map((each, index) =>
    index < stretches.length - 1
      ? each
      : { ...each, toMs: Math.min(each.toMs, settledMs), isJoinedToNext: false }
  );
  const endsInAudio = reach.length > 0 && reach.at(-1)!.toMs === settledMs;
  if (!endsInAudio) return layPieces(reach, { fromMs, toMs: settledMs }, joining);
  const pieces = layPieces(reach, { fromMs, toMs: settledMs + (reach.length + 1) * 2000 }, joining);
  return pieces.at(-1)?.kind === "gap" ? pieces.slice(0, -1) : pieces;
}

/** A later time to plan from, and its offset into the pieces. Planning from there gives the same timing. */
function moveAnchor(pieces: readonly Piece[], sentMs: number): { fromMs: number; passedMs: number } {
  let anchor = { fromMs: pieces[0].fromMs, passedMs: 0 };
  let passedMs = 0;
  for (const piece of pieces) {
    if (passedMs > sentMs - CONTEXT_MS) break;
    // A joined piece may begin in its file's trimmed samples, which have no clock time.
    const earlyMs = piece.kind === "audio" ? Math.max(0, piece.recording.startMs - piece.fromMs) : 0;
    if (earlyMs < piece.durationMs) anchor = { fromMs: piece.fromMs + earlyMs, passedMs: passedMs + earlyMs };
    passedMs += piece.durationMs;
  }
  return anchor;
}

async function* followSlices(
  channel: Channel,
  packer: Packer,
  tail: Tail,
  signal: AbortSignal,
): AsyncGenerator<Slice[]> {
  let { pieces, sentMs, unitCount } = tail;
  while (unitCount > 0 && !signal.aborted) {
    const { fromMs, passedMs } = moveAnchor(pieces, sentMs);
    const settledMs = await nextSettledMs(channel);
    const next = await piecesToEdge(channel, fromMs, settledMs, packer.joining, tail.silencesUnreadable);
    const count = Math.min(unitCount, next.length > 0 ? packer.unitsReady(next, sentMs - passedMs) : 0);
    if (count <= 0) continue;
    pieces = next;
    sentMs -= passedMs;
    yield await packer.pack(pieces, sentMs, count);
    sentMs += count * packer.unitMs;
    unitCount -= count;
  }
}

/** The slice that waits at the live edge and goes on in real time. */
export function followSlice(channel: Channel, packer: Packer, tail: Tail): MadeSlice {
  const { byteLength } = tail;
  const silence: BytesSlice = { kind: "bytes", bytes: packer.silence, byteLength };
  const presentMs = piecesDurationMs(tail.pieces) - tail.sentMs + tail.lagMs;
  return {
    kind: "made",
    byteLength,
    async *read(start: number, end: number, signal: AbortSignal): AsyncGenerator<Uint8Array> {
      if (start / byteLength * tail.unitCount * packer.unitMs > presentMs + MAX_WAIT_MS) {
        return yield* readSlices([silence], start, end, signal);
      }
      let offset = 0;
      for await (const slices of followSlices(channel, packer, tail, signal)) {
        yield* readSlices(slices, Math.max(0, start - offset), end - offset, signal);
        offset += slicesLength(slices);
        if (offset >= end) return;
      }
      // The length was promised before these frames existed, and they may have come out smaller.
      const filler: BytesSlice = { kind: "bytes", bytes: new Uint8Array(1), byteLength };
      yield* readSlices([filler], Math.max(start, offset), end, signal);
    },
  };
}
