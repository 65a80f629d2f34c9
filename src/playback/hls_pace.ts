// RFC 8216 §6.2.1: a live playlist must get a new segment within 1.5 target durations. Another program writes in
// blocks of many seconds, so the playlist stays behind its files and moves with the clock.
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { lastRecording } from "../timeline/coverage.ts";

/** How far a playlist starts behind such a program. With longer blocks, it waits once and then stays further behind. */
const FOREIGN_DELAY_MS = 20 * SECOND_MS;
const MAX_DELAY_MS = MINUTE_MS;
/** After a stall, the playlist catches up slowly enough not to cause another pause. */
const SPEED = 1.01;

const paces = new WeakMap<Channel["catalog"], { listedMs: number; atMs: number }>();

async function startingEdgeMs({ catalog }: Channel, settledMs: number): Promise<number> {
  const last = await lastRecording(catalog, settledMs);
  if (!last || last.isExact) return settledMs;
  return settledMs - FOREIGN_DELAY_MS + Math.max(0, Date.now() - last.modifiedMs);
}

/** The time up to which the live playlist lists, given the time up to which there is audio. */
export async function pacedEdgeMs(channel: Channel, settledMs: number): Promise<number> {
  const startingMs = await startingEdgeMs(channel, settledMs);
  const atMs = channel.clock.monotonicMs();
  const before = paces.get(channel.catalog);
  const isFollowed = before && atMs - before.atMs < MAX_DELAY_MS;
  const dueMs = isFollowed ? before.listedMs + (atMs - before.atMs) * SPEED : startingMs;
  const listedMs = Math.min(settledMs, dueMs < settledMs - MAX_DELAY_MS ? startingMs : dueMs);
  paces.set(channel.catalog, { listedMs, atMs });
  return listedMs;
}
