// One log file, from its bytes to its entries. Pure: no files, no clock.
import { AircheckError } from "../../base/errors.ts";
import { type Calendar, dateOfWall, type IsoDate } from "../../time/broadcast_day.ts";
import { wallAt } from "../../time/zone.ts";
import { findDates } from "./date_text.ts";
import { type Decoded, decodeLog } from "./decode.ts";
import type { Entry, ProblemLevel } from "../entry.ts";
import { chooseFileDate, dateOnLine, type FileDate, findTitleDate, settleOrder } from "./file_date.ts";
import { settleHalfDays } from "./half_days.ts";
import { readItems } from "./items.ts";
import { findLayout, type Layout } from "./layout.ts";
import { splitLines } from "./lines.ts";
import type { NameDate } from "./name_dates.ts";
import { placeItems } from "./place_items.ts";
import type { LogSettings } from "../settings.ts";
import { formatPlace, hasWords } from "./table.ts";
import { plainText } from "./time_text.ts";

/** What is known of a file before it is read. */
export interface FileFacts {
  readonly log: LogSettings;
  readonly calendar: Calendar;
  readonly name?: NameDate;
  readonly modifiedMs: number;
  readonly today: IsoDate;
}

/** Something wrong with a whole file, or assumed about it. */
export interface FileProblem {
  readonly level: ProblemLevel;
  readonly message: string;
  readonly line?: number;
  readonly needsSetting: boolean;
}

/** All that a file gave. */
export interface Reading {
  readonly entries: readonly Entry[];
  readonly problems: readonly FileProblem[];
  /** The broadcast days that it has or may have entries for. With none, its problems concern every day. */
  readonly days: readonly IsoDate[];
  /** How it was read, for people: each setting and the value that was used. */
  readonly how: Readonly<Record<string, string>>;
}

/** The reading of a file that could not be read. */
export function refusal(error: AircheckError, name?: NameDate): Reading {
  const { line, days = [] } = error.details as { line?: number; days?: IsoDate[] };
  const problem = {
    level: "error",
    message: error.message,
    line,
    needsSetting: error.kind === "invalid",
  } as const;
  return {
    entries: [],
    problems: [problem],
    days: [...new Set([...days, ...name?.candidates ?? []])],
    how: {},
  };
}

function note(message: string): FileProblem {
  return { level: "note", message, needsSetting: true };
}

function describeLayout({ table, start, end, length }: Layout, encoding: string): Record<string, string> {
  return {
    encoding,
    shape: table.shape,
    start: formatPlace(start.column.place),
    ...end && { end: formatPlace(end.column.place) },
    ...length?.unit && { length: formatPlace(length.profile.column.place), length_unit: length.unit },
  };
}

function withoutTimes(lines: readonly string[], { name }: FileFacts): Reading {
  // A day's file is often made with only its title and headings, and other files may share the folder.
  const last = plainText(lines.findLast(hasWords) ?? "");
  const isEmpty = !/\d/.test(findDates(last, false).reduce((rest, { text }) => rest.replace(text, ""), last));
  const message =
    "No time was found in it. Set start to where it stands, or leave the file out with patterns.";
  const problems = isEmpty ? [] : [{ level: name ? "error" : "note", message, needsSetting: true } as const];
  return { entries: [], problems, days: name?.candidates ?? [], how: {} };
}

function readDecoded({ text, encoding, doubt }: Decoded, facts: FileFacts): Reading {
  const { log, calendar, name, modifiedMs, today } = facts;
  const { lines, unfinished } = splitLines(text);
  const layout = findLayout(lines, encoding, log, name?.date);
  if (!layout) return withoutTimes(lines, facts);
  const { items, titles } = readItems(layout, (above) => findTitleDate(above, log.two_digit_year)?.line);
  if (items.length === 0) return withoutTimes(lines, facts);

  const timeZone = log.timezone ??
    (/\b(utc|gmt)\b|_utc/i.test(layout.start.heading ?? "") ? "UTC" : calendar.timeZone);
  const evidence = {
    order: log.date_order,
    today,
    near: [name?.date, dateOfWall(wallAt(modifiedMs, timeZone))],
  };
  const title = log.date?.line
    ? dateOnLine(lines, layout.table, encoding, log)
    : log.date
    ? undefined
    : findTitleDate(titles, log.two_digit_year);
  const written = [...new Set(items.flatMap(({ date }) => date ?? []))];
  const hasRowDates = written.length > 0 && !items.some(({ isDateOfSection }) => isDateOfSection);
  const order = settleOrder(
    hasRowDates || !title || written.length === 0 ? written : [title, ...written],
    evidence,
  );
  const firstDate = written.find(({ readings }) => readings[order])?.readings[order];
  const fileDate: FileDate = hasRowDates && firstDate
    ? { date: firstDate, place: "in each row" }
    : chooseFileDate(log.date?.line ? undefined : name, title, { ...evidence, ...firstDate && { order } });

  const clocked = settleHalfDays(items, layout.start, log.clock_hours);
  const { entries, assumed } = placeItems(clocked.items, {
    calendar,
    timeZone,
    order,
    date: fileDate.date,
    day: log.day,
    hasBroadcastDates: /放送日$|編成日|broadcast|log ?da/i.test(layout.date?.heading ?? ""),
    modifiedMs,
  });
  const dayDoubt = assumed &&
    `By the order of the rows, a time before day_start is taken to be at the ${
      assumed === "calendar" ? "start" : "end"
    } of the log's date. Set day to "calendar" or "broadcast" to decide it.`;
  const problems = [doubt, ...layout.doubts, fileDate.doubt, clocked.doubt, dayDoubt]
    .filter((one) => one !== undefined).map(note);
  if (unfinished) {
    const message = `The last line, ${unfinished}, is not finished, and is left out.`;
    problems.push({ level: "warning", message, line: lines.length + 1, needsSetting: false });
  }
  const days = [...entries.map(({ date }) => date), ...fileDate.otherDates ?? []];
  const how = { ...describeLayout(layout, encoding), date: fileDate.place };
  return { entries, problems, days: [...new Set(days)], how };
}

/** Reads a log. What cannot be read, or only with a setting, is among its problems and is not thrown. */
export function readLog(bytes: Uint8Array, facts: FileFacts): Reading {
  try {
    return readDecoded(decodeLog(bytes, facts.log.encoding), facts);
  } catch (error) {
    if (error instanceof AircheckError) return refusal(error, facts.name);
    throw error;
  }
}
