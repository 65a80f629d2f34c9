// A "wall" time is a local clock reading held as if it were UTC, so that it can be added to and compared.
// The browser client shares this folder, so it uses nothing of Deno's.
import { DAY_MS } from "./span.ts";

function lookUpOffset(timeMs: number, timeZone: string): number {
  if (typeof Temporal !== "undefined") {
    return new Temporal.ZonedDateTime(BigInt(timeMs) * 1_000_000n, timeZone).offsetNanoseconds / 1e6;
  }
  // Not every browser has Temporal.
  const name = new Date(timeMs).toLocaleString("en-US", { timeZone, timeZoneName: "longOffset" });
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(name) ?? [];
  return (sign === "-" ? -1000 : 1000) * (+hours * 3600 + +minutes * 60 + +seconds);
}

// Listing years of recordings asks for an offset per file, and a look-up costs microseconds.
const midnightOffsets = new Map<string, Map<number, number>>();
const MAX_CACHED_DAYS = 40_000;

function offsetAtMidnight(day: number, timeZone: string): number {
  let days = midnightOffsets.get(timeZone);
  if (!days || days.size > MAX_CACHED_DAYS) midnightOffsets.set(timeZone, days = new Map());
  let offsetMs = days.get(day);
  if (offsetMs === undefined) days.set(day, offsetMs = lookUpOffset(day * DAY_MS, timeZone));
  return offsetMs;
}

/** How far the zone's clocks are ahead of UTC at an instant, in milliseconds. */
export function offsetAt(timeMs: number, timeZone: string): number {
  const day = Math.floor(timeMs / DAY_MS);
  const offsetMs = offsetAtMidnight(day, timeZone);
  return offsetMs === offsetAtMidnight(day + 1, timeZone)
    ? offsetMs
    : lookUpOffset(Math.floor(timeMs), timeZone);
}

/** What the zone's clocks read at an instant. */
export function wallAt(timeMs: number, timeZone: string): number {
  return timeMs + offsetAt(timeMs, timeZone);
}

/** The instants at which the zone's clocks read `wallMs`: none if skipped, two if repeated, earliest first. */
export function instantsOfWall(wallMs: number, timeZone: string): number[] {
  const before = offsetAt(wallMs - DAY_MS, timeZone);
  const after = offsetAt(wallMs + DAY_MS, timeZone);
  if (before === after) return [wallMs - before];
  return [wallMs - before, wallMs - after].filter((timeMs) => wallAt(timeMs, timeZone) === wallMs);
}

/** The first instant that reads `wallMs`; a skipped reading is taken as if the clocks had not yet changed. */
export function instantOfWall(wallMs: number, timeZone: string): number {
  return instantsOfWall(wallMs, timeZone)[0] ?? wallMs - offsetAt(wallMs - DAY_MS, timeZone);
}

/** Midnight of a date as a wall time, or undefined if there is no such date. */
export function wallOfDate(year: number, month: number, day: number): number | undefined {
  if (year < 1900 || month < 1 || month > 12 || day < 1) return undefined;
  const wallMs = Date.UTC(year, month - 1, day);
  return wallMs < Date.UTC(year, month, 1) ? wallMs : undefined;
}

/** Whether `timeZone` names a zone. */
export function isTimeZone(timeZone: string): boolean {
  try {
    lookUpOffset(0, timeZone);
    return true;
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}
