import { broadcastDate, type Calendar, dateOfWall, type IsoDate } from "./broadcast_day.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, type Span } from "./span.ts";
import { instantOfWall, offsetAt, wallAt } from "./zone.ts";

function pad(value: number): string {
  return String(Math.floor(value)).padStart(2, "0");
}

/** `HH:MM:SS`, whole seconds; the hours may pass 24. */
export function formatTimeOfDay(ms: number): string {
  return `${pad(ms / HOUR_MS)}:${pad(ms / MINUTE_MS % 60)}:${pad(ms / 1000 % 60)}`;
}

/** `+09:00`. */
export function formatOffset(offsetMs: number): string {
  return (offsetMs < 0 ? "-" : "+") + formatTimeOfDay(Math.abs(offsetMs)).slice(0, 5);
}

function formatWall(wallMs: number): string {
  return new Date(wallMs).toISOString().slice(0, -1).replace(/\.000$/, "");
}

/** RFC 3339 with the zone's offset, and milliseconds only where there are some. */
export function formatInstant(timeMs: number, timeZone: string): string {
  const roundedMs = Math.round(timeMs);
  // RFC 3339 has no place for the seconds of a historical offset.
  const offsetMs = Math.trunc(offsetAt(roundedMs, timeZone) / MINUTE_MS) * MINUTE_MS;
  return formatWall(roundedMs + offsetMs) + formatOffset(offsetMs);
}

/** A span as the API writes it. */
export function formatSpan(span: Span, timeZone: string): { from: string; to: string } {
  return { from: formatInstant(span.fromMs, timeZone), to: formatInstant(span.toMs, timeZone) };
}

/** Whether the clocks have gone back and already showed this instant's local time once. */
export function isSecondPass(timeMs: number, timeZone: string): boolean {
  const wholeMs = Math.floor(timeMs);
  return instantOfWall(wallAt(wholeMs, timeZone), timeZone) !== wholeMs;
}

/** The local time as it goes into a URL: with an offset only where it would otherwise mean another instant. */
export function formatLocal(timeMs: number, timeZone: string): string {
  const roundedMs = Math.round(timeMs);
  return isSecondPass(roundedMs, timeZone)
    ? formatInstant(roundedMs, timeZone)
    : formatWall(wallAt(roundedMs, timeZone));
}

/** An instant in broadcast-day notation, in which the small hours are 24:00 and up of the day before. */
export function broadcastTime(timeMs: number, calendar: Calendar): { date: IsoDate; timeOfDayMs: number } {
  const wallMs = wallAt(timeMs, calendar.timeZone);
  const day = broadcastDate(timeMs, calendar);
  const sinceMidnightMs = wallMs - Date.parse(day);
  // A clock change right at the day's start can push the reading outside hours 0 to 47.
  const date = sinceMidnightMs >= 0 && sinceMidnightMs < 2 * DAY_MS ? day : dateOfWall(wallMs);
  return { date, timeOfDayMs: wallMs - Date.parse(date) };
}

/** A length of time for people, in a form that `parseDuration` reads: `1h30m`, `2.5s`. */
export function formatDuration(durationMs: number): string {
  const ms = Math.round(Math.abs(durationMs));
  const parts = [
    [Math.floor(ms / DAY_MS), "d"],
    [Math.floor(ms / HOUR_MS) % 24, "h"],
    [Math.floor(ms / MINUTE_MS) % 60, "m"],
    [ms % MINUTE_MS / 1000, "s"],
  ] as const;
  const text = parts.filter(([count]) => count > 0).map(([count, unit]) => `${count}${unit}`).join("");
  return text === "" ? "0s" : (durationMs < 0 ? "-" : "") + text;
}
