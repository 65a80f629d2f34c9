// Times as people read them on a page.
import type { Calendar, IsoDate } from "../../src/time/broadcast_day.ts";
import { broadcastTime, formatTimeOfDay } from "../../src/time/format.ts";
import { language } from "./messages.ts";

/** `25:10:00` in broadcast-day notation, or `25:10:00.3` with tenths. */
export function clockText(timeMs: number, calendar: Calendar, withTenths: boolean = false): string {
  return lengthText(broadcastTime(Math.round(timeMs), calendar).timeOfDayMs, withTenths);
}

/** A length of time as `00:01:30`, or `00:01:30.0` with tenths. */
export function lengthText(ms: number, withTenths: boolean = false): string {
  return formatTimeOfDay(ms) + (withTenths ? `.${Math.floor(ms / 100) % 10}` : "");
}

/** `Tue, Jan 6, 2015` or `2015年1月6日(火)`, or just the given parts. */
export function dateText(
  date: IsoDate,
  parts: Intl.DateTimeFormatOptions = { weekday: "short", year: "numeric", month: "short", day: "numeric" },
): string {
  return new Date(date).toLocaleDateString(language, { ...parts, timeZone: "UTC" });
}

/** `2015-01-06 25:10:00`, for tables. */
export function dateTimeText(timeMs: number, calendar: Calendar): string {
  return `${broadcastTime(Math.round(timeMs), calendar).date} ${clockText(timeMs, calendar)}`;
}
