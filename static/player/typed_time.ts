// Times as they are typed into the player. It is free of the page, so that it can be tested without one.
import { broadcastDate, type Calendar, type IsoDate } from "../../src/time/broadcast_day.ts";
import { isBareDate, parseTime } from "../../src/time/parse.ts";
import { fixTime, parseTimeOnDay } from "../../src/time/relative.ts";
import { DAY_MS } from "../../src/time/span.ts";

/** A Japanese keyboard gives full-width signs, `。` for the point and `ー` or `・` between the parts of a date. */
function tidy(text: string): string {
  return text.normalize("NFKC").trim().replaceAll("。", ".").replace(/[ー−・]/g, "-").replace(/\s+/g, " ");
}

function hasDate(text: string): boolean {
  return isBareDate(text) || /^(\d{4}[-/.]\d\d?[-/.]|\d{8}|\d{4}年)/.test(text);
}

/**
 * The instant that `120000`, `12:00`, `90000`, `9` or `250000` means on a broadcast day. A time with a date before
 * it is on that day, and `-5m` or `yesterday 10:06` counts from `nowMs`. Throws an `AircheckError` for anything else.
 */
export function readTypedTime(typed: string, date: IsoDate, calendar: Calendar, nowMs: number): number {
  const text = fixTime(tidy(typed), calendar, nowMs);
  if (hasDate(text)) return parseTime(text, calendar);
  const padded = text.replace(/^\d(\d\d){0,2}(?![\d:])/, "0$&").replace(/^\d\d$/, "$&00");
  return parseTimeOnDay(padded, date, calendar);
}

/** A typed OUT is on the day of IN, or on the next if that puts it soon after IN. */
export function readTypedEnd(typed: string, inMs: number, calendar: Calendar, nowMs: number): number {
  const timeMs = readTypedTime(typed, broadcastDate(inMs, calendar), calendar, nowMs);
  if (inMs - timeMs < DAY_MS / 2) return timeMs;
  return readTypedTime(typed, broadcastDate(inMs + DAY_MS / 2, calendar), calendar, nowMs);
}
