// Dates whose year stands apart from them, as in `Thu Jan  1 06:00:04 2015`, or is missing, as in `Jan  1 06:00:04`.
import type { IsoDate } from "../../time/broadcast_day.ts";
import { daysApart } from "./date_order.ts";
import { MONTH, readDate } from "./date_text.ts";
import { shareOf } from "./profile.ts";
import { sampleOf } from "./table.ts";

const DAY = String.raw`(?:(${MONTH})[ -] ?(\d\d?)|(\d\d?)[ -](${MONTH}))`;
const DATE = new RegExp(
  String
    .raw`(?<![\p{L}\d/-])${DAY}("?[ ,;|\t]+"?)(\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?)(?:(?: (UTC|GMT)| [A-Z]{3,4})? ((?:19|20)\d\d)\b)?`,
  "iu",
);

/** How to write each line's date in full, and what is assumed for that. Undefined if the lines have no such dates. */
export function findYears(
  lines: readonly string[],
  nameDate: IsoDate | undefined,
  modifiedDate: IsoDate,
): { mend(line: string): string; doubt?: string } | undefined {
  const timed = sampleOf(lines).filter((line) => /\d:\d\d/.test(line));
  // In "1 Jan 15 06:00", Jan 15 is no date.
  const isYearless = (line: string): boolean => {
    const match = DATE.exec(line);
    return !!match && !/\d[ .]+$/.test(match[1] ? line.slice(0, match.index) : "") &&
      !/\d:\d\d/.test(line.slice(0, match.index));
  };
  if (timed.length === 0 || shareOf(timed, isYearless) < 0.8) return undefined;
  const near = nameDate ?? modifiedDate;
  const inYearNear = (day: string): string => {
    const dates = [0, -1, 1].map((step) => `${day} ${+near.slice(0, 4) + step}`);
    const distance = (text: string): number => {
      const date = readDate(text)?.ymd;
      // Nothing in a file happened after it was written.
      return date && (nameDate || date <= near || daysApart(date, near) <= 1) ? daysApart(date, near) : 1e6;
    };
    return dates.sort((a, b) => distance(a) - distance(b))[0];
  };
  const known = new Map<string, string>();
  const mend = (line: string): string =>
    line.replace(DATE, (_, monthFirst, dayLast, dayFirst, monthLast, gap, time, zone, year) => {
      const day = `${dayFirst ?? dayLast} ${monthFirst ?? monthLast}`;
      return `${year ? `${day} ${year}` : known.getOrInsertComputed(day, inYearNear)}${gap}${time}${
        zone ? " UTC" : ""
      }`;
    });
  const isAssumed = !nameDate && timed.some((line) => !DATE.exec(line)?.[8]);
  const doubt = "The dates have no year, so it is taken from when the file was last written. " +
    "Put the date in the file's name to decide it.";
  return { mend, doubt: isAssumed ? doubt : undefined };
}
