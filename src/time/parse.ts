import { AircheckError } from "../base/errors.ts";
import { type Calendar, dateOfWall, daySpan, type IsoDate } from "./broadcast_day.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "./span.ts";
import { instantsOfWall, wallAt, wallOfDate } from "./zone.ts";

const DATE = String.raw`(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))`;
const TIME_OF_DAY = String.raw`(?:\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?|\d{4}(?:\d\d(?:[.,]\d+)?)?)`;
const BARE_DATE = new RegExp(`^${DATE}$`);
const BARE_TIME = new RegExp(`^${TIME_OF_DAY}$`);
// A query string turns the plus sign of an offset into a space.
const OFFSET = String.raw`Z|[-+ ]\d\d(?::?\d\d)?`;
const TIME_AND_OFFSET = new RegExp(`^(?<time>${TIME_OF_DAY})(?<offset>${OFFSET})?$`, "i");
const TWELVE_HOUR =
  /(?<![\d:])(?<before>午[前後] ?)?(?<hour>\d\d?)(?<rest>(?::\d\d){0,2}(?:[.,]\d+)?)(?<after> ?[ap]\.?m\b\.?)?/gi;
const DATE_TIME = new RegExp(
  String.raw`^(?<date>${DATE})[T _]?(?<time>${TIME_OF_DAY})(?<offset>${OFFSET})?$`,
  "i",
);

/** Full-width digits and signs, as a Japanese keyboard types them, become plain ones. */
function tidy(text: string): string {
  return text.normalize("NFKC").trim();
}

function toTwentyFourHours(text: string, before = "", hour: string, rest: string, after = ""): string {
  if (!before && !after) return text;
  const isAfternoon = /後|p/i.test(before + after);
  // 午前12時 is noon to some and midnight to others. Left as it is, it is refused.
  if (+hour > 12 || (before && +hour === 12 && !isAfternoon)) return text;
  return `${+hour % 12 + (isAfternoon ? 12 : 0)}${rest || ":00"}`;
}

/** Respells a date or a time as people write it, such as `2015年1月1日 1:30 PM +0900`, in the one form that is parsed. */
function respell(text: string): string {
  const pad = (digits = "0"): string => digits.padStart(2, "0");
  return tidy(text).replace(/\s+/g, " ")
    .replace(/^(\d{4})年 ?(\d\d?)月 ?(\d\d?)日 ?(?:\(?[月火水木金土日](?:曜日?)?\)? ?)?/, "$1-$2-$3 ")
    .replace(/(\d\d?)時(?:(\d\d?)分(?:(\d\d?)秒)?)?/, (_, h, m, s) => `${h}:${pad(m)}:${pad(s)}`)
    .replace(TWELVE_HOUR, toTwentyFourHours)
    .replace(/ ?(?:UTC|GMT)(?=[-+ ]\d)| (?=[-+]\d|Z$)/gi, "").replace(/ ?(?:UTC|GMT)$/i, "Z")
    .trim();
}

function invalid(text: string, complaint: string): AircheckError {
  return new AircheckError("invalid", `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}" ${complaint}`);
}

/** Reads `2015-01-01`, `2015/1/1`, `2015年1月1日` or `20150101`. */
export function parseDate(text: string): IsoDate {
  const match = BARE_DATE.exec(respell(text));
  if (!match) throw invalid(text, "is not a date: write it like 2015-01-01");
  const wallMs = wallOfDate(+match[1], +(match[2] ?? match[4]), +(match[3] ?? match[5]));
  if (wallMs === undefined) throw invalid(text, "is not a day of the calendar");
  if (+match[1] > 9000) throw invalid(text, "is too far ahead: years run from 1900 to 9000");
  return dateOfWall(wallMs);
}

/** Whether `text` has the shape of a date with no time. */
export function isBareDate(text: string): boolean {
  return BARE_DATE.test(respell(text));
}

/** Whether `text` has the shape of a time of day with no date. It may have an offset. */
export function isBareTime(text: string): boolean {
  return TIME_AND_OFFSET.test(respell(text));
}

/** Reads `12:05`, `12:05:00.5`, `1:05 PM` or `120500`, hours up to 47, as milliseconds from midnight. */
export function parseTimeOfDay(text: string): number {
  const tidied = respell(text);
  if (!BARE_TIME.test(tidied)) throw invalid(text, "is not a time of day: write it like 12:05:00 or 120500");
  const [whole, fraction = "0"] = tidied.split(/[.,]/);
  const [hours, minutes, seconds = 0] = (whole.includes(":") ? whole.split(":") : whole.match(/../g)!).map(
    Number,
  );
  if (hours > 47) throw invalid(text, "is not a time: hours run from 0 to 47");
  if (minutes > 59 || seconds > 59) {
    throw invalid(text, "is not a time: minutes and seconds run from 0 to 59");
  }
  return hours * HOUR_MS + minutes * MINUTE_MS + seconds * SECOND_MS + Number(`0.${fraction}e3`);
}

/** Reads `Z`, `+09`, `+0900` or `-05:00` as milliseconds ahead of UTC. */
export function parseOffset(text: string): number {
  const digits = text.replace(/\D/g, "").padEnd(4, "0");
  const [hours, minutes] = [+digits.slice(0, 2), +digits.slice(2)];
  if (hours > 23 || minutes > 59) throw invalid(text, "is not an offset from UTC");
  return (text.startsWith("-") ? -1 : 1) * (hours * HOUR_MS + minutes * MINUTE_MS);
}

function skipped(text: string, timeZone: string): AircheckError {
  return invalid(text, `does not exist in ${timeZone}: the clocks went forward and skipped it`);
}

/** Reads a time as an instant. A bare date means the start of that broadcast day. */
export function parseTime(text: string, calendar: Calendar): number {
  if (isBareDate(text)) return daySpan(parseDate(text), calendar).fromMs;
  const parts = DATE_TIME.exec(respell(text))?.groups;
  if (!parts) throw invalid(text, "is not a time: write it like 2015-01-01T12:00:00 or 20150101120000");
  const wallMs = Date.parse(parseDate(parts.date)) + parseTimeOfDay(parts.time);
  if (parts.offset) return wallMs - parseOffset(parts.offset);
  const [first] = instantsOfWall(wallMs, calendar.timeZone);
  if (first === undefined) throw skipped(text, calendar.timeZone);
  return first;
}

/**
 * Reads the end of a span that starts at `fromMs`. A time of day alone means the next such time, and a bare
 * date the end of that broadcast day.
 */
export function parseEnd(text: string, fromMs: number, calendar: Calendar): number {
  const toMs = isBareDate(text)
    ? daySpan(parseDate(text), calendar).toMs
    : isBareTime(text)
    ? nextTimeOfDay(text, fromMs, calendar.timeZone)
    : parseTime(text, calendar);
  if (toMs <= fromMs) throw invalid(text, "is not after the start of the span");
  return toMs;
}

function nextTimeOfDay(text: string, fromMs: number, timeZone: string): number {
  const { time, offset } = TIME_AND_OFFSET.exec(respell(text))!.groups!;
  if (offset) {
    const aheadMs = (parseTimeOfDay(time) - parseOffset(offset) - fromMs) % DAY_MS;
    return fromMs + (aheadMs > 0 ? aheadMs : aheadMs + DAY_MS);
  }
  const fromWallMs = wallAt(fromMs, timeZone);
  const midnightMs = Math.floor(fromWallMs / DAY_MS) * DAY_MS;
  for (let wallMs = midnightMs + parseTimeOfDay(text) % DAY_MS;; wallMs += DAY_MS) {
    const instants = instantsOfWall(wallMs, timeZone);
    if (instants.length === 0 && wallMs > fromWallMs) throw skipped(text, timeZone);
    const next = instants.find((timeMs) => timeMs > fromMs);
    if (next !== undefined) return next;
  }
}

const NUMBER = String.raw`(\d+(?:\.\d+)?|\.\d+)`;
const WITH_UNITS = new RegExp(
  `^(?:${NUMBER}d)?(?:${NUMBER}h)?(?:${NUMBER}m(?:in)?)?(?:${NUMBER}s)?(?:${NUMBER}ms)?$`,
);
const UNITS_MS = [DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, 1];

/** Reads `90`, `1.5`, `90s`, `1h30m`, `250ms` or `01:30:00` as milliseconds. A bare number is seconds. */
export function parseDuration(text: string): number {
  const tidied = tidy(text).toLowerCase().replace(/(?<=[a-z]) +| +(?=[a-z])/g, "");
  const clock = /^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(tidied);
  const spelled = clock
    ? `${clock[1]}h${clock[2]}m${clock[3]}s`
    : /^[\d.]+$/.test(tidied)
    ? `${tidied}s`
    : tidied;
  const match = spelled === "" ? null : WITH_UNITS.exec(spelled);
  if (!match) throw invalid(text, "is not a duration: write it like 90, 90s, 1h30m or 01:30:00");
  const ms = UNITS_MS.reduce((sum, unitMs, index) => sum + unitMs * Number(match[index + 1] ?? 0), 0);
  return Math.round(ms * 1e6) / 1e6;
}
