import type { Recording } from "../archive/recording.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { Channel } from "./channel.ts";
import { lastRecordings, lastToEnd } from "./coverage.ts";
import { eraOf } from "./ranking.ts";

/** How late audio may arrive before its time counts as a gap. Other programs write in big blocks. */
const OWN_GRACE_MS = 10 * SECOND_MS;
const FOREIGN_GRACE_MS = MINUTE_MS;
/** A file that changes but ends longer ago than this is being copied, not recorded. */
const MAX_FOREIGN_LAG_MS = 10 * MINUTE_MS;

/** How far a growing channel has been recorded. */
export interface LiveEdge {
  /** The end of the newest audio, if there is any. */
  readonly audioEndMs?: number;
  /** Nothing before this time will change. It is the newest audio's end, or later if the source sends nothing. */
  readonly settledMs: number;
}

/** After the clock has stepped back, what was recorded before the step ends later than what is being recorded. */
function newestOf(recordings: readonly Recording[], nowMs: number): Recording | undefined {
  const numberOf = (recording: Recording): number => eraOf(recording)?.number ?? 0;
  const recent = recordings.filter(({ endMs }) =>
    endMs > nowMs - OWN_GRACE_MS && endMs < nowMs + 2 * SECOND_MS
  );
  const number = Math.max(0, ...recent.map(numberOf));
  return lastToEnd(number > 0 ? recent.filter((each) => numberOf(each) === number) : recordings);
}

/** The live edge, or undefined if nothing is recording the channel. */
export async function findLiveEdge({ catalog, clock, hasSource }: Channel): Promise<LiveEdge | undefined> {
  const nowMs = clock.nowMs() + catalog.offsetMs;
  // Files dated further ahead were made under a wrong clock.
  const last = newestOf(await lastRecordings(catalog, nowMs + MINUTE_MS), nowMs);
  const isWritten = last && Date.now() - last.modifiedMs < FOREIGN_GRACE_MS &&
    Math.abs(nowMs - last.endMs) < MAX_FOREIGN_LAG_MS;
  if (!hasSource && !isWritten) return undefined;
  const graceMs = !last || last.isExact ? OWN_GRACE_MS : FOREIGN_GRACE_MS;
  // While another program's file grows, its end is the edge, however far that program's clock is behind ours.
  const overdueMs = isWritten && !last.isExact ? -Infinity : nowMs - graceMs;
  return { audioEndMs: last?.endMs, settledMs: Math.max(last?.endMs ?? -Infinity, overdueMs) };
}

const POLL_MS = 200;
const polls = new WeakMap<Channel, Promise<number>>();

/**
 * Waits a moment, and returns the time up to which the channel is settled. All callers for a channel share one check,
 * so a thousand listeners cause no more disk work than one listener.
 */
export function nextSettledMs(channel: Channel): Promise<number> {
  let poll = polls.get(channel);
  if (!poll) {
    poll = channel.clock.sleep(POLL_MS).then(() => findLiveEdge(channel))
      .then((edge) => edge?.settledMs ?? channel.clock.nowMs() + channel.catalog.offsetMs - FOREIGN_GRACE_MS)
      .finally(() => polls.delete(channel));
    polls.set(channel, poll);
  }
  return poll;
}
