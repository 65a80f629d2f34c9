// Layouts that have no headings, and whose columns only the program that writes them can explain.
import { AircheckError } from "../../../base/errors.ts";
import type { CellRow } from "../delimited.ts";
import { shareOf } from "../profile.ts";
import { hasWords, sampleOf } from "../table.ts";
import { readTime } from "../time_text.ts";

/** A known layout. */
export interface System {
  readonly name: string;
  /** Its rows, under headings. `warn` is told of each line that does not fit. */
  rows(
    lines: Iterable<[text: string, line: number]>,
    warn: (line: number, message: string) => void,
  ): Generator<CellRow>;
}

interface Form {
  readonly name: string;
  /** Its groups are the cells. */
  readonly row: RegExp;
  readonly headings: readonly string[];
  /** Whether a row only says again what the one above said. */
  isRepeat?(cells: readonly string[], above: readonly string[]): boolean;
  /** Whether rows that have the shape are something else. */
  isOther?(rows: readonly (readonly string[])[]): boolean;
}

function msOf(time: string): number {
  return readTime(time)?.ms ?? NaN;
}

const TIME = String.raw`\d\d?:\d\d:\d\d`;
const FORMS: readonly Form[] = [
  {
    // The time, the mount, the number of listeners and the title. Each mount of a programme logs the same title.
    name: "Icecast playlist",
    row: /^(\d\d\/\p{L}+\/\d{4}:[\d:]{8} [-+]\d{4})\|(\/[^|]*)\|\d+\|(?: - )?(.*)$/u,
    headings: ["Aired", "Mount", "Title"],
    isRepeat: ([time, mount, title], above) =>
      title === above[2] && mount !== above[1] && Math.abs(msOf(time) - msOf(above[0])) <= 10_000,
  },
  {
    // The scheduled and the aired time, then the same two lengths. What traffic did not schedule has no first time.
    name: "Rivendell RadioTraffic",
    row: new RegExp(String.raw`^(${TIME})? *(${TIME}) 0?[01]:\d\d:\d\d (0?[01]:\d\d:\d\d) +(\d{1,6} .*)$`),
    headings: ["Scheduled", "Aired", "Length", "Title"],
    isOther: (rows) =>
      shareOf(rows, ([first, second, length]) => msOf(second) - msOf(first) === msOf(length)) > 0.7,
  },
  {
    // Both times are to the minute. Then the title, the aired and the scheduled cart, and the same two lengths.
    name: "Rivendell DeltaFlex",
    row: /^(\d{4})\|([\d ]{4})\|(.{29})\|([^|]{12})\|[^|]{12,}\|(\d{3})\|\d{3}\|/,
    headings: ["Aired", "Scheduled", "Title", "Cart", "Seconds"],
  },
];

/** Icecast keeps these beside its playlist log: who listened, and what went wrong. */
const SERVER_LOG =
  /^\S+ \S+ \S+ \[\d\d\/\w+\/\d{4}:[^\]]+\] "[A-Z]+ |^\[[\d-]{10} {2}[\d:]{8}\] (?:INFO|WARN|EROR|DBUG) \w+\//;

/** The system that wrote these lines, if it is a known one. It throws if they are a server's own log. */
export function findSystem(lines: readonly string[]): System | undefined {
  const sample = sampleOf(lines).filter((line) =>
    /\d{4}|\d:\d\d/.test(line) && !line.startsWith("Air Log for")
  );
  if (sample.length === 0) return undefined;
  if (shareOf(sample, (line) => SERVER_LOG.test(line)) > 0.7) {
    throw new AircheckError(
      "invalid",
      "This is a server's access or error log, and is not read. Leave it out with patterns.",
      { details: { level: "note" } },
    );
  }
  const cellsOf = (form: Form, text: string): string[] | undefined =>
    form.row.exec(text.replaceAll("\u00a0", " "))?.slice(1).map((cell) => cell ?? "");
  const form = FORMS.find((one) => {
    const rows = sample.map((line) => cellsOf(one, line)).filter((cells) => cells !== undefined);
    return rows.length > 0.7 * sample.length && !one.isOther?.(rows);
  });
  return form && {
    name: form.name,
    *rows(all, warn): Generator<CellRow> {
      let above: readonly string[] = form.headings;
      let hasRows = false;
      yield { line: 0, cells: above };
      for (const [text, line] of all) {
        const cells = cellsOf(form, text);
        if (cells && !form.isRepeat?.(cells, above)) yield { line, cells: above = cells };
        if (!cells && hasWords(text) && (hasRows || /\d:\d\d/.test(text))) {
          warn(line, `The line is not a row of a ${form.name} log, and is left out.`);
        }
        hasRows ||= !!cells;
      }
    },
  };
}
