// From rows to items: each row that has a time, with the rows that continue it.
import { HOUR_MS } from "../../time/span.ts";
import { type DateReadings, findDates, readDate, readSerialDate } from "./date_text.ts";
import { isFooter, isTotalRow } from "./footers.ts";
import type { Layout } from "./layout.ts";
import { readLength } from "./length_text.ts";
import { type Profile, stepMs } from "./profile.ts";
import { verdictOf } from "./status_words.ts";
import { type Cell, type Row, textWithout } from "./table.ts";
import { type LogTime, readTime } from "./time_text.ts";

/** A date as it is written, and where. */
export interface WrittenDate {
  readonly text: string;
  readonly readings: DateReadings;
  readonly line: number;
}

/** An entry whose times are still readings of the clock. */
export interface Item {
  readonly line: number;
  readonly start?: LogTime;
  readonly end?: LogTime;
  readonly lengthMs?: number;
  /** Its own date, or the last one above it. */
  readonly date?: WrittenDate;
  /** `date` comes from a line that heads a day's rows. */
  readonly isDateOfSection: boolean;
  readonly lines: string[];
  readonly problem?: string;
  readonly aired?: false;
}

/** What a spreadsheet saves for a cell that is too narrow or has gone wrong. */
const SPREADSHEET_ERROR = /^#(?:#+|N\/A|[\p{Lu}/0]+[!?])$/u;
/** Dashes, or nothing, say that a value is unknown. Anything else was meant as one. */
const MEANT = /[\p{L}\p{N}#]/u;

/** How many rows may continue one item. */
const MAX_LINES = 1000;
const NO_TIME = "The row has no time of airing.";

/** A line with its numbers blanked, by which the next page's title is known again. */
function shapeOf({ plain }: Row): string {
  const weekday = /\b(?:mon|tues|wednes|thurs|fri|satur|sun)day\b|\([日月火水木金土]\)/g;
  return plain.toLowerCase().replace(weekday, "").replace(/\d+/g, "0").replace(/ +/g, " ").trim();
}

/** The date of a line that heads a day's rows: the title again, or a date alone that is not in some column. */
function sectionDate(row: Row, isTitle: boolean): WrittenDate | undefined {
  const [found] = findDates(row.plain, false);
  if (!found) return undefined;
  const isAlone =
    row.plain.replace(found.text, "").replace(/date|datum|day|日付|放送日|[^\p{L}\p{N}]/giu, "") === "";
  const isIndented = /^ +$/.test(row.plain.slice(0, found.index));
  return isTitle || (isAlone && !isIndented) ? { ...found, line: row.line } : undefined;
}

function dateInCell(text: string): DateReadings | undefined {
  const readings = /^\d{5}$/.test(text)
    ? readSerialDate(+text)
    : readDate(text.replace(/[T ]0?0:00(:00)?$/, ""));
  return readings ?? (/\d/.test(text) ? {} : undefined);
}

/** A row's cells, read. */
interface Values extends Pick<Item, "start" | "end" | "lengthMs" | "problem" | "aired"> {
  readonly cells: readonly (Cell | undefined)[];
  readonly dateText?: string;
  /** The row is an item, be its time possible or not. */
  readonly isItem: boolean;
}

function isFarFromPlan(start: LogTime, row: Row, planned?: Profile): boolean {
  const time = planned && readTime(planned.column.cell(row)?.value ?? "", planned.digits);
  return !!time && Math.abs(stepMs(time.ms, start.ms)) > HOUR_MS;
}

function readValues(layout: Layout, row: Row, isFirst: boolean): Values {
  const { length, planned } = layout;
  const cells = [layout.start, layout.end, length?.unit && length.profile, layout.date].map((one) =>
    one?.column.cell(row)
  );
  const [startText = "", endText = "", lengthText = "", dateText] = cells.map((cell) => cell?.value);
  const start = readTime(startText, layout.start.digits);
  if (!start) {
    const isTitle = isFirst && /\p{L}{3}|\d [^\d]/u.test(startText);
    const isBroken = /^[^\p{L}\p{N}]?\d|^\w\w?:\w\w/u.test(startText) && !isTitle &&
      !/^\D?\d+[-/年]\d+[-/月]\d+\D*$/.test(startText);
    if (verdictOf(startText) === "skipped" && row.plain.trim() !== startText) {
      return { cells: cells.with(0, undefined), dateText, isItem: true, problem: NO_TIME, aired: false };
    }
    // With words for a time and a length of its own, it is no title and continues nothing.
    const isSpoilt = /\p{L}/u.test(startText) && /^\d*:\d\d/.test(lengthText) && layout.firstRow > 0;
    if (isBroken || isSpoilt || SPREADSHEET_ERROR.test(startText)) {
      return { cells, dateText, isItem: true, problem: `${startText} is not a possible time.` };
    }
    const isItem = !!readTime(planned?.column.cell(row)?.value ?? "", planned?.digits) ||
      (!isTitle && layout.status.isSkipped(row));
    return { cells, dateText, isItem, problem: NO_TIME, aired: false };
  }
  const aired = layout.status.isSkipped(row, true) ? false : undefined;
  // Some systems fill the time of what never aired with zeros.
  if (start.ms === 0 && !start.date && (aired === false || isFarFromPlan(start, row, planned))) {
    return { cells, dateText, isItem: true, problem: NO_TIME, aired: false };
  }
  const end = readTime(endText, layout.end?.digits);
  const lengthMs = length?.unit && readLength(lengthText, length.unit);
  let problem;
  if (!end && MEANT.test(endText)) problem = `The end, ${endText}, is not a possible time.`;
  else if (!end && lengthMs === undefined && MEANT.test(lengthText)) {
    problem = `${lengthText} is not a possible length.`;
  }
  // Above rows that have no dates, a date and time is when the file was made.
  const isStamp = isFirst && !!start.date && layout.start.form !== "dated";
  return { cells, dateText, isItem: !isStamp, start, end, lengthMs, problem, aired };
}

/** The rows above a log's first item. */
export function findTitles(layout: Layout): readonly Row[] {
  const { rows } = layout.table;
  let first = layout.firstRow;
  while (first < rows.length && !readValues(layout, rows[first], true).isItem) first++;
  return rows.slice(0, first);
}

/** The items of a log, one by one. `dateLine` is the one of its `titles` that gives the date. */
export function* readItems(layout: Layout, titles: readonly Row[], dateLine?: number): Generator<Item> {
  const { table } = layout;
  const titleShapes = new Set(titles.map(shapeOf));
  const [dateShape] = titles.filter(({ line }) => line === dateLine).map(shapeOf);
  const hasRowDates = layout.start.form === "dated" || !!layout.date;
  const hasEnds = !!(layout.end ?? layout.length?.unit);
  let last: Item | undefined;
  let date: WrittenDate | undefined;
  /** It reads like a total, but is an airing if the next row follows it in time. */
  let doubtful: Item | undefined;

  for (const row of [table.rows.slice(titles.length), table.laterRows()].values().flatMap((rows) => rows)) {
    const { cells, dateText, isItem, start, end, lengthMs, problem, aired } = readValues(layout, row, false);
    const section = start ? undefined : sectionDate(row, shapeOf(row) === dateShape);
    if (section && !(isItem && hasRowDates)) {
      if (!hasRowDates) date = section;
    } else if (isItem) {
      const lines = [textWithout(table, row, cells)].filter(Boolean);
      const isInOrder = !!start && (!!start.date || start.ms >= (last?.start?.ms ?? 0));
      const isCount = layout.start.form !== "bare" && /^\d{1,4}$/.test(cells[0]?.value ?? "");
      const fitsIn = !isCount && (hasEnds ? !!end || lengthMs !== undefined : isInOrder);
      const isStray = hasEnds && !fitsIn && !!start && !isInOrder;
      const isTotal = !(fitsIn && isInOrder && hasEnds) && isTotalRow(lines[0] ?? "", fitsIn, isStray);
      if ((isTotal && (hasEnds || !fitsIn)) || (!start && isFooter(row.plain))) continue;
      const text = start?.date?.text ?? dateText;
      const readings = text && text !== date?.text ? start?.date?.readings ?? dateInCell(text) : undefined;
      if (readings) date = { text: text!, readings, line: row.line };
      const isDateOfSection = !!date && !hasRowDates && !start?.date;
      if (doubtful && !isTotal && start && start.ms >= doubtful.start!.ms) {
        if (last) yield last;
        last = doubtful;
      }
      const item = { line: row.line, start, end, lengthMs, date, isDateOfSection, lines, problem, aired };
      doubtful = isTotal ? item : undefined;
      if (isTotal) continue;
      if (last) yield last;
      last = item;
    } else if (
      last && last.lines.length < MAX_LINES && !titleShapes.has(shapeOf(row)) && !isFooter(row.plain)
    ) {
      // Dashes where the time would be say nothing, but words there do.
      const text = textWithout(table, row, [
        /\p{L}/u.test(cells[0]?.value ?? "") ? undefined : cells[0],
        cells[3],
      ]);
      if (text !== "") last.lines.push(text);
    }
  }
  if (last) yield last;
}
