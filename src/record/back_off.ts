const FIRST_MS = 250;
/** Audio is lost for as long as the wait, so it stays short. */
const LONGEST_MS = 5000;
/** A try that lasted this long was a success, and the waits start afresh. */
const SUCCESS_MS = 30_000;

/** The wait before the next try, from the wait before the last one (0 at first) and how long that try lasted. */
export function nextWaitMs(lastWaitMs: number, lastedMs: number): number {
  return lastedMs >= SUCCESS_MS ? FIRST_MS : Math.max(FIRST_MS, Math.min(LONGEST_MS, lastWaitMs * 2));
}
