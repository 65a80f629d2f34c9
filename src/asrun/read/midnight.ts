// Which day a time after midnight is on. The order of the rows tells more than the clock does.
import { DAY_MS, HOUR_MS } from "../../time/span.ts";

/** What a date means for a time before `day_start`: the end of that broadcast day, or that calendar day. */
export type DayKind = "broadcast" | "calendar";

/** How to read one date's rows. */
export interface MidnightRules {
  readonly dayStartMs: number;
  /** What holds where the order of the rows says nothing. */
  readonly usual: DayKind;
  /** `usual` was set by hand. */
  readonly isSet: boolean;
}

/** Rows may be this far out of order, as when the clocks go back. */
export const DISORDER_MS = 1.25 * HOUR_MS;

function dropsIn(timesMs: readonly number[]): number[] {
  return timesMs.flatMap((ms, at) => at > 0 && ms < timesMs[at - 1] - DISORDER_MS ? [at] : []);
}

/** Whether times mostly fall from row to row. */
export function isNewestFirst(timesMs: readonly number[]): boolean {
  const steps = timesMs.slice(1).map((ms, at) => ms - timesMs[at]);
  return steps.filter((step) => step < 0).length > Math.max(1, 2 * steps.filter((step) => step > 0).length);
}

/** Whether a fall in the times is midnight, after which a log goes on for a morning at most, or mere disorder. */
function runsIntoMorning(before: readonly number[], after: readonly number[], dayStartMs: number): boolean {
  const isSteep = before.at(-1)! - after[0] > 12 * HOUR_MS;
  const usualEndMs = Math.max(dayStartMs, isSteep ? Math.min(before[0], 10 * HOUR_MS) : 0);
  return (isSteep || after[0] < dayStartMs) && after.at(-1)! < usualEndMs + 2 * HOUR_MS;
}

/**
 * The days to add to each of one date's times. `isAssumed` says that the rows' order overruled what is usual,
 * for more than an item or two at the edge of the day.
 */
export function daysToAdd(
  timesMs: readonly number[],
  rules: MidnightRules,
): { days: number[]; isAssumed: boolean } {
  if (isNewestFirst(timesMs)) {
    const { days, isAssumed } = daysToAdd(timesMs.toReversed(), rules);
    return { days: days.reverse(), isAssumed };
  }
  const { dayStartMs, usual, isSet } = rules;
  const isEarly = (ms: number): boolean => ms < dayStartMs;
  const byRule = timesMs.map((ms) => usual === "broadcast" && isEarly(ms) ? 1 : 0);
  // A day's log may open with the item that was playing at midnight.
  const drops = dropsIn(timesMs.map((ms) => ms % DAY_MS));
  const isLeadIn = drops.length > 0 && drops[0] <= 3 && timesMs[0] > 23 * HOUR_MS && timesMs[0] < DAY_MS &&
    timesMs[(drops[1] ?? timesMs.length) - 1] > 12 * HOUR_MS && timesMs[drops[0]] < HOUR_MS;
  const first = isLeadIn ? drops.shift()! : 0;
  const wrap = drops[0] ?? timesMs.length;
  const [before, after] = [timesMs.slice(first, wrap), timesMs.slice(wrap).map((ms) => ms % DAY_MS)];
  const passesMidnight = after.length === 0 || runsIntoMorning(before, after, dayStartMs);
  if (drops.length > 1 || !passesMidnight || before.every(isEarly)) return { days: byRule, isAssumed: false };

  const byOrder = timesMs.map((ms, at) => at < first ? -1 : at >= wrap && ms < DAY_MS ? 1 : 0);
  const overruled = timesMs.some((ms, at) =>
    byOrder[at] !== byRule[at] && at >= first && isEarly(ms) && ms < dayStartMs - HOUR_MS / 2
  );
  return isSet && overruled ? { days: byRule, isAssumed: false } : { days: byOrder, isAssumed: overruled };
}
