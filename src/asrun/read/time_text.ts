// Times as logs write them. The texts here have been through `plainText`.
import { parseOffset } from "../../time/parse.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import { type DateReadings, readDate, readSerialDate, WRITTEN_DATE } from "./date_text.ts";

/** A reading of the clock, with as much as the text says about the day and the zone. */
export interface LogTime {
  /** From midnight; up to 48 hours. */
  readonly ms: number;
  readonly date?: { readonly text: string; readonly readings: DateReadings };
  readonly offsetMs?: number;
}

/** What a column's bare digits stand for: `955` is 9:55 among `1000`s, and 0:09:55 among `95550`s. */
export type BareDigits = "hhmmss" | "hhmm" | "serial";

const HALF_DAY = String.raw`(?: ?[ap]\.?m\.?(?![a-z\d])|[ap](?!\S))`;
const COLONS = String.raw`\d{1,3}:\d\d?(?::\d\d?(?:[.,]\d{1,9}|[:;]\d{2,3})?|\.\d{1,3})?`;
const UNITS = String.raw`\d\d? ?[時h] ?\d\d?(?: ?[分m](?: ?\d\d?(?:\.\d+)? ?[秒s])?)?`;
const OFFSET = String.raw`(?:Z| ?UTC| ?GMT| ?[-+]\d\d(?::?\d\d)?)`;

/** The source of a case-insensitive pattern for a time that could be nothing else. It captures nothing. */
export const CLOCK = `(?:(?:午前|午後|[ap]m) ?)?(?:${COLONS}|${UNITS})(?:${HALF_DAY})?`;

/** The same for a date and a time together. */
export const DATE_AND_CLOCK =
  String.raw`(?:${WRITTEN_DATE}|20\d\d[01]\d[0-3]\d)(?:T|_|:|,? {1,2}| - | at |(?<=[日)]))` +
  String.raw`(?:${CLOCK}|\d{6}(?!\d))(?:${OFFSET}(?![\d:]))?`;

const WHOLE_CLOCK = new RegExp(`^(${CLOCK})(Z| ?UTC| ?GMT|\\+\\d\\d:?\\d\\d)?$`, "i");
const WHOLE_DATED = new RegExp(
  String
    .raw`^(${WRITTEN_DATE}|\d{8})(?:T|_|:|,? *| - | at )(${CLOCK}|\d{4}|\d{6}(?:\.\d+)?|\d\d?\.\d\d\.\d\d)(${OFFSET})?$`,
  "i",
);
/** How a spreadsheet writes 25:30:00 once it has taken it for a date. */
const SPREADSHEET_NEXT_DAY = /^(?:1900[-/.]0?1[-/.]0?1|0?1[-/.]0?1[-/.]1900|1899-12-31) (.+)$/;

/** Full-width digits and signs as plain ones, and odd spaces as spaces. Every character keeps its place. */
export function plainText(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text.replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\s\p{Cc}\u200b]/gu, " ").replace(/[‐-―−]/g, "-");
}

function msOf(hours: number, minutes: number, seconds: number): number | undefined {
  if (hours > 47 || minutes > 59 || seconds >= 60) return undefined;
  return hours * HOUR_MS + minutes * MINUTE_MS + Math.round(seconds * SECOND_MS);
}

function readClock(text: string): number | undefined {
  const [hours, minutes, seconds = "0", rest = ""] = text.match(/\d+/g)!;
  // 55:50.5 is what a spreadsheet leaves of 09:55:50.5: the hour is lost.
  if (/^\d+:\d+\.\d/.test(text)) return undefined;
  // Two digits after a third colon are frames, whose rate the log does not give.
  const fraction = /:\d+:\d+[:;]\d\d(?!\d)/.test(text) ? "" : rest;
  const half = /午前|午後|[ap]/i.exec(text)?.[0].toLowerCase();
  const isAfternoon = half === "p" || half === "午後";
  if (half && +hours > (isAfternoon ? 23 : 12)) return undefined;
  const fullHours = half ? +hours % 12 + (isAfternoon ? 12 : 0) : +hours;
  return msOf(fullHours, +minutes, Number(`${seconds}.${fraction}`));
}

function readBare(text: string, digits: BareDigits): number | undefined {
  const dotted = /^(\d\d?)[.'](\d\d)[.'](\d\d(?:[.,]\d+)?)$/.exec(text);
  if (dotted) return msOf(+dotted[1], +dotted[2], +dotted[3].replace(",", "."));
  const bare = /^(\d{1,6})(?:[.,](\d+))?$/.exec(text) ?? /^(\d{6})(\d{2,3})$/.exec(text);
  if (!bare) return undefined;
  // A spreadsheet keeps a time as a fraction of a day.
  if (bare[1].length === 1 && +bare[1] < 2 && bare[2]?.length > 1) return dayFractionMs(text);
  if (digits === "hhmm" && bare[2]?.length === 2) return msOf(+bare[1], +bare[2], 0);
  const whole = +bare[1] * (digits === "hhmm" && bare[1].length <= 4 ? 100 : 1);
  return msOf(Math.floor(whole / 10_000), Math.floor(whole / 100) % 100, whole % 100 + +`0.${bare[2] ?? 0}`);
}

function dayFractionMs(text: string): number {
  return Math.round(Number(text.replace(",", ".")) * DAY_MS / SECOND_MS) * SECOND_MS;
}

function dated(dateText: string, ms: number | undefined, offset?: string): LogTime | undefined {
  const readings = cachedDate(dateText);
  if (
    ms === undefined || Object.keys(readings).length === 0 || /[-+](2[4-9]|[3-9])|[6-9]\d$/.test(offset ?? "")
  ) {
    return undefined;
  }
  return {
    ms,
    date: { text: dateText, readings },
    offsetMs: offset ? parseOffset(offset.trim()) : undefined,
  };
}

// Row after row has the same date.
let lastDate: [text: string, readings: DateReadings] = ["", {}];

function cachedDate(text: string): DateReadings {
  if (text !== lastDate[0]) lastDate = [text, readDate(text) ?? {}];
  return lastDate[1];
}

function readNumberWithDate(text: string, isSerial: boolean): LogTime | undefined {
  if (/^1\d{9}(?:\d{3}|\.\d+)?$/.test(text)) {
    const unixMs = Math.round(/^\d{13}$/.test(text) ? +text : +text * SECOND_MS);
    return dated(new Date(unixMs).toISOString().slice(0, 10), unixMs % DAY_MS, "Z");
  }
  if (!isSerial) return undefined;
  const readings = readSerialDate(parseInt(text));
  return { ms: dayFractionMs(`0${text.slice(5)}`), date: { text: text.slice(0, 5), readings } };
}

/** Whether a text can only be a spreadsheet's number for a date and time. `42005.75` could also be 4:20:05.75. */
export function isSerialTime(text: string): boolean {
  return /^[3-6]\d{4}[.,]\d{4,}$/.test(text);
}

/** Reads a whole cell as a time. Undefined if it is none, or an impossible one. */
export function readTime(text: string, digits: BareDigits = "hhmmss"): LogTime | undefined {
  const clock = WHOLE_CLOCK.exec(text);
  if (clock) {
    const ms = readClock(clock[1]);
    if (ms === undefined || /\+(2[4-9]|[3-9])|[6-9]\d$/.test(clock[2] ?? "")) return undefined;
    return { ms, offsetMs: clock[2] ? parseOffset(clock[2].trim()) : undefined };
  }
  const isSerial = isSerialTime(text) || (digits === "serial" && /^\d{5}([.,]\d+)?$/.test(text));
  const bareMs = isSerial ? undefined : readBare(text, digits);
  if (bareMs !== undefined) return { ms: bareMs };
  const nextDay = SPREADSHEET_NEXT_DAY.exec(text);
  const rest = nextDay && readTime(nextDay[1]);
  if (rest) return { ms: rest.ms + DAY_MS };
  const both = WHOLE_DATED.exec(text);
  if (!both) return readNumberWithDate(text, isSerial);
  return dated(both[1], readTime(both[2], "hhmm")?.ms, both[3]);
}

/** Whether a cell has a shape that only a time or a length has, be it possible or not. */
export function isClockShaped(text: string): boolean {
  return WHOLE_CLOCK.test(text) || WHOLE_DATED.test(text);
}
