// Times that depend on when they are asked for. They are fixed once, where they come in, so the rest sees plain times.
import { AircheckError } from "../base/errors.ts";
import { addDays, broadcastDate, type Calendar, type IsoDate } from "./broadcast_day.ts";
import { formatLocal, formatTimeOfDay } from "./format.ts";
import { isBareTime, parseDuration, parseTime, parseTimeOfDay } from "./parse.ts";
import { DAY_MS, SECOND_MS } from "./span.ts";

const DAYS_BACK: Readonly<Record<string, number>> = { today: 0, yesterday: 1, 今日: 0, 昨日: 1, 一昨日: 2 };
const DAY_WORD = new RegExp(
  `^(${Object.keys(DAYS_BACK).join("|")})(?:(?: at |[T _の])? ?(\\d.*|午.*))?$`,
  "i",
);
const NOW = /^(?:now|今|現在)$/i;
const AGO = /^(?:now ?)?- ?(\d.*[a-z])$|^(\d.*[a-z]) ago$/i;
/** `10:00-11:00` is a span and `10:06 15` has seconds, far more often than either has an offset. */
const LIKE_AN_OFFSET = /^(?:\d\d?:\d\d(?:-\d\d(?::\d\d)?| \d\d| \d\d:\d\d)|\d{4}-\d{4})$/;

/** The instant of a time of day within a broadcast day. A time before the day's start belongs to its end. */
export function parseTimeOnDay(text: string, date: IsoDate, calendar: Calendar): number {
  if (LIKE_AN_OFFSET.test(text)) {
    throw new AircheckError(
      "invalid",
      `"${text}" is not one time of day: write it like 12:05:00, or 12:05:00 -0500 with an offset from UTC`,
    );
  }
  if (/\d ?([-+ ]\d\d(:?\d\d)?|Z|UTC|GMT)$|m [-+ ]?\d/i.test(text)) {
    const timeMs = parseTime(`${date} ${text}`, calendar);
    return timeMs + Math.sign(Date.parse(date) - Date.parse(broadcastDate(timeMs, calendar))) * DAY_MS;
  }
  const asTypedMs = parseTimeOfDay(text);
  const timeOfDayMs = asTypedMs + (asTypedMs < calendar.dayStartMs ? DAY_MS : 0);
  return parseTime(`${date}T${formatTimeOfDay(timeOfDayMs)}`, calendar) + timeOfDayMs % SECOND_MS;
}

/**
 * Writes `now`, `-5m`, `today` or `yesterday 10:06` as the date or time that it means at `nowMs`. The days are
 * broadcast days. Any other text comes back as it is.
 */
export function fixTime(text: string, calendar: Calendar, nowMs: number): string {
  const tidied = text.normalize("NFKC").trim().replace(/\s+/g, " ");
  const ago = AGO.exec(tidied);
  if (ago || NOW.test(tidied)) {
    return formatLocal(Math.floor(nowMs - (ago ? parseDuration(ago[1] ?? ago[2]) : 0)), calendar.timeZone);
  }
  const [, word, time] = DAY_WORD.exec(tidied) ?? [];
  if (!word) return text;
  const date = addDays(broadcastDate(nowMs, calendar), -DAYS_BACK[word.toLowerCase()]);
  return time ? formatLocal(parseTimeOnDay(time, date, calendar), calendar.timeZone) : date;
}

/** As `fixTime`, for the start of a span: there, a time of day such as `10:06` or `1 PM` is today's. */
export function fixStart(text: string, calendar: Calendar, nowMs: number): string {
  return fixTime(/[:時m]/i.test(text) && isBareTime(text) ? `today ${text}` : text, calendar, nowMs);
}
