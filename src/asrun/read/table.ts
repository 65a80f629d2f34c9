// A log's text as rows and columns, whatever its shape.
import type { Place } from "../settings.ts";

/** One record. */
export interface Row {
  /** Its first line in the file, from 1. */
  readonly line: number;
  /** As written, less quotes and with a space for each separator. */
  readonly text: string;
  /** `plainText` of `text`. */
  readonly plain: string;
}

/** A stretch of a row's text. */
export interface Cell {
  readonly from: number;
  readonly to: number;
  /** Plain, trimmed and never empty. */
  readonly value: string;
}

/** The same place in every row. */
export interface Column {
  /** How the settings would name it. */
  readonly place: Place;
  cell(row: Row): Cell | undefined;
  /** What stands over it, if this row holds the headings. */
  heading(row: Row): string | undefined;
}

/** A file, or the first part of a large one. */
export interface Table {
  readonly shape: string;
  /** Blank rows and ruled lines are left out. */
  readonly rows: readonly Row[];
  readonly columns: readonly Column[];
  /** The first row is known to hold the headings. */
  readonly isHeaded?: boolean;
  /** The rows after `rows`, read only as they are asked for. */
  laterRows(): Iterable<Row>;
}

/** Some lines of a file. */
export interface Lines {
  readonly lines: readonly string[];
  /** The number of the first, from 1. */
  readonly firstLine: number;
}

/** A text file: its first lines, and a way to the rest. */
export interface TextParts {
  readonly lines: readonly string[];
  later(): IteratorObject<Lines>;
}

/** What stood between or around the times in free text, as in `[9:55 - 9:56]`. It means nothing without them. */
const AROUND_TIMES = /^(?: ?(?:[|,]|(?:[-–~～〜:]|[[(][ \-–~～〜]*[\])])(?= |$)))+/;

/** Whether a row says anything, unlike a blank one or a ruled line. */
export function hasWords(text: string): boolean {
  return /[\p{L}\p{N}\p{Extended_Pictographic}]/u.test(text);
}

/** The top, and runs from further down. */
function sampleIndexes(count: number, first: number = 0): number[] {
  const [runs, runLength] = [6, 40];
  const length = Math.max(0, count - first);
  if (length <= runs * runLength) return Array.from({ length }, (_, at) => first + at);
  const step = (length - runLength) / (runs - 1);
  return Array.from(
    { length: runs * runLength },
    (_, at) => first + Math.floor(Math.floor(at / runLength) * step) + at % runLength,
  );
}

/** A few hundred rows that stand for all of those from the index `first` on. */
export function sampleOf<T>(rows: readonly T[], first?: number): T[] {
  return sampleIndexes(rows.length, first).map((index) => rows[index]);
}

/** A row's words without the given cells, on one line. */
export function textWithout({ shape }: Table, row: Row, cells: readonly (Cell | undefined)[]): string {
  let text = row.text;
  for (const cell of cells) {
    if (cell) text = text.slice(0, cell.from) + " ".repeat(cell.to - cell.from) + text.slice(cell.to);
  }
  text = text.replace(/[\s\p{Cc}]+/gu, " ");
  return (shape === "fixed" ? text.replace(AROUND_TIMES, "") : text).trim().normalize("NFC");
}

/** A place as the settings write it. */
export function formatPlace(place: Place): string {
  const pairs = Object.entries(place).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  return `{ ${pairs.join(", ")} }`;
}
