import { parseOffset } from "../../time/parse.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import { wallOfDate } from "../../time/zone.ts";
import { type Form, formsOf, partsOf, patternOf } from "./name_forms.ts";
import { MONTH_NAMES, type NameParts } from "./name_pattern.ts";
import { instantInZone } from "./zone_words.ts";

/** The endings of the files that only ffmpeg can read. */
export const DECODED_ENDING = /\.(?:aac|adts|m4a|mp4|ogg|oga|opus|flac)$/i;
const READABLE = /\.(?:mp3|mp2|mpa|mpga|wav|wave|bwf|rf64)$/i;
const OTHER_AUDIO = /\.(?:wma|aiff?|au|caf|w64|ts)$/i;

/** When a recording starts, or why the file is not one. */
export type NameReading = { readonly timeMs: number } | { readonly reason: string };

/** One time that a name may mean. */
interface Meaning {
  readonly timeMs: number;
  /** What this meaning assumes about the program that wrote the name, such as that the day comes first. */
  readonly assumes: readonly string[];
  /** This meaning is used unless another name rules it out. */
  readonly isUsual: boolean;
  readonly form?: Form;
}

/** What a name says by itself. */
export interface ParsedName {
  readonly meanings: readonly Meaning[];
  /** The assumptions that this name proves wrong, for the names around it too. */
  readonly rulesOut: readonly string[];
  /** Why there is no meaning. */
  readonly reason?: string;
}

const OWN_NAME =
  /^(?<year>20\d\d)(?<month>\d\d)(?<day>\d\d)(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)\.\w+$/;
/** The word need not follow the time: `UTC_2015-03-04_04-00`, `2015-03-04_0400-0500_UTC`. */
const SAYS_UTC = /(?<![a-z])UTC(?![a-z]| ?\+|-\d\d?(?:[_ /)]|\.[a-z]))/i;
const NO_SUCH_TIME = "the date or time in its name does not exist";
const AM_IS_BAND = "AM is the band";
const AM_IS_MORNING = "AM is the morning";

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
  const { hour = 0, minute = 0, second = 0, half, offset, zone = "" } = parts;
  const dayMs = wallOfDay(parts);
  if (dayMs === undefined || +hour > 47 || +minute > 59 || +second > 59) return undefined;
  if (offset && !/^([a-z]+|[-+](1\d|0?\d)([-_:]?[0-5]\d)?)$/i.test(offset)) return undefined;
  const hours = half && +hour >= 1 && +hour <= 12 ? +hour % 12 + (/p|後/i.test(half) ? 12 : 0) : +hour;
  const wallMs = dayMs + hours * HOUR_MS + +minute * MINUTE_MS + +second * SECOND_MS + fractionMs;
  return offset
    ? wallMs - parseOffset(offset.replace(/(?<=[-+])\d(:?\d\d)?$/, "0$&"))
    : instantInZone(wallMs, zone, timeZone);
}

function sure(timeMs: number, form?: Form): ParsedName {
  return { meanings: [{ timeMs, assumes: [], isUsual: true, form }], rulesOut: [] };
}

function refused(reason: string): ParsedName {
  return { meanings: [], rulesOut: [], reason };
}

function parseForms(forms: readonly Form[], timeZone: string): ParsedName {
  const meanings: Meaning[] = [];
  const rulesOut: string[] = [];
  for (const form of forms) {
    const parts = partsOf(form);
    const { hour = "", half = "", year } = parts;
    const assumes = form.shape ? [`${form.shape} ${form.order ?? (year ? "full year" : "Unix")}`] : [];
    const timeMs = timeOfParts(parts, timeZone);
    // A short year from 2019 to 2021 would read as a full year far from now.
    if (timeMs === undefined || (form.shape && year && !form.order && !year.startsWith("20"))) {
      rulesOut.push(...assumes);
      continue;
    }
    const isUsual = !form.order && !parts.epoch;
    const isAm = /^am?$/i.test(half);
    if (/^p/i.test(half)) rulesOut.push(AM_IS_BAND);
    else if (isAm && (+hour > 12 || +hour === 0)) rulesOut.push(AM_IS_MORNING);
    if (isAm && hour === "12") {
      const looksLikeBand = /\d{4}[-_]am|\da$/i.test(form.match[0]);
      const noonMs = timeOfParts({ ...parts, half: undefined }, timeZone)!;
      meanings.push(
        { timeMs, form, assumes: [...assumes, AM_IS_MORNING], isUsual: isUsual && !looksLikeBand },
        { timeMs: noonMs, form, assumes: [...assumes, AM_IS_BAND], isUsual: isUsual && looksLikeBand },
      );
    } else meanings.push({ timeMs, form, assumes, isUsual });
  }
  const [{ match, order, shape }] = forms;
  // A run of digits that starts like a full year, and is no date if read so.
  if (order && /^20\d{8}/.test(match[0]) && shape === "2") rulesOut.push(`${shape} full year`);
  if (meanings.length > 0) return { meanings, rulesOut };
  const { zone, ...parts } = partsOf(forms[0]);
  return refused(
    zone && timeOfParts(parts, timeZone) !== undefined
      ? `${zone} in its name can mean several time zones (the channel's timezone setting says which)`
      : NO_SUCH_TIME,
  );
}

/** Reads a file's path within its store. A `pattern` is tried first. */
export function parseName(path: string, timeZone: string, pattern?: RegExp): ParsedName {
  const name = path.slice(path.lastIndexOf("/") + 1);
  if (name.startsWith(".")) return refused("it is a hidden file");
  if (!READABLE.test(name) && !DECODED_ENDING.test(name)) {
    return refused(
      OTHER_AUDIO.test(name)
        ? "only MP3, MP2, WAV, AAC, M4A, Ogg, Opus and FLAC can be read"
        : "it is not an audio file",
    );
  }
  const match = pattern?.exec(path);
  if (match) {
    const timeMs = timeOfParts(match.groups!, timeZone);
    return timeMs === undefined ? refused(NO_SUCH_TIME) : sure(timeMs);
  }
  // Years of our own names are read at each start, so they skip the search through the forms.
  const own = OWN_NAME.exec(name);
  const ownMs = own ? timeOfParts(own.groups!, timeZone) : undefined;
  if (ownMs !== undefined) return sure(ownMs, { match: own! });
  const forms = formsOf(path);
  if (forms.length > 0) return parseForms(forms, SAYS_UTC.test(path) ? "UTC" : timeZone);
  return refused("its name gives no date and time (the channel's pattern setting can describe it)");
}

/** Picks a name's time, using what other names rule out, nearest names first. It never guesses between two dates. */
export function settleName(
  { meanings, reason }: ParsedName,
  ...ruledOut: ReadonlySet<string>[]
): NameReading {
  if (reason) return { reason };
  for (const wrong of ruledOut) {
    const left = meanings.filter(({ assumes }) => !assumes.some((each) => wrong.has(each)));
    if (left.length > 0) meanings = left;
  }
  // If only the meaning of AM is unclear, use its usual meaning.
  const dated = meanings.filter(({ assumes, isUsual }) => isUsual || !assumes.includes(AM_IS_BAND));
  const [first, ...others] = [meanings.filter(({ isUsual }) => isUsual), dated, meanings]
    .find((some) => some.length > 0)!;
  if (others.every(({ timeMs }) => timeMs === first.timeMs)) return { timeMs: first.timeMs };
  const patterns = new Set([first, ...others].map(({ form }) => `"${patternOf(form!)}"`));
  return {
    reason: `its date can be read in more than one way (set the channel's pattern to ${
      [...patterns].join(" or ")
    })`,
  };
}

/** The start time that a path gives by itself. */
export function readName(path: string, timeZone: string, pattern?: RegExp): NameReading {
  return settleName(parseName(path, timeZone, pattern));
}

/** Whether a path could be a recorder's: MP3, MP2 or WAV, and named with a numbered date, year first, or by `pattern`. */
export function isRecordersName(path: string, pattern?: RegExp): boolean {
  if (!READABLE.test(path)) return false;
  return !!pattern?.test(path) ||
    parseName(path, "UTC").meanings.some(({ form }) => form?.match.groups?.month);
}
