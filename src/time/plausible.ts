/** A clock whose battery is flat starts in 1970, 1980 or 2000, or near the end of its range. */
const [EARLIEST_MS, LATEST_MS] = [Date.UTC(2002, 0, 1), Date.UTC(2080, 0, 1)];

/** Whether a clock that reads `nowMs` can be right at all. */
export function isPlausibleNow(nowMs: number): boolean {
  return nowMs >= EARLIEST_MS && nowMs < LATEST_MS;
}
