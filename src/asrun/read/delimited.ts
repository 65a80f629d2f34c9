// Playout systems write titles such as `12" Mix` and `"Heroes" (live)` with no escaping, and a file that is
// still growing can end inside quotes. A strict CSV parser would lose the rest of the day to either.
import {
  type Cell,
  type Column,
  hasWords,
  type Lines,
  type Row,
  sampleOf,
  type Table,
  type TextParts,
} from "./table.ts";
import { mendSplits } from "./split_fields.ts";
import { isClockShaped, plainText } from "./time_text.ts";

/** The separators, in the order in which a tie is settled: a comma is also found in titles and fractions. */
const SEPARATORS = { tab: "\t", semicolon: ";", pipe: "|", comma: "," };

/** The shapes that have a separator. */
export type DelimitedShape = keyof typeof SEPARATORS;

const MAX_COLUMNS = 200;
const MAX_LINES_IN_CELL = 20;

/** The cells of a line; undefined if it ends inside quotes and `mayGoOn`. */
function splitLine(line: string, separator: string, mayGoOn: boolean): string[] | undefined {
  if (!line.includes('"')) return line.split(separator);
  const cells: string[] = [];
  const quoted = new RegExp(` *=?"([^"]*(?:""[^"]*)*)(?:" *(?=[${separator}]|$)|($))`, "y");
  for (let at = 0; at <= line.length; at++) {
    quoted.lastIndex = at;
    const match = quoted.exec(line);
    const isOpen = match?.[2] !== undefined;
    if (isOpen && mayGoOn) return undefined;
    const next = match && !isOpen ? quoted.lastIndex : line.indexOf(separator, at);
    const end = next < 0 ? line.length : next;
    const raw = line.slice(at, end);
    cells.push(match && !isOpen ? match[1].replaceAll('""', '"') : raw.replace(/^"(.*".*".*)"$/, "$1"));
    at = end;
  }
  return cells;
}

function isTimeCell(cell: string): boolean {
  const value = plainText(cell).trim();
  return /^(?:\d{5,6}|\d{10}|\d{13})(?:[.,]\d+)?$|^[01][.,]\d{5,}$|^\d\d?\.\d\d\.\d\d$/.test(value) ||
    isClockShaped(value);
}

/** The record that starts on a line, and the index of its last line. */
function readRecord(lines: readonly string[], first: number, separator: string): [string[], number] {
  let text = lines[first];
  for (
    let last = first;
    last < Math.min(lines.length, first + MAX_LINES_IN_CELL);
    text += `\n${lines[++last]}`
  ) {
    // A quote that was never closed must not swallow the next row.
    if (last > first && lines[last].split('"')[0].split(separator).some(isTimeCell)) break;
    const cells = splitLine(text, separator, true);
    if (cells && last > first && cells.some((cell) => /\n/.test(cell) && cell.startsWith('"'))) break;
    if (cells) return [cells, last];
  }
  return [splitLine(lines[first], separator, false)!, first];
}

/** The separator that sets the times apart as cells of their own, if any does. */
export function findSeparator(lines: readonly string[]): DelimitedShape | undefined {
  const sample = sampleOf(lines);
  const timed = sample.filter((line) => /\d:\d\d|\d{5}|\d時|\d\.\d\d\.\d/.test(plainText(line)));
  const hasDecimalCommas = timed.length > 1 &&
    timed.every((line) => /^[^,;|\t]*:\d\d,\d{3} [^;|\t]*$/.test(line));
  if (hasDecimalCommas) return undefined;
  const isValue = timed.length > 0 ? isTimeCell : (cell: string): boolean => /^ *[\d.]+ *$/.test(cell);
  const judged = timed.length > 0 ? timed : sample.filter((line) => /\d/.test(line));
  const [best] = Object.entries(SEPARATORS).map(([shape, separator]) => {
    const split = judged.map((line) => splitLine(line, separator, false)!);
    const countOf = (test: typeof isValue): number =>
      split.filter((cells) => cells.length > 1 && cells.some(test)).length;
    return {
      shape,
      count: countOf(isValue),
      clocks: countOf((cell) => isClockShaped(plainText(cell).trim())),
    };
    // Bare digits may be no more than part of a field such as 00001|00002.
  }).sort((a, b) => b.count + b.clocks - a.count - a.clocks);
  return best.count > 0 && best.count >= judged.length / 3 ? best.shape as DelimitedShape : undefined;
}

interface SplitRow extends Row {
  /** Where each cell starts in `text`, and where one more would. */
  readonly starts: readonly number[];
}

function cellOf({ plain, starts }: SplitRow, column: number): Cell | undefined {
  if (column + 1 >= starts.length) return undefined;
  const from = starts[column];
  const hasHalfDay = starts[column + 2] - starts[column + 1] <= 4 &&
    /\d:\d\d +[ap]m *$/i.test(plain.slice(from, starts[column + 2] - 1));
  const to = starts[column + (hasHalfDay ? 2 : 1)] - 1;
  // A spreadsheet user keeps leading zeros with an apostrophe.
  const value = plain.slice(from, to).trim().replace(/^'(?=\d)/, "");
  return value === "" ? undefined : { from, to, value };
}

/** One row, cut into cells. */
export interface CellRow {
  readonly line: number;
  readonly cells: readonly string[];
}

function rowsOf({ line, cells }: CellRow): SplitRow[] {
  const text = cells.join(" ");
  const starts = [0];
  for (const cell of cells) starts.push(starts.at(-1)! + cell.length + 1);
  return hasWords(text) ? [{ line, text, plain: plainText(text), starts }] : [];
}

/** The table of rows that are already cut into cells. */
export function tableOfCells(
  shape: string,
  first: readonly CellRow[],
  later: () => IteratorObject<CellRow>,
): Table {
  const width = first.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const columns = Array.from({ length: Math.min(width, MAX_COLUMNS) }, (_, column): Column => ({
    place: { column: column + 1 },
    cell: (row) => cellOf(row as SplitRow, column),
    heading: (row) => cellOf(row as SplitRow, column)?.value,
  }));
  return { shape, rows: first.flatMap(rowsOf), columns, laterRows: () => later().flatMap(rowsOf) };
}

function* splitRows({ lines, firstLine }: Lines, separator: string): Generator<CellRow> {
  for (let index = 0; index < lines.length; index++) {
    const [cells, last] = readRecord(lines, index, separator);
    yield { line: firstLine + index, cells };
    index = last;
  }
}

/** Splits lines at a separator. */
export function readDelimited({ lines, later }: TextParts, shape: DelimitedShape): Table {
  const separator = SEPARATORS[shape];
  const first = [...splitRows({ lines, firstLine: 1 }, separator)];
  const mendCells = mendSplits(sampleOf(first).map(({ cells }) => cells), separator);
  const mend = ({ line, cells }: CellRow): CellRow => ({ line, cells: mendCells(cells) });
  return tableOfCells(
    shape,
    first.map(mend),
    () => later().flatMap((part) => splitRows(part, separator)).map(mend),
  );
}
