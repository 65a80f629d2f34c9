// The ways in which programs write a date and a time into a path.
import { MONTH_NAMES, type NameParts } from "./name_pattern.ts";

/** One way to take the numbers in a path. */
export interface Form {
  readonly match: RegExpExecArray;
  /** What the groups `first`, `middle` and `last` are, where the path does not say. */
  readonly order?: Order;
  /** The date's separator and the length of its last number. Names of one shape are taken to be in one order. */
  readonly shape?: string;
}

const ORDERS = {
  "day first": ["day", "month", "year"],
  "month first": ["month", "day", "year"],
  "year first": ["year", "month", "day"],
} as const;
type Order = keyof typeof ORDERS;

const YEAR = String.raw`(?<year>(?:19|2[01])\d\d)`;
const MONTH_NAME = `(?:${MONTH_NAMES.join("|")})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?`;
const NAMED_MONTH = String.raw`(?<![a-z])(?<monthName>${MONTH_NAME})\.?`;
const DAY = String.raw`(?<day>[0-3]\d|[1-9](?!\d))`;
const NUMBERED_DATE = String.raw`(?<!\d)${YEAR}(?:(?<month>0[1-9]|1[0-2])(?<day>[0-3]\d)` +
  String
    .raw`|[-_./ 年](?<month>0?[1-9]|1[0-2])(?:(?:[-_ ]?${MONTH_NAME}|月)?/|[-_. 月]|(?<=\d\d)(?=\d\d))${DAY})`;
const NAMED_DATE = String.raw`(?<!\d)(?:${YEAR}[-_./ ]?${NAMED_MONTH}[-_./ ]?${DAY}` +
  String.raw`|(?:${DAY}(?:st|nd|rd|th)?[-_./ ]{0,2}${NAMED_MONTH}` +
  String.raw`|${NAMED_MONTH}[-_./ ]?${DAY}(?:st|nd|rd|th)?)[-_./ ,]{0,2}${YEAR})`;
const numbers = (last: string): string =>
  String.raw`(?<!\d|\d{4}[-_./ ])(?:(?<first>\d\d?)(?<mark>[-_./ ])(?<middle>\d\d?)\k<mark>` +
  String.raw`|(?<first>\d\d)(?<middle>\d\d))(?<last>${last})`;

// rotter gives hundredths after a dash. A negative offset must be a real one, not a serial number or an end time.
const AFTER_SECONDS = String.raw`(?:[.,](?<fraction>\d{1,6})|(?<=-\d\d)-(?<fraction>\d\d)$)?` +
  String.raw`(?<westOffset>-(?:0[1-9]|1[01]):?[03]0(?=$|_))?`;
/** In `13.00-14.00`, the 14 is not seconds. */
const NOT_AN_END = String.raw`(?!(?<!-\d\d)-\d\d[.:h_]\d\d)`;
const HALF = String.raw`[ap]\.?m(?![a-z])\.?`;
/** In `13-00_48kHz` and `1300_30min`, the last number is no part of the time. */
const NOT_A_RATE = String.raw`(?![-_. ]\d\d(?:khz|kbps|k?bit|k(?![a-z])))`;
const NOT_A_LENGTH = String.raw`(?![-_. ]\d\dmin)`;
const ZONE = String.raw`(?:[-_. ]?[(\[]?(?:(?:UTC|GMT)?(?<offset>\+[01]\d[-_:]?[034][05])` +
  String.raw`|(?<=T[-_.:\d]{4,12})(?<offset>\+[01]\d)|(?<=\d\d.\d\d.\d\d )(?<offset>-(?:0[1-9]|1[01])[03]0)` +
  String
    .raw`|(?:UTC|GMT)(?<offset>[-+]\d\d?(?::?\d\d)?)|(?<zone>[a-z]{2,3}T|UTC|MSK|MES?Z|WIB|WITA))|(?<offset>Z))(?![a-z\d])\)?`;
/** In `1.00-2.00 PM`, only the end says which half of the day it is. */
const END_WITH_HALF = String
  .raw` ?[-~] ?(?<endHour>1[0-2]|0?[1-9])(?:[.:_]?[0-5]\d)?[_ ]?(?<endHalf>${HALF})`;
const TIME = String.raw`(?:(?<earlyHalf>[ap]m|午[前後])[-_ ]?)?` +
  String.raw`(?<hour>\d\d|(?<!\d)\d(?=[-_.:h]\d\d|時|[-_ ]?${HALF})|(?<=/)\d$)` +
  String
    .raw`(?:${NOT_A_RATE}[-_.:/ h時]?(?<minute>\d\d|\d(?=分))(?:${NOT_AN_END}${NOT_A_RATE}${NOT_A_LENGTH}` +
  String.raw`[-_.: m分]?(?<second>\d\d|\d(?=秒))${AFTER_SECONDS})?)?(?!\d)[時分秒]?` +
  String.raw`(?:[-_ ]{0,2}[(\[]?(?<half>${HALF}|(?<=\d)[ap]$)|(?=${END_WITH_HALF})|)(?:${ZONE})?`;
const WEEKDAY = String
  .raw`[-_ ,]{0,2}\(?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[月火水木金土日](?:曜日?)?)\)?`;
const END_TIME = String.raw`(?: ?[-~〜] ?|[-_ ]to[-_ ])\d\d?[.:h_]?\d\d(?:[.:_]?\d\d)?(?:[-_ ]?${HALF})?`;

/** Finds a date that is followed by a time: in the file's name if it is there, else in the whole path. */
function finder(date: string): (text: string, isPath: boolean) => RegExpExecArray | null {
  const inOrder = new RegExp(String.raw`${date}日?(?:${WEEKDAY})?(?:[-_./ T@,]{0,3}| at )${TIME}`, "di");
  // The date in folders, and the time at the end of a name with a prefix: `2015/01/01/air-1200.mp3`.
  const timeLast = new RegExp(
    String.raw`${date}日?(?:${WEEKDAY})?/(?:[^/]*/)?[^/]*?(?<![\da-z])${TIME}(?:${END_TIME})?$`,
    "di",
  );
  return (text, isPath) => {
    const [early, late] = [inOrder.exec(text), isPath ? timeLast.exec(text) : null];
    // A name may repeat the hour of its folder: `2015/01/01/12/1230.mp3`.
    return !early || (late?.groups?.minute && late.groups.hour === early.groups!.hour) ? late : early;
  };
}

const findNumbered = finder(NUMBERED_DATE);
const findNamed = finder(NAMED_DATE);
const findYearLast = finder(numbers(String.raw`(?:19|20)\d\d`));
const findShortYear = finder(numbers(String.raw`\d\d`));
const CLOCK = String.raw`(?<hour>\d\d)(?=h|[-.:]\d\d[-.:])[-.:h](?<minute>\d\d)(?:[-.:m](?<second>\d\d))?`;
/** The time before the date, or before the year as C's ctime has it. Nothing else in the name may be a number. */
const TIME_FIRST = new RegExp(
  String.raw`^\D*(?:${CLOCK}[_ ]+(?:${NUMBERED_DATE}|${numbers(String.raw`(?:19|20)\d\d`)})` +
    String.raw`|${NAMED_MONTH}[-_ ]+${DAY}[_ ]${CLOCK}[_ ]${YEAR})\D*$`,
  "di",
);
const UNIX_TIME = /(?<![\d.])(?<epoch>1\d{9})(?:\.|(?=\d{3}(?!\d)|\d{6}(?!\d))|(?!\d))(?<fraction>\d{1,6})?/d;

function inOrders(match: RegExpExecArray | null, orders: readonly Order[]): Form[] {
  if (!match) return [];
  const { mark = "", last } = match.groups!;
  return orders.map((order) => ({ match, order, shape: `${mark}${last.length}` }));
}

function formsIn(text: string, isPath: boolean): Form[] {
  const timeFirst = TIME_FIRST.exec(text);
  if (timeFirst?.groups?.year) return [{ match: timeFirst }];
  if (timeFirst) return inOrders(timeFirst, ["day first", "month first"]);
  const numbered = findNumbered(text, isPath);
  // Only a run of 10 or 12 digits can also be a date with a short year.
  if (numbered?.groups?.second && !/(?<!\d)\d{12}(?!\d)/.test(text)) return [{ match: numbered }];
  const named = findNamed(text, isPath);
  const yearLast = findYearLast(text, isPath);
  // In `03-25-2015-09-15-30`, the part from the year on looks like a date and an hour.
  const ownsYear = (at?: [number, number]): boolean => !numbered || at?.[0] === numbered.index;
  if (named && ownsYear(named.indices!.groups!.year)) return [{ match: named }];
  if (yearLast && ownsYear(yearLast.indices!.groups!.last)) {
    const [low, high] = [+yearLast.groups!.first, +yearLast.groups!.middle].sort((a, b) => a - b);
    if (low >= 1 && low <= 12 && high <= 31) return inOrders(yearLast, ["day first", "month first"]);
  }
  const shortYear = findShortYear(text, isPath);
  const short = shortYear?.groups?.minute
    ? inOrders(shortYear, ["year first", "day first", "month first"])
    : [];
  const shape = short.at(0)?.shape;
  if (numbered) {
    const isOneRun = shortYear?.index === numbered.index && /^\d{10}(\d\d)?(?!\d)/.test(numbered[0]);
    return isOneRun ? [{ match: numbered, shape }, ...short] : [{ match: numbered }];
  }
  const unix = UNIX_TIME.exec(text);
  return [...short, ...unix ? [{ match: unix, shape }] : []];
}

/** In `2015/03/2015-03-25/`, the outer folders only repeat the date, and its `20` is no day. */
const OUTER_FOLDERS = /(?<=^|\/)(\d{4})(?:\/\1)?(?:[-_./]?\d\d?)?\/(?=\1[-_.]?\d\d[-_.]?\d\d\/)/;

/** Every way to read a path as a date and a time. Some may give a day that does not exist. */
export function formsOf(path: string): Form[] {
  const text = path.slice(0, path.lastIndexOf(".")).normalize("NFKC");
  const name = text.slice(text.lastIndexOf("/") + 1);
  const inName = formsIn(name, false);
  if (name === text || inName.some(({ match }) => match.groups!.year || match.groups!.last?.length === 4)) {
    return inName;
  }
  // A whole date in the folders is surer than a bare number in the name.
  const inPath = formsIn(text.replace(OUTER_FOLDERS, ""), true);
  return inPath.length > 0 ? inPath : inName;
}

const NUMBER_GROUPS = ["first", "middle", "last"];

function partName({ match, order }: Form, group: string): string {
  const part = order && NUMBER_GROUPS.includes(group) ? ORDERS[order][NUMBER_GROUPS.indexOf(group)] : group;
  if (part === "year" && match.groups![group].length <= 2) return "shortYear";
  return part === "earlyHalf" ? "half" : part === "westOffset" ? "offset" : part;
}

/** The parts of the time, under the names that a pattern gives them. */
export function partsOf(form: Form): NameParts {
  const found = Object.entries(form.match.groups!).filter(([, text]) => text !== undefined);
  const { endHour, endHalf, ...parts } = Object.fromEntries(
    found.map(([group, text]) => [partName(form, group), text]),
  );
  if (!endHalf || parts.half || +parts.hour > 12) return parts;
  const isSameHalf = +parts.hour % 12 <= +endHour % 12;
  // AM may be the band, and so is never made into PM.
  return /p/i.test(endHalf) ? { ...parts, half: isSameHalf ? "pm" : "am" } : parts;
}

const CODES: Readonly<Record<string, string>> = {
  year: "%Y",
  shortYear: "%y",
  month: "%m",
  monthName: "%B",
  day: "%d",
  hour: "%H",
  minute: "%M",
  second: "%S",
  fraction: "%f",
  epoch: "%s",
  half: "%p",
  offset: "%z",
};

/** A `pattern` setting that reads the path in this form, and others like it. */
export function patternOf(form: Form): string {
  const { input, index, indices } = form.match;
  const between = (text: string): string =>
    text.replace(/[^/]+/g, (run) => /^[-_.:, Th]{1,3}$/.test(run) ? run : "*");
  let [pattern, at] = ["", input.lastIndexOf("/", index) + 1];
  const found = Object.entries(indices!.groups!).filter(([group, range]) =>
    range && partName(form, group) in CODES
  );
  for (const [group, [from, to]] of found.sort((a, b) => a[1][0] - b[1][0])) {
    const part = partName(form, group);
    pattern += between(input.slice(at, from)) + (part === "hour" && partsOf(form).half ? "%I" : CODES[part]);
    at = to;
  }
  return pattern + between(input.slice(at));
}
