import { type Phrase, say } from "../base/words/phrase.ts";
import { formatInstant } from "../time/format.ts";
import { isPlausibleNow } from "../time/plausible.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";

/** If aircheck seems to have been stopped for longer than this, the clock's year is probably wrong. */
const MAX_STOP_MS = 360 * DAY_MS;

/** What shows that the clock is wrong, if anything does. `stoppedMs` is what it read when aircheck last stopped. */
export function wrongClockMessage(
  nowMs: number,
  stoppedMs: number | undefined,
  timeZone: string,
): [message: string, phrase: Phrase] | undefined {
  const time = formatInstant(Math.round(nowMs), timeZone);
  const reads = `The clock reads ${time}`;
  if (!isPlausibleNow(nowMs)) {
    return [
      `${reads}, which cannot be right. Set the clock: until then, recordings get wrong times`,
      say("clock-wrong", { time }),
    ];
  }
  if (stoppedMs === undefined || !isPlausibleNow(stoppedMs)) return undefined;
  if (nowMs > stoppedMs - MINUTE_MS && nowMs < stoppedMs + MAX_STOP_MS) return undefined;
  const from = formatInstant(Math.round(stoppedMs), timeZone);
  return [
    `${reads}, but it read ${from} when aircheck last ran. Set the clock, or restart aircheck if it is right`,
    say("clock-wrong.since-stop", { time, from }),
  ];
}
