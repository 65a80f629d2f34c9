// Dates among the columns, and dates that only look as if they were.
import type { IsoDate } from "../../time/broadcast_day.ts";
import { daysApart } from "./date_order.ts";
import { readDate, readSerialDate } from "./date_text.ts";
import { type Profile, shareOf } from "./profile.ts";
import type { Table } from "./table.ts";
import { readTime } from "./time_text.ts";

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

/** The columns that could be each row's date, the likeliest first. */
export function findDateColumns(profiles: readonly Profile[], nameDate?: IsoDate): Profile[] {
  return profiles.filter((one) => isDateColumn(one, nameDate) && standsBesideTimes(one, profiles))
    .sort((a, b) => Number(!!b.role) - Number(!!a.role) || b.rank - a.rank);
}

/** The first row under a date that could pass for a time: six digits alone at the top, or on the line set by hand. */
export function rowUnderDate({ rows, columns }: Table, line: number = 0): number {
  const [first = "", second = ""] = rows.slice(0, 2).map(({ plain }) => plain.trim());
  if (/^\d{6}$/.test(first) && second.length > 6 && Object.keys(readDate(first)!).length > 0) return 1;
  const index = rows.findIndex((row) => row.line === line);
  const isRow = index >= 0 && index + 1 < rows.length && columns.some((column) => {
    const [own, next] = [index, index + 1].map((at) => column.cell(rows[at])?.value ?? "");
    return own.length === next.length && readTime(own) && readTime(next);
  });
  return isRow ? 0 : index + 1;
}
