// Where the times stand in a log's rows: as set by hand, and otherwise as worked out.
import { AircheckError } from "../../errors.ts";
import type { IsoDate } from "../../time/broadcast_day.ts";
import { dateAtStart, readDate, readSerialDate } from "./date_text.ts";
import { daysApart } from "./date_order.ts";
import { findSeparator, readDelimited } from "./delimited.ts";
import { readFixedWidth } from "./fixed_width.ts";
import { findHeadingRow, MAX_TITLE_ROWS } from "./headings.ts";
import { chooseUnit, findLength, type LengthChoice } from "./lengths.ts";
import { columnAtPosition } from "./positions.ts";
import { type Profile, profileOf, shareOf } from "./profile.ts";
import type { LogSettings, Place } from "../settings.ts";
import { type Column, formatPlace, sampleIndexes, type Table } from "./table.ts";
import { findEnd, findStart, holdsTimes } from "./time_columns.ts";
import { readTime } from "./time_text.ts";

/** A table, and the part that its columns play. */
export interface Layout {
  readonly table: Table;
  /** The index of the first row under the headings. */
  readonly firstRow: number;
  readonly start: Profile;
  readonly end?: Profile;
  readonly length?: LengthChoice;
  /** A date of each row, apart from its time. */
  readonly date?: Profile;
  /** A scheduled time. A row that has one and no start did not air, and so continues nothing. */
  readonly planned?: Profile;
  readonly doubts: readonly string[];
}

/** No playout system writes such a line, and it would only be slow to search. */
const MAX_LINE_LENGTH = 4000;

function readTable(lines: readonly string[], encoding: string, { shape, start }: LogSettings): Table {
  const isByPosition = start && start.column === undefined;
  const found = shape ?? (isByPosition ? "fixed" : findSeparator(lines) ?? (start ? "comma" : "fixed"));
  const cut = lines.map((line) => line.slice(0, MAX_LINE_LENGTH));
  if (found !== "fixed") return readDelimited(cut, found);
  return readFixedWidth(cut, encoding);
}

function sameHeading(a: string | undefined, b: string): boolean {
  const [first, second] = [a ?? "", b].map((text) =>
    text.normalize("NFKC").toLowerCase().replace(/[\s_-]+/g, "")
  );
  return first === second;
}

/** The row and the column that a heading stands in. */
function findHeading(table: Table, heading: string): { index: number; column: Column } | undefined {
  for (let index = 0; index < Math.min(table.rows.length, MAX_TITLE_ROWS); index++) {
    const column = table.columns.find((column) => sameHeading(column.heading(index), heading));
    if (column) return { index, column };
  }
}

function columnAt(table: Table, key: string, place: Place, encoding: string, log: LogSettings): Column {
  const { column } = place;
  if (column === undefined) {
    const readDateText = (text: string): string | undefined => dateAtStart(text, log.two_digit_year)?.text;
    return columnAtPosition(table.rows, place, encoding, key === "date" ? readDateText : undefined);
  }
  const found = typeof column === "string"
    ? findHeading(table, column)?.column
    : table.columns.find(({ place }) => place.column === column);
  if (found) return found;
  throw new AircheckError(
    "invalid",
    `${key} is set to ${formatPlace({ column })}, but read as ${table.shape} the file has no such column. ` +
      `Check ${key} and shape.`,
  );
}

/** A column of the days of airing. Any other date, such as a contract's, is far from the one in the name. */
function isDateColumn({ values, role, form, heading }: Profile, nameDate?: IsoDate): boolean {
  if (form === "dated" || (role && role !== "date") || /end|終了/i.test(heading ?? "")) return false;
  const filled = values.filter((value) => value !== undefined);
  const dates = filled.map((value) =>
    Object.values((role && /^\d{5}$/.test(value) ? readSerialDate(+value) : readDate(value)) ?? {})
  );
  if (filled.length === 0 || shareOf(dates, (found) => found.length > 0) < 0.6) return false;
  if (role) return true;
  const distance = /\D/.test(filled[0]) ? 1 : 0;
  if (nameDate) return dates.flat().some((date) => daysApart(date, nameDate) <= distance);
  const isConstant = filled.length > 1 && new Set(filled).size <= filled.length / 2;
  return /^\d{6}$|^\d\d\.\d\d\.\d\d$/.test(filled[0]) ? isConstant : filled[0].length >= 8 || distance > 0;
}

/** Dates that head a day's rows line up too, but on lines of their own. */
function standsBesideTimes(dates: Profile, all: readonly Profile[]): boolean {
  return dates.values.some((value, at) => value && all.some((other) => other !== dates && other.times[at]));
}

/** The first row under a date that could pass for a time: six digits alone at the top, or on the line set by hand. */
function rowUnderDate({ rows, columns }: Table, line: number = 0): number {
  const [first = "", second = ""] = rows.slice(0, 2).map(({ plain }) => plain.trim());
  if (/^\d{6}$/.test(first) && second.length > 6 && Object.keys(readDate(first)!).length > 0) return 1;
  const index = rows.findIndex((row) => row.line === line);
  const isRow = index >= 0 && index + 1 < rows.length && columns.some((column) => {
    const [own, next] = [index, index + 1].map((at) => column.cell(at)?.value ?? "");
    return own.length === next.length && readTime(own) && readTime(next);
  });
  return isRow ? 0 : index + 1;
}

/** In a short file with no headings, a time in the title would pass for a column. */
function withoutTitleTimes(profiles: readonly Profile[]): Profile[] {
  return profiles.filter(({ heading, values, column }) =>
    heading || column.place.column || values.filter(Boolean).length > 1 ||
    !profiles.some((other) =>
      other.timesMs.length > 1 && other.times.findIndex(Boolean) > values.findIndex(Boolean)
    )
  );
}

/** Whether a column's cells are words of a sentence, as in "News at 10:00". */
function isInProse({ column, heading }: Profile, { rows }: Table, indexes: readonly number[]): boolean {
  const before = indexes.flatMap((index) => {
    const cell = column.cell(index);
    return cell ? [rows[index].plain.slice(0, cell.from).slice(-2)] : [];
  });
  return !heading && !column.place.column && shareOf(before, (text) => /\p{L} ?$/u.test(text)) > 0.5;
}

function isSameColumn(a: Profile, b: Profile, indexes: readonly number[]): boolean {
  return a.column === b.column || indexes.some((index) => {
    const [one, other] = [a.column.cell(index), b.column.cell(index)];
    return one && other && one.from < other.to && other.from < one.to;
  });
}

/** Works out a log's layout; undefined if it holds no time. It throws where only a setting can decide. */
export function findLayout(
  lines: readonly string[],
  encoding: string,
  log: LogSettings,
  nameDate?: IsoDate,
): Layout | undefined {
  const table = readTable(lines, encoding, log);
  const startHeading = typeof log.start?.column === "string"
    ? findHeading(table, log.start.column)
    : undefined;
  const headingRow = startHeading?.index ?? findHeadingRow(table);
  const firstRow = Math.max((headingRow ?? -1) + 1, rowUnderDate(table, log.date?.line));
  const indexes = sampleIndexes(table.rows.length, firstRow);
  if (!indexes.some((index) => /\d[\d:.時h]\d/.test(table.rows[index].plain))) return undefined;
  const profile = (column: Column): Profile =>
    profileOf(column, indexes, headingRow === undefined ? undefined : column.heading(headingRow));
  const all = withoutTitleTimes(table.columns.map(profile));

  let free = all;
  const take = <T extends Profile | undefined>(taken: T): T => {
    if (taken) free = free.filter((other) => !isSameColumn(other, taken, indexes));
    return taken;
  };
  const byHand = (key: string, place: Place | false | undefined): Profile | undefined => {
    const column = place ? columnAt(table, key, place, encoding, log) : undefined;
    return column && take(all.find((one) => one.column === column) ?? profile(column));
  };
  const [setStart, setEnd, setLength] = [
    byHand("start", log.start),
    byHand("end", log.end),
    byHand("length", log.length),
  ];
  const isDateInRows = !log.date?.name && !log.date?.line;
  const dateColumns = log.date
    ? []
    : free.filter((one) => isDateColumn(one, nameDate) && standsBesideTimes(one, all))
      .sort((a, b) => Number(!!b.role) - Number(!!a.role) || b.rank - a.rank).map(take);
  const date = isDateInRows ? byHand("date", log.date) ?? dateColumns[0] : undefined;

  const choice = setStart ? { start: setStart } : findStart(free);
  if (!choice) return undefined;
  const { start } = choice;
  const end = setEnd ??
    (log.end === false || setLength
      ? undefined
      : findEnd(free.includes(start) ? free : [start, ...free], start));
  take(start);
  take(end);
  const wantsLength = log.length !== false && log.end !== false && !setEnd;
  const found = setLength
    ? chooseUnit(setLength, start)
    : wantsLength
    ? findLength(free.filter((one) => !isInProse(one, table, indexes)), start)
    : undefined;
  const length = found && log.length_unit ? { profile: found.profile, unit: log.length_unit } : found;
  take(length?.profile);
  const planned = free.find((one) =>
    one.role !== "end" && one.role !== "other" && one.role !== "length" && holdsTimes(one) &&
    (one.role || one.form === start.form)
  );
  const doubts = [choice.doubt, end ? undefined : length?.doubt].filter((doubt) => doubt !== undefined);
  return { table, firstRow, start, end, length, date, planned, doubts };
}
