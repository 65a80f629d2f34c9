// Dates as logs write them. One text can mean several days; date_order.ts narrows that down.
import { dateOfWall, type IsoDate, weekdayOf } from "../../time/broadcast_day.ts";
import { DAY_MS } from "../../time/span.ts";
import { wallOfDate } from "../../time/zone.ts";

/** Which of year, month and day comes first, second and third. */
export type DateOrder = "ymd" | "dmy" | "mdy";

/** The day that a text means under each order in which it is a day at all. */
export type DateReadings = Partial<Record<DateOrder, IsoDate>>;

/** Every order. */
export const DATE_ORDERS: readonly DateOrder[] = ["ymd", "dmy", "mdy"];

/** The months in English, German, French, Spanish, Italian, Portuguese, Dutch and Russian, in full and cut short. */
const MONTHS = [
  "jan(?:uary|uari|uar|vier|v|eiro)?|jän(?:ner)?|ene(?:ro)?|gen(?:naio)?|янв(?:ар[ья])?",
  "feb(?:ruary|ruari|ruar|rero|braio|r)?|f[ée]v(?:rier|ereiro|r)?|фев(?:рал[ья]|р)?",
  "mar(?:ch|s|zo|ço|z)?|märz?|maerz|mrz|maart|mrt|мар(?:та?)?",
  "apr(?:ile?)?|avr(?:il)?|abr(?:il)?|апр(?:ел[ья])?",
  "mayo?|maio?|mag(?:gio)?|mei|ма[йя]",
  "jun(?:e|io?|ho)?|juin|giu(?:gno)?|июн[ья]?",
  "jul(?:y|io?|ho)?|juil(?:let|l)?|lug(?:lio)?|июл[ья]?",
  "aug(?:ustus|ust)?|ao[ûu]t?|ago(?:sto)?|авг(?:уста?)?",
  "sep(?:tember|tembre|tiembre|t)?|set(?:tembre|embro|iembre|t)?|сен(?:тябр[ья]|т)?",
  "oct(?:ober|obre|ubre)?|okt(?:ober)?|ott(?:obre)?|outubro|окт(?:ябр[ья])?",
  "nov(?:ember|embre|iembre|embro)?|ноя(?:бр[ья]|б)?",
  "dec(?:ember|embre)?|dez(?:ember|embro)?|déc(?:embre)?|dic(?:iembre|embre)?|дек(?:абр[ья])?",
];
const MONTH_NAMES = MONTHS.map((names) => new RegExp(`^(?:${names})$`, "i"));
/** The source of a case-insensitive pattern for a month's name. It captures nothing. */
export const MONTH = String.raw`(?:${MONTHS.join("|")})(?![a-zé])\.?`;
const WEEKDAYS = ["sun|日", "mon|月", "tue|火", "wed|水", "thu|木", "fri|金", "sat|土"];
const WEEKDAY_NAMES =
  "(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}|(?:diens|donners|frei|sams|sonn)tag|mittwoch|" +
  "(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|lunes|martes|miércoles|jueves|viernes|sábado|domingo";
const WEEKDAY_BEFORE = String.raw`(?:(?:${WEEKDAY_NAMES})\.?,? )?`;
const WEEKDAY_AFTER = String.raw`(?: ?\((?:[日月火水木金土]曜?日?|[a-z]{3})\))?`;
/** The year before each Japanese era's first. */
const ERAS: Readonly<Record<string, number>> = { 令和: 2018, R: 2018, 平成: 1988, H: 1988 };
const ERA = /^(令和|平成|[RH](?=\d)) ?(\d\d?|元)/;

/** The source of a case-insensitive pattern for a date with separators or a month's name. It captures nothing. */
export const WRITTEN_DATE = WEEKDAY_BEFORE + "(?:" + [
  String.raw`(?:(?:令和|平成) ?(?:\d\d?|元)|\d{4}|\d\d) ?年 ?\d\d? ?月 ?\d\d? ?日`,
  String.raw`(?:\d{4}|[RH]\d\d?)[-/._] ?\d\d?[-/._] ?\d\d?`,
  String.raw`\d\d?(?:-\d\d?-|/ ?\d\d?/|\. ?\d\d?\. ?|_\d\d?_)(?:\d{4}|\d\d)`,
  String.raw`\d\d?(?:st|nd|rd|th|er|\.)?[- /_]?(?:de |of )?${MONTH}[- /,_]{0,2}(?:de )?(?:\d{4}|\d\d(?!:))`,
  String.raw`${MONTH}[- /_]{0,2}\d\d?(?:st|nd|rd|th)?[-, /_]{1,2}\d{4}`,
  String.raw`(?<![a-z])${MONTH}(?:[-/]\d\d?[-/]| \d\d?, )\d\d(?![-/:]?\d)`,
  String.raw`\d{4}[- /_]?${MONTH}[- /_]?\d\d?`,
].join("|") + ")" + WEEKDAY_AFTER;

const WHOLE_DATE = new RegExp(`^${WRITTEN_DATE}$`, "i");
const DATE_IN_TEXT = new RegExp(String.raw`(?<!\d)${WRITTEN_DATE}(?!\d)`, "gi");

function dateOf(year: string, month: string | number, day: string): IsoDate | undefined {
  if (day.length > 2 || (year.length !== 2 && year.length !== 4)) return undefined;
  const fullYear = year.length === 4 ? +year : +year + (+year < 80 ? 2000 : 1900);
  const wallMs = fullYear < 1980 || fullYear > 2199 ? undefined : wallOfDate(fullYear, +month, +day);
  return wallMs === undefined ? undefined : dateOfWall(wallMs);
}

function inAnyOrder(date: IsoDate | undefined): DateReadings {
  return date ? { ymd: date, dmy: date, mdy: date } : {};
}

/** `yearFirst` and `yearLast` are the same digits, cut for a year at either end. */
function readParts(yearFirst: string[], [first, second, year]: string[]): DateReadings {
  const ymd = dateOf(yearFirst[0], yearFirst[1], yearFirst[2]);
  if (ymd && yearFirst[0].length === 4) return inAnyOrder(ymd);
  const all = { ymd, dmy: dateOf(year, second, first), mdy: dateOf(year, first, second) };
  return Object.fromEntries(Object.entries(all).filter(([, date]) => date));
}

function readDigits(text: string): DateReadings {
  const yearDigits = text.length - 4;
  return readParts(
    [text.slice(0, yearDigits), text.slice(yearDigits, -2), text.slice(-2)],
    [text.slice(0, 2), text.slice(2, 4), text.slice(4)],
  );
}

function readWritten(text: string): DateReadings {
  const western = text.replace(ERA, (_, era, year) => String(ERAS[era] + (Number(year) || 1)));
  const numbers = western.match(/\d+/g)!;
  if (numbers.length === 3) {
    return text.includes("年") ? inAnyOrder(readParts(numbers, numbers).ymd) : readParts(numbers, numbers);
  }
  const words = western.match(/\p{L}+/gu)!;
  const month = MONTH_NAMES.findIndex((name) => words.some((word) => name.test(word))) + 1;
  const [day, year] = numbers[0].length === 4 ? numbers.toReversed() : numbers;
  return inAnyOrder(dateOf(year, month, day));
}

/** The days that a whole text can mean; undefined if it has not the shape of a date. */
export function readDate(text: string): DateReadings | undefined {
  // A spreadsheet drops the zero in front of 01022015.
  if (/^\d{6,8}$/.test(text)) return readDigits(text.length === 7 ? `0${text}` : text);
  if (!WHOLE_DATE.test(text)) return undefined;
  const readings = Object.entries(readWritten(text));
  const weekday = WEEKDAYS.findIndex((names) => new RegExp(`(^|\\()(${names})`, "i").test(text));
  const onWeekday = readings.filter(([, date]) => weekdayOf(date) === weekday);
  return Object.fromEntries(onWeekday.length > 0 ? onWeekday : readings);
}

/** The day of a spreadsheet's serial number, which counts from 1900. */
export function readSerialDate(serial: number): DateReadings {
  const isRecent = serial >= 29_221 && serial < 73_051;
  return inAnyOrder(isRecent ? dateOfWall((Math.floor(serial) - 25_569) * DAY_MS) : undefined);
}

/** A date that stands somewhere in a text. */
export interface FoundDate {
  readonly text: string;
  readonly index: number;
  readonly readings: DateReadings;
}

/** The dates in a file's name or a title line, the surest form first. Digits may run on into a time. */
export function findDates(text: string, twoDigitYear?: boolean): FoundDate[] {
  const patterns = [
    DATE_IN_TEXT,
    ...twoDigitYear === true ? [] : [/(?<!\d)\d{8}(?=(?:\d\d){0,3}(?!\d))/g],
    ...twoDigitYear === false ? [] : [twoDigitYear ? /(?<!\d)\d{6}/g : /(?<!\d)\d{6}(?!\d)/g],
  ];
  return patterns.flatMap((pattern) => [...text.matchAll(pattern)])
    .map((match) => ({ text: match[0], index: match.index, readings: readDate(match[0]) ?? {} }))
    .filter(({ readings }) => Object.keys(readings).length > 0);
}

/** The date that `text` begins with, for a place set by hand: other digits may follow at once. */
export function dateAtStart(text: string, twoDigitYear?: boolean): FoundDate | undefined {
  const written = new RegExp(`^${WRITTEN_DATE}`, "i").exec(text)?.[0];
  const widths = twoDigitYear === undefined ? [8, 6] : [twoDigitYear ? 6 : 8];
  const digits = widths.map((width) => new RegExp(`^\\d{${width}}`).exec(text)?.[0]);
  return [written, ...digits].filter((found) => found !== undefined)
    .map((found) => ({ text: found, index: 0, readings: readDate(found) ?? {} }))
    .find(({ readings }) => Object.keys(readings).length > 0);
}
