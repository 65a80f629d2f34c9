import { formatInstant } from "../time/format.ts";
import { isPlausibleNow } from "../time/plausible.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";

/** A longer stop than this is more likely a wrong year. */
const MAX_STOP_MS = 360 * DAY_MS;

/** What shows that the clock is wrong, if anything does. `stoppedMs` is what it read when aircheck last stopped. */
export function wrongClockMessage(
  nowMs: number,
  stoppedMs: number | undefined,
  timeZone: string,
): string | undefined {
  const reads = `The clock reads ${formatInstant(Math.round(nowMs), timeZone)}`;
  if (!isPlausibleNow(nowMs)) {
    return `${reads}, which cannot be right. Set the clock: until then, recordings get wrong times`;
  }
  if (stoppedMs === undefined || !isPlausibleNow(stoppedMs)) return undefined;
  if (nowMs > stoppedMs - MINUTE_MS && nowMs < stoppedMs + MAX_STOP_MS) return undefined;
  return `${reads}, but it read ${formatInstant(Math.round(stoppedMs), timeZone)} when aircheck last ran. ` +
    "Set the clock, or restart aircheck if it is right";
}
