import { parseOffset } from "../../time/parse.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import { instantOfWall, wallOfDate } from "../../time/zone.ts";
import { MONTH_NAMES, type NameParts } from "./name_pattern.ts";

const YEAR = String.raw`(?<!\d)(?<year>(?:19|2[01])\d\d)`;
const DATE = YEAR + String.raw`(?:(?<month>0[1-9]|1[0-2])(?<day>[0-3]\d)` +
  String.raw`|[-_./ 年](?<month>0?[1-9]|1[0-2])(?:[-_./ 月]|(?<=\d\d))(?<day>[0-3]\d|[1-9](?!\d)))`;
// rotter gives hundredths after a dash. A negative offset must be a real one, not a serial number or an end time.
const AFTER_SECONDS = String.raw`(?:[.,](?<fraction>\d{1,6})|(?<=-\d\d)-(?<fraction>\d\d)$)?` +
  String.raw`(?<offset>Z(?![a-z])|\+[01]\d:?[034][05]|-(?:0[1-9]|1[01]):?[03]0(?=$|_))?`;
const TIME = String.raw`(?<hour>\d\d|(?<!\d)\d(?=[-_.:h時]\d\d))` +
  String.raw`(?:[-_.:/ h時]?(?<minute>\d\d)(?:[-_.: m分]?(?<second>\d\d)${AFTER_SECONDS})?)?(?!\d)` +
  String.raw`(?:[-_ ]?(?<half>[ap]m)(?![a-z]))?`;

const DATE_AND_TIME = new RegExp(String.raw`${DATE}日?(?:[-_./ T@]{0,3}| at )${TIME}`, "i");
/** The date in folders and the time at the end of a name with a prefix: `2015/01/01/air-1200.mp3`. */
const DATE_THEN_TIME = new RegExp(String.raw`${DATE}日?/(?:[^/]*/)?[^/]*?(?<![\da-z])${TIME}$`, "i");

const READABLE = /\.(?:mp3|mp2|mpa|mpga|wav|wave|bwf|rf64)$/i;
const OTHER_AUDIO = /\.(?:aac|m4a|mp4|ogg|oga|opus|flac|wma|aiff?|au|caf|w64|ts)$/i;

/** When a recording starts, or why the file is not one. */
export type NameReading = { readonly timeMs: number } | { readonly reason: string };

function wallOfDay(parts: NameParts): number | undefined {
  // POSIX's rule for two-digit years.
  const year = parts.shortYear && !parts.year
    ? +parts.shortYear + (+parts.shortYear < 69 ? 2000 : 1900)
    : Number(parts.year);
  if (parts.dayOfYear) {
    const wallMs = Date.UTC(year, 0, 1) + (+parts.dayOfYear - 1) * DAY_MS;
    return new Date(wallMs).getUTCFullYear() === year ? wallMs : undefined;
  }
  const month = parts.month ?? MONTH_NAMES.indexOf(parts.monthName!.slice(0, 3).toLowerCase()) + 1;
  return wallOfDate(year, +month, Number(parts.day));
}

function timeOfParts(parts: NameParts, timeZone: string): number | undefined {
  const fractionMs = parts.fraction ? Number(`0.${parts.fraction}e3`) : 0;
  if (parts.epoch) return +parts.epoch * SECOND_MS + fractionMs;
  const { hour = 0, minute = 0, second = 0, half, offset } = parts;
  const dayMs = wallOfDay(parts);
  if (dayMs === undefined || +hour > 47 || +minute > 59 || +second > 59) return undefined;
  if (offset && !/^(Z|[-+][01]\d:?[0-5]\d)$/i.test(offset)) return undefined;
  const hours = half && +hour >= 1 && +hour <= 12 ? +hour % 12 + (/p/i.test(half) ? 12 : 0) : +hour;
  const wallMs = dayMs + hours * HOUR_MS + +minute * MINUTE_MS + +second * SECOND_MS;
  return (offset ? wallMs - parseOffset(offset) : instantOfWall(wallMs, timeZone)) + fractionMs;
}

function commonParts(text: string, expression: RegExp = DATE_AND_TIME): NameParts | undefined {
  const parts = expression.exec(text.slice(0, text.lastIndexOf(".")))?.groups;
  // "AM" at the end of a name is the band, unless it is written as on a twelve-hour clock.
  const isBand = parts?.half && /am/i.test(parts.half) && !/\d[-.:]\d\d am/i.test(text);
  return isBand ? { ...parts, half: undefined } : parts;
}

function pathParts(path: string): NameParts | undefined {
  const inOrder = commonParts(path);
  const timeLast = commonParts(path, DATE_THEN_TIME);
  // A name may repeat the hour of its folder: `2015/01/01/12/1230.mp3`.
  return !inOrder || (timeLast?.minute && timeLast.hour === inOrder.hour) ? timeLast : inOrder;
}

/** Reads the start time from a file's path within its store. A `pattern` is tried first. */
export function readName(path: string, timeZone: string, pattern?: RegExp): NameReading {
  const name = path.slice(path.lastIndexOf("/") + 1);
  if (name.startsWith(".")) return { reason: "it is a hidden file" };
  if (!READABLE.test(name)) {
    return {
      reason: OTHER_AUDIO.test(name) ? "only MP3, MP2 and WAV can be read" : "it is not an audio file",
    };
  }
  const parts = pattern?.exec(path)?.groups ?? commonParts(name) ?? pathParts(path);
  if (!parts) {
    return { reason: "its name gives no date and time (the channel's pattern setting can describe it)" };
  }
  const timeMs = timeOfParts(parts, timeZone);
  return timeMs === undefined ? { reason: "the date or time in its name does not exist" } : { timeMs };
}
