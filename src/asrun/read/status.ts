// Which rows say that they did not air. A song may be called "Missed", so a word counts only where statuses stand.
import type { LogSettings, Place } from "../settings.ts";
import { headingOver } from "./fixed_width.ts";
import { characters, indexesOfPlace } from "./positions.ts";
import { shareOf } from "./profile.ts";
import { columnAt } from "./set_columns.ts";
import { PLAINLY_SKIPPED, questionOf, readYesNo, verdictOf } from "./status_words.ts";
import type { Cell, Column, Row, Table } from "./table.ts";

/** Judges the rows of one file. */
export interface StatusReader {
  /** Where the status stands, if it has a place. */
  readonly place?: Place;
  /** An empty status says something only of a row that `isTimed`. */
  isSkipped(row: Row, isTimed?: boolean): boolean;
  /** The statuses met so far that were not understood. */
  doubt(): string | undefined;
}

const FIELD = /\S+(?: \S+)*/g;
const TITLE_HEADING = /title|titel|titre|artist|name|song|album|advertiser|categor|genre|曲|題|名/i;
const REMARK_HEADING = /remark|comment|notes?\b|reason|bemerk|備考|理由/i;
const SKIPPED = new RegExp(PLAINLY_SKIPPED, "i");
const BRACKETED = new RegExp(String.raw`[[(<*] ?(?:${PLAINLY_SKIPPED}) ?[\])>*]`, "i");
const SHOUTED = new RegExp(
  String.raw`(?<![A-Z]{4} |\w)(?:${PLAINLY_SKIPPED.toUpperCase()})(?!\w| [A-Z]{2,}\b)`,
);
/** Kinds of item as often as they are statuses: a drop is a short jingle. */
const KIND = /^(?:drop|inserted|normal|make ?good)$/i;
const MAX_UNKNOWN = 6;

function cellOf(match: RegExpExecArray | null | undefined, offset: number = 0): Cell | undefined {
  return match
    ? { from: offset + match.index, to: offset + match.index + match[0].length, value: match[0] }
    : undefined;
}

function wordColumn(place: Place, cell: Column["cell"], from?: number): Column {
  return {
    place,
    cell,
    heading: (row) => from === undefined ? undefined : headingOver(row, { from, to: from + 3 }, characters),
  };
}

function fieldAt({ plain }: Row, from: number): Cell | undefined {
  return cellOf(/(?<=^ {0,2})\S+(?: \S+)*/.exec(plain.slice(from)), from);
}

/** Where statuses could stand in fixed width: wherever one does, under a heading, and first or last in the row. */
function fixedColumns(sample: readonly Row[], rows: readonly Row[], headings?: Row): Column[] {
  const startsIn = (row: Row, test: (text: string) => unknown): number[] =>
    [...row.plain.matchAll(FIELD)].filter(([text]) => test(text)).map(({ index }) => index);
  const starts = new Set([
    ...headings ? startsIn(headings, questionOf) : [],
    ...[...sample, ...rows.filter(({ plain }) => SKIPPED.test(plain))].flatMap((row) =>
      startsIn(row, verdictOf)
    ),
  ]);
  const edges = [/(?:not )?\p{L}+(?=\P{L}*$)/iu, /(?:not )?\p{L}{3,}/iu];
  return [
    ...[...starts].slice(0, 10).map((from) =>
      wordColumn({ character: from + 1 }, (row) => fieldAt(row, from), from)
    ),
    ...edges.map((edge) => wordColumn({}, ({ plain }) => cellOf(edge.exec(plain))))
      .filter(({ cell }) => sample.some((row) => verdictOf(cell(row)?.value ?? "") === "aired")),
  ];
}

function columnByHand(table: Table, place: Place, encoding: string, log: LogSettings): Column {
  if (place.column !== undefined) return columnAt(table, "status", place, encoding, log);
  return wordColumn(place, (row) => fieldAt(row, indexesOfPlace(row.text, place, encoding)[0]));
}

/** Whether a column with no telling heading holds statuses, beside the words that name each row. */
function holdsStatuses(column: Column, sample: readonly Row[], isKnown: (value: string) => boolean): boolean {
  const filled = sample.flatMap((row) => {
    const cell = column.cell(row);
    return cell
      ? [{ value: cell.value, rest: row.plain.slice(0, cell.from) + row.plain.slice(cell.to) }]
      : [];
  });
  return filled.some(({ value }) => isKnown(value) && verdictOf(value) !== "waiting" && !KIND.test(value)) &&
    shareOf(filled, ({ value, rest }) => isKnown(value) && /\p{L}/u.test(rest)) >= 0.6;
}

/** Finds where a log says which rows aired. */
export function findStatus(
  table: Table,
  sample: readonly Row[],
  headings: Row | undefined,
  encoding: string,
  log: LogSettings,
): StatusReader {
  if (log.status === false) return { isSkipped: () => false, doubt: () => undefined };
  const listed = new Set(log.not_aired?.map((word) => word.normalize("NFKC").toLowerCase()));
  const isListed = (value: string): boolean =>
    listed.size > 0 && listed.has(value.normalize("NFKC").toLowerCase());
  const isFixed = table.shape === "fixed";
  const unknown = new Set<string>();

  const judgesOf = (column: Column): { column: Column; skips(value: string): boolean; isSpare?: true }[] => {
    const heading = (headings && column.heading(headings)) ?? "";
    const question = questionOf(heading) ?? (log.status ? "status" : undefined);
    const values = sample.flatMap((row) => column.cell(row)?.value ?? []);
    // Only the rows that it is true of have a mark.
    const isTicked = !isFixed && !/on.?air/i.test(heading) &&
      values.every((value) => /^[x*]$/i.test(value) || readYesNo(value));
    if (
      question && question !== "status" && values.length > 0 &&
      (isTicked || values.every((value) => readYesNo(value) !== undefined))
    ) {
      if (isTicked) {
        const isTickSkip = question === "skipped";
        return [{
          column,
          skips: (value) => value === "" ? !isTickSkip : isTickSkip && readYesNo(value) !== false,
        }];
      }
      // Rivendell says No to every row where its on-air switch is not wired.
      const isUnused = /on.?air/i.test(heading) && !values.some(readYesNo);
      return isUnused ? [] : [{ column, skips: (value) => readYesNo(value) === (question === "skipped") }];
    }
    const isStatus = question === "status" ||
      (!TITLE_HEADING.test(heading) &&
        holdsStatuses(column, sample, (value) => isListed(value) || !!verdictOf(value)));
    const saysPlayed = values.some((value) => /^(?:played|aired)$/i.test(value));
    const skips = (value: string): boolean => {
      const verdict = isListed(value) ? "skipped" : verdictOf(value);
      const isOdd = value === "" ? saysPlayed && !isFixed : saysPlayed || question === "status";
      if (!verdict && isOdd && unknown.size < MAX_UNKNOWN) unknown.add(value);
      return !!verdict && verdict !== "aired";
    };
    if (isStatus) return [{ column, skips }];
    // The one row of a day that has a remark may not be in the sample.
    const isForRemarks = REMARK_HEADING.test(heading) ||
      (values.length === 0 && !TITLE_HEADING.test(heading));
    return isForRemarks
      ? [{
        column,
        skips: (value) =>
          value !== "" && (isListed(value) || (verdictOf(value) === "skipped" && !KIND.test(value))),
        isSpare: true,
      }]
      : [];
  };
  const judges =
    (log.status
      ? [columnByHand(table, log.status, encoding, log)]
      : isFixed
      ? fixedColumns(sample, table.rows, headings)
      : table.columns)
      .flatMap(judgesOf);
  const isMarked = ({ plain }: Row): boolean =>
    BRACKETED.test(plain) || (isFixed && /[a-z]/.test(plain) && SHOUTED.test(plain));

  return {
    place: judges.filter(({ isSpare }) => !isSpare).map(({ column }) => column.place).find((place) =>
      Object.keys(place).length > 0
    ),
    isSkipped: (row, isTimed) =>
      judges.some(({ column, skips }) => {
        const cell = column.cell(row);
        return cell ? skips(cell.value) : isTimed && skips("");
      }) || (!log.status && isMarked(row)),
    doubt: () =>
      unknown.size === 0 || log.not_aired
        ? undefined
        : `Rows with the status ${
          [...unknown].sort().map((value) => `"${value}"`).join(" or ")
        } are taken to have aired. ` +
          "Set not_aired to those that did not, or to [] if all did.",
  };
}
