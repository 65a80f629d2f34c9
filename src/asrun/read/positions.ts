// Places in a row that are counted in characters or in bytes.
import type { Place } from "../settings.ts";
import { WRITTEN_DATE } from "./date_text.ts";
import { type Cell, type Column, type Row, sampleOf } from "./table.ts";
import { CLOCK, DATE_AND_CLOCK } from "./time_text.ts";

/** How many positions a character takes. */
export type Ruler = (code: number) => number;

/** A character is one position, whatever its size. */
export const characters: Ruler = (code) => code >= 0xdc00 && code <= 0xdfff ? 0 : 1;
const shiftJisBytes: Ruler = (code) => code < 0x80 || (code >= 0xff61 && code <= 0xff9f) ? 1 : 2;
const utf8Bytes: Ruler = (code) =>
  code < 0x80 ? 1 : code < 0x800 || (code >= 0xd800 && code <= 0xdfff) ? 2 : 3;
const doubleBytes: Ruler = (code) => code < 0x80 ? 1 : 2;

/** The ways to count bytes. A file laid out in Shift_JIS keeps its columns when it is saved again as Unicode. */
export function byteRulers(encoding: string): Ruler[] {
  if (encoding === "shift_jis") return [shiftJisBytes];
  if (encoding === "utf-8") return [utf8Bytes, shiftJisBytes, characters];
  if (encoding.startsWith("utf-16")) return [() => 2, shiftJisBytes, characters];
  return /^(euc|gb|big5)/.test(encoding) ? [doubleBytes, shiftJisBytes] : [characters];
}

/** The position, from 0, of the character at index `end`. */
export function measure(text: string, end: number, ruler: Ruler): number {
  let position = 0;
  for (let at = 0; at < end; at++) position += ruler(text.charCodeAt(at));
  return position;
}

/** The index in `text` of a character or byte position under each way of counting it, the likeliest first. */
export function indexesOfPlace(text: string, place: Place, encoding: string): number[] {
  return (place.byte ? byteRulers(encoding) : [characters]).map((ruler) => {
    let at = 0;
    for (let position = 1; position < (place.byte ?? place.character!) && at < text.length; at++) {
      position += ruler(text.charCodeAt(at));
    }
    return at;
  });
}

const VALUE_AT_START = new RegExp(
  String
    .raw`^ {0,3}(${DATE_AND_CLOCK}|${CLOCK}|${WRITTEN_DATE}|\d\d?\.\d\d\.\d\d|\d{14}(?!\d)|:\d{2,3}|\d{1,6}(?:\.\d+)?)`,
  "i",
);

/** How well a position has hit a value: best when the whole of it starts right there. */
function fit({ plain }: Row, cell: Cell | undefined): number {
  if (!cell) return 0;
  return cell.value.length + (/\d/.test(plain[cell.from - 1] ?? "") || plain[cell.from] === " " ? 0 : 1);
}

/** The column at a character or byte position that was set by hand. `read` takes the value off the text there. */
export function columnAtPosition(
  rows: readonly Row[],
  place: Place,
  encoding: string,
  read: (text: string) => string | undefined = (text) => VALUE_AT_START.exec(text)?.[0],
): Column {
  const cellBy = (way: number, row: Row): Cell | undefined => {
    const from = indexesOfPlace(row.text, place, encoding)[way];
    const text = read(row.plain.slice(from, from + 60));
    return text ? { from, to: from + text.length, value: text.trim() } : undefined;
  };
  const sample = sampleOf(rows);
  const scores = indexesOfPlace("", place, encoding).map((_, way) =>
    sample.reduce((sum, row) => sum + fit(row, cellBy(way, row)), 0)
  );
  const way = scores.indexOf(Math.max(...scores));
  return { place, cell: (row) => cellBy(way, row), heading: () => undefined };
}
