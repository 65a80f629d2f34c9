// Where the times stand in a log's rows: as set by hand, and otherwise as worked out.
import type { IsoDate } from "../../time/broadcast_day.ts";
import type { LogSettings } from "../settings.ts";
import { findDateColumns, rowUnderDate } from "./date_column.ts";
import { withoutFooters } from "./footers.ts";
import { findHeadingRow } from "./headings.ts";
import { chooseUnit, findLength, type LengthChoice } from "./lengths.ts";
import { type Profile, profileOf, shareOf } from "./profile.ts";
import { columnAt, findHeading } from "./set_columns.ts";
import { findStatus, type StatusReader } from "./status.ts";
import { type Column, type Row, sampleOf, type Table } from "./table.ts";
import { doubtOfEnd, findEnd, findStart, holdsTimes } from "./time_columns.ts";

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
  readonly status: StatusReader;
  readonly doubts: readonly string[];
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
function isInProse({ column, heading }: Profile, rows: readonly Row[]): boolean {
  const before = rows.flatMap((row) => {
    const cell = column.cell(row);
    return cell ? [row.plain.slice(0, cell.from).slice(-2)] : [];
  });
  return !heading && !column.place.column && shareOf(before, (text) => /\p{L} ?$/u.test(text)) > 0.5;
}

function isSameColumn(a: Profile, b: Profile, rows: readonly Row[]): boolean {
  return a.column === b.column || rows.some((row) => {
    const [one, other] = [a.column.cell(row), b.column.cell(row)];
    return one && other && one.from < other.to && other.from < one.to;
  });
}

/** A time that the start was chosen over, such as the scheduled one. */
function isRival(profile: Profile, start: Profile): boolean {
  return holdsTimes(profile) && (profile.role ? profile.role === "time" : profile.form === start.form);
}

/** Works out a log's layout; undefined if it holds no time. It throws where only a setting can decide. */
export function findLayout(
  table: Table,
  encoding: string,
  log: LogSettings,
  nameDate?: IsoDate,
): Layout | undefined {
  const startHeading = typeof log.start?.column === "string"
    ? findHeading(table, log.start.column)
    : undefined;
  const headingRow = startHeading?.index ?? findHeadingRow(table);
  const firstRow = Math.max((headingRow ?? -1) + 1, rowUnderDate(table, log.date?.line));
  const sample = withoutFooters(sampleOf(table.rows, firstRow));
  const headings = headingRow === undefined ? undefined : table.rows[headingRow];
  if (!sample.some(({ plain }) => /\d[\d:.時h]\d/.test(plain))) return undefined;
  const profile = (column: Column): Profile =>
    profileOf(column, sample, headings && column.heading(headings));
  const all = withoutTitleTimes(table.columns.map(profile));
  const besides = (...taken: (Profile | undefined)[]): Profile[] =>
    all.filter((one) => !taken.some((other) => other && isSameColumn(one, other, sample)));
  const byHand = (key: "start" | "end" | "length" | "date"): Profile | undefined => {
    const column = log[key] ? columnAt(table, key, log[key], encoding, log) : undefined;
    return column && (all.find((one) => one.column === column) ?? profile(column));
  };

  const [setStart, setEnd, setLength] = [byHand("start"), byHand("end"), byHand("length")];
  const dates = log.date?.name || log.date?.line
    ? []
    : log.date
    ? [byHand("date")]
    : findDateColumns(all, nameDate).filter((one) => besides(setStart, setEnd, setLength).includes(one));
  const choice = setStart ? { start: setStart } : findStart(besides(setEnd, setLength, ...dates));
  if (!choice) return undefined;
  const { start } = choice;
  const isEndOpen = log.end === undefined && !setLength;
  const others = besides(start, setLength, choice.planned, ...dates);
  const end = isEndOpen ? findEnd(others, start, (one) => all.indexOf(one) > all.indexOf(start)) : setEnd;
  const rest = besides(start, end, setLength, choice.planned, ...dates);
  const found = isEndOpen && log.length === undefined
    ? findLength(rest.filter((one) => !isInProse(one, sample)), start)
    : setLength && chooseUnit(setLength, start);
  const status = findStatus(table, sample, headings, encoding, log);
  const length = found && log.length_unit ? { profile: found.profile, unit: log.length_unit } : found;
  const planned = choice.planned ?? rest.find((one) => one !== length?.profile && isRival(one, start));
  const doubts = [choice.doubt, end ? (setStart ? undefined : doubtOfEnd(start, end)) : length?.doubt].filter(
    (doubt) => doubt !== undefined,
  );
  return { table, firstRow, start, end, length, date: dates[0], planned, status, doubts };
}
