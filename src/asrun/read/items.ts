// From rows to items: each row that has a time, with the rows that continue it.
import { type DateReadings, findDates, readDate, readSerialDate } from "./date_text.ts";
import type { Layout } from "./layout.ts";
import { readLength } from "./lengths.ts";
import { type Row, textWithout } from "./table.ts";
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
}

const FOOTER =
  /^\W*(?:page \d+(?: ?(?:of|\/) ?\d+)?|end of (?:report|log|file)|(?:grand )?totals?(?: \w+)? ?:? [\d:]+(?: \w+)?|以上|(?:合計|計) ?:? ?\d+ ?[件本]?)\W*$/i;

/** A line with its numbers blanked, by which the next page's title is known again. */
function shapeOf({ plain }: Row): string {
  return plain.toLowerCase().replace(
    /\b(?:mon|tues|wednes|thurs|fri|satur|sun)day\b|\([日月火水木金土]\)/g,
    "",
  )
    .replace(/\d+/g, "0").replace(/ +/g, " ").trim();
}

/** The date of a line that says nothing else, such as `Date: 2015-01-02`. */
function sectionDate(row: Row, isTitle: boolean): WrittenDate | undefined {
  const [found] = findDates(row.plain, false);
  const rest = found &&
    row.plain.replace(found.text, "").replace(/date|datum|day|日付|放送日|[^\p{L}\p{N}]/giu, "");
  return found && (isTitle || rest === "") ? { ...found, line: row.line } : undefined;
}

/** The items of a log, and the rows above the first. `titleDateLine` tells which of those gives the date. */
export function readItems(
  layout: Layout,
  titleDateLine: (titles: readonly Row[]) => number | undefined,
): { items: Item[]; titles: Row[] } {
  const { table: { rows }, start, end, length, planned } = layout;
  const items: Item[] = [];
  const titles = rows.slice(0, layout.firstRow);
  let titleShapes = new Set<string>();
  let dateShape: string | undefined;
  let date: WrittenDate | undefined;
  let isDateOfSection = false;

  for (let index = layout.firstRow; index < rows.length; index++) {
    const row = rows[index];
    const cells = [start, end, length?.unit && length.profile, layout.date].map((one) =>
      one?.column.cell(index)
    );
    const [startText, endText, lengthText, dateText] = cells.map((cell) => cell?.value);
    const time = startText === undefined ? undefined : readTime(startText, start.digits);
    const isPlannedOnly = !time && !!readTime(planned?.column.cell(index)?.value ?? "", planned?.digits);
    const section = time || isPlannedOnly
      ? undefined
      : sectionDate(row, items.length > 0 && shapeOf(row) === dateShape);
    const isBroken = !time && !section && /^[^\p{L}\p{N}]?\d|^\w{1,2}:\w\w/u.test(startText ?? "") &&
      (items.length > 0 || !/\p{L}{3}|\d [^\d]|\d[-/]\d+[-/]\d/u.test(startText!));
    // Above the rows, a date and time is when the file was made.
    const isStamp = items.length === 0 && !!time?.date && start.form !== "dated";

    if (isStamp || !(time || isBroken || isPlannedOnly)) {
      if (items.length === 0) titles.push(row);
      else if (section) {
        [date, isDateOfSection] = start.form === "dated" || layout.date ? [date, false] : [section, true];
      } else if (!titleShapes.has(shapeOf(row)) && !FOOTER.test(row.plain)) {
        const text = textWithout(layout.table, row, [
          /\p{L}/u.test(startText ?? "") ? undefined : cells[0],
          cells[3],
        ]);
        if (text !== "") items.at(-1)!.lines.push(text);
      }
      continue;
    }
    if (items.length === 0) {
      titleShapes = new Set(titles.map(shapeOf));
      const line = titleDateLine(titles);
      dateShape = titles.filter((title) => title.line === line).map(shapeOf)[0];
    }
    const own = time?.date ?? (dateText && dateText !== date?.text ? dateInCell(dateText) : undefined);
    if (own && own.text !== date?.text) [date, isDateOfSection] = [{ ...own, line: row.line }, false];
    const endTime = endText === undefined ? undefined : readTime(endText, end!.digits);
    const lengthMs = lengthText === undefined ? undefined : readLength(lengthText, length!.unit!);
    const problem = isPlannedOnly && !isBroken
      ? "The row has no time of airing."
      : !time
      ? `${startText} is not a possible time.`
      : !endTime && /\d/.test(endText ?? "")
      ? `The end, ${endText}, is not a possible time.`
      : !endTime && lengthMs === undefined && /\d/.test(lengthText ?? "")
      ? `${lengthText} is not a possible length.`
      : undefined;
    const lines = [textWithout(layout.table, row, cells)].filter((text) => text !== "");
    items.push({
      line: row.line,
      start: time,
      end: endTime,
      lengthMs,
      date,
      isDateOfSection,
      lines,
      problem,
    });
  }
  return { items, titles };
}

function dateInCell(text: string): Omit<WrittenDate, "line"> | undefined {
  const readings = /^\d{5}$/.test(text)
    ? readSerialDate(+text)
    : readDate(text.replace(/[T ]0?0:00(:00)?$/, ""));
  return readings || /\d/.test(text) ? { text, readings: readings ?? {} } : undefined;
}
