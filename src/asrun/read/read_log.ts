// One log file, from its bytes to its entries. Pure: no files, no clock.
import { AircheckError } from "../../base/errors.ts";
import { type Calendar, dateOfWall, type IsoDate } from "../../time/broadcast_day.ts";
import { wallAt } from "../../time/zone.ts";
import { possibleOrders } from "./date_order.ts";
import { type DateOrder, findDates } from "./date_text.ts";
import type { Bytes } from "./decode.ts";
import { isKeptLog, readKeptLog } from "../kept/format.ts";
import type { Entry, FileProblem, Reading, Summary } from "../entry.ts";
import {
  chooseFileDate,
  dateOnLine,
  type FileDate,
  findTitleDate,
  settleOrder,
  type TitleDate,
} from "./file_date.ts";
import { settleHalfDays } from "./half_days.ts";
import { MAX_TITLE_ROWS } from "./headings.ts";
import { findTitles, type Item, readItems, type WrittenDate } from "./items.ts";
import { findLayout, type Layout } from "./layout.ts";
import { type OpenLog, openLog } from "./open_log.ts";
import { mayBeStop, pairStops } from "./stop_rows.ts";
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

/** More rows than this are no mere title and headings. */
const MAX_EMPTY_ROWS = 6;
const BATCH_ITEMS = 1000;
const MAX_BATCH_ITEMS = 30_000;
const SAYS_UTC =
  /(?<![a-zA-Z])(?:utc|gmt)(?![a-z])|(?<![A-Z])(?:Utc|Gmt)(?![a-z])|(?<![A-Z])(?:UTC|GMT)(?![A-Z]{2})/;
const CUT_DAY_DOUBT =
  "One date has over 30,000 rows, too many to tell by their order which day the small hours are on. " +
  'Set day to "calendar" or "broadcast" to decide it.';

/** What there is to say of a file that could not be read. */
export function refusal(error: AircheckError, name?: NameDate): Summary {
  const { line, days = [], level = "error" } = error.details as Partial<FileProblem & Summary>;
  const problem = {
    level,
    message: error.message,
    line,
    needsSetting: error.kind === "invalid",
  } as const;
  return {
    problems: [problem],
    days: [...new Set([...days, ...name?.candidates ?? []])],
    how: {},
  };
}

function note(message: string): FileProblem {
  return { level: "note", message, needsSetting: true };
}

function describeLayout(
  { table, start, end, length, status }: Layout,
  encoding: string,
): Record<string, string> {
  return {
    encoding,
    shape: table.shape,
    start: formatPlace(start.column.place),
    ...end && { end: formatPlace(end.column.place) },
    ...length?.unit && { length: formatPlace(length.profile.column.place), length_unit: length.unit },
    ...status.place && { status: formatPlace(status.place) },
  };
}

function withoutTimes({ lines, table, warnings }: OpenLog, { name }: FileFacts): Summary {
  // A day's file is often made with only its title and headings, and other files may share the folder.
  const hasNumber = (line: string): boolean =>
    /\d/.test(findDates(line, false).reduce((rest, { text }) => rest.replace(text, ""), line));
  const isEmpty = table.rows.length <= MAX_EMPTY_ROWS &&
    !hasNumber(plainText(lines.findLast(hasWords) ?? ""));
  const message =
    "No time was found in it. Set start to where it stands, or leave the file out with patterns.";
  const problems = isEmpty ? [] : [{ level: name ? "error" : "note", message, needsSetting: true } as const];
  return { problems: [...problems, ...warnings.values()], days: name?.candidates ?? [], how: {} };
}

/** Items in runs that fit in memory. A run ends with a day, since a day's rows are judged together. */
function* inBatches(items: Iterable<Item>): Generator<Item[]> {
  const batch: Item[] = [];
  for (const item of items) {
    const isBreak = batch.length >= BATCH_ITEMS && item.date !== batch.at(-1)!.date && !mayBeStop(item);
    if (isBreak || batch.length >= MAX_BATCH_ITEMS) yield batch.splice(0);
    batch.push(item);
  }
  if (batch.length > 0) yield batch;
}

function datesOf(items: Iterable<Item>): WrittenDate[] {
  const dates = new Map<string, WrittenDate>();
  for (const { date } of items) if (date && !dates.has(date.text)) dates.set(date.text, date);
  return [...dates.values()];
}

/** The order of a file's dates, and the date of rows that have none. */
function settleDates(
  written: readonly WrittenDate[],
  hasRowDates: boolean,
  title: TitleDate | undefined,
  { log, name, modifiedMs, today }: FileFacts,
  timeZone: string,
): FileDate & { order: DateOrder } {
  const evidence = {
    order: log.date_order,
    today,
    near: [name?.date, dateOfWall(wallAt(modifiedMs, timeZone))],
  };
  const order = settleOrder(
    hasRowDates || !title || written.length === 0 ? written : [title, ...written],
    evidence,
  );
  const firstDate = written.find(({ readings }) => readings[order])?.readings[order];
  if (hasRowDates && firstDate) return { order, date: firstDate, place: "in each row" };
  return {
    order,
    ...chooseFileDate(log.date?.line ? undefined : name, title, { ...evidence, ...firstDate && { order } }),
  };
}

function* readOpened(opened: OpenLog, facts: FileFacts): Generator<readonly Entry[], Summary> {
  const { log, calendar, name, modifiedMs } = facts;
  const { table, lines, encoding } = opened;
  const layout = findLayout(table, encoding, log, name?.date);
  const titles = layout ? findTitles(layout) : table.rows;
  if (!layout || titles.length === table.rows.length) return withoutTimes(opened, facts);
  const titleDate = findTitleDate(titles.slice(0, MAX_TITLE_ROWS), log.two_digit_year);
  const title = log.date?.line ? dateOnLine(lines, table, encoding, log) : log.date ? undefined : titleDate;
  const timeZone = log.timezone ??
    (SAYS_UTC.test(layout.start.heading ?? "") ? "UTC" : calendar.timeZone);
  const allItems = (): Iterable<Item> => readItems(layout, titles, titleDate?.line);
  const doubts = new Set(layout.doubts);
  const hasOffsets = layout.start.times.some((time) => time?.offsetMs !== undefined);
  if (opened.zone && opened.zone !== timeZone && !log.timezone && !hasOffsets) {
    doubts.add(
      `The file names the zone ${opened.zone}, but its times are read in ${timeZone}. Set timezone to decide it.`,
    );
  }
  const days = new Set<IsoDate>();
  let dates: ReturnType<typeof settleDates> | undefined;

  for (const batch of inBatches(allItems())) {
    if (!dates) {
      // The first days of a large file may leave open an order that later ones show.
      const first = datesOf(batch);
      const isOpen = batch.length >= BATCH_ITEMS && !log.date_order &&
        possibleOrders(first.map(({ readings }) => readings), { today: facts.today }).length > 1;
      const hasRowDates = first.length > 0 && !batch.some(({ isDateOfSection }) => isDateOfSection);
      dates = settleDates(
        isOpen ? datesOf(allItems()) : first,
        hasRowDates,
        title,
        facts,
        timeZone,
      );
    }
    const paired = log.status === false ? { items: batch } : pairStops(batch);
    const clocked = settleHalfDays(paired.items, layout.start, log.clock_hours);
    const { entries, assumed } = placeItems(clocked.items, {
      calendar,
      timeZone,
      order: dates.order,
      date: dates.date,
      day: log.day,
      hasBroadcastDates: /放送日$|編成日|broadcast|log ?da/i.test(layout.date?.heading ?? ""),
      modifiedMs,
    });
    const dayDoubt = assumed &&
      `By the order of the rows, a time before day_start is taken to be at the ${
        assumed === "calendar" ? "start" : "end"
      } of the log's date. Set day to "calendar" or "broadcast" to decide it.`;
    const isCutDay = batch.length >= MAX_BATCH_ITEMS && !log.day && layout.start.form !== "dated";
    for (const doubt of [dates.doubt, paired.doubt, clocked.doubt, dayDoubt, isCutDay && CUT_DAY_DOUBT]) {
      if (doubt) doubts.add(doubt);
    }
    for (const { date } of entries) days.add(date);
    yield entries;
  }
  if (!dates) return withoutTimes(opened, facts);
  const said = [...opened.doubts, ...doubts, layout.status.doubt()].filter((one) => one !== undefined);
  return {
    problems: [...said.map(note), ...opened.warnings.values()],
    days: [...days.union(new Set(dates.otherDates))],
    how: { ...describeLayout(layout, encoding), date: dates.place },
  };
}

/**
 * Reads a log, and gives its entries a run at a time, so that a large one takes little memory. What cannot be read,
 * or only with a setting, is among its problems and is not thrown.
 */
export function* readLog(bytes: Bytes, facts: FileFacts): Reading {
  try {
    if (isKeptLog(bytes)) return yield* readKeptLog(bytes, facts.calendar);
    return yield* readOpened(openLog(bytes, facts), facts);
  } catch (error) {
    if (error instanceof AircheckError) return refusal(error, facts.name);
    throw error;
  }
}
