import { DAY_MS, type Span } from "./span.ts";
import { instantOfWall, wallAt } from "./zone.ts";

/** How a station counts its days. */
export interface Calendar {
  readonly timeZone: string;
  /** The time of day at which a broadcast day begins, from midnight. */
  readonly dayStartMs: number;
}

/** A date written `YYYY-MM-DD`. Such strings sort in time order. */
export type IsoDate = string;

/** The date on which a wall time falls. */
export function dateOfWall(wallMs: number): IsoDate {
  return new Date(wallMs).toISOString().slice(0, 10);
}

/** The date `days` later. */
export function addDays(date: IsoDate, days: number): IsoDate {
  return dateOfWall(Date.parse(date) + days * DAY_MS);
}

/** The day of the week, from 0 for Sunday. */
export function weekdayOf(date: IsoDate): number {
  return new Date(date).getUTCDay();
}

/** The instant of a time of day within a broadcast day. A time before the day's start belongs to its end. */
export function timeOnDay(date: IsoDate, timeOfDayMs: number, calendar: Calendar): number {
  const rollOverMs = timeOfDayMs < calendar.dayStartMs ? DAY_MS : 0;
  return instantOfWall(Date.parse(date) + timeOfDayMs + rollOverMs, calendar.timeZone);
}

/** The span of a broadcast day: 23 or 25 hours when the clocks change. */
export function daySpan(date: IsoDate, calendar: Calendar): Span {
  return {
    fromMs: timeOnDay(date, calendar.dayStartMs, calendar),
    toMs: timeOnDay(date, calendar.dayStartMs + DAY_MS, calendar),
  };
}

/** The broadcast day that an instant belongs to. */
export function broadcastDate(timeMs: number, calendar: Calendar): IsoDate {
  const date = dateOfWall(wallAt(timeMs, calendar.timeZone) - calendar.dayStartMs);
  // The wall clock misleads when the day starts inside a repeated or skipped hour.
  const { fromMs, toMs } = daySpan(date, calendar);
  return timeMs < fromMs ? addDays(date, -1) : timeMs >= toMs ? addDays(date, 1) : date;
}

/** The first file boundary after `timeMs`: the day's start plus a whole number of `lengthMs`, or its end. */
export function nextBoundary(timeMs: number, lengthMs: number, calendar: Calendar): number {
  const { fromMs, toMs } = daySpan(broadcastDate(timeMs, calendar), calendar);
  return Math.min(toMs, fromMs + (Math.floor((timeMs - fromMs) / lengthMs) + 1) * lengthMs);
}
