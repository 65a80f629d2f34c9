// A log with no separators. Its columns are the places where times, dates and numbers line up.
import { WRITTEN_DATE } from "./date_text.ts";
import type { Place } from "../settings.ts";
import { type Cell, type Column, hasWords, type Row, sampleIndexes, type Table } from "./table.ts";
import { CLOCK, DATE_AND_CLOCK, plainText } from "./time_text.ts";

/** How many positions a character takes. */
type Ruler = (code: number) => number;

const characters: Ruler = (code) => code >= 0xdc00 && code <= 0xdfff ? 0 : 1;
const shiftJisBytes: Ruler = (code) => code < 0x80 || (code >= 0xff61 && code <= 0xff9f) ? 1 : 2;
const utf8Bytes: Ruler = (code) =>
  code < 0x80 ? 1 : code < 0x800 || (code >= 0xd800 && code <= 0xdfff) ? 2 : 3;
const doubleBytes: Ruler = (code) => code < 0x80 ? 1 : 2;

/** A file laid out in Shift_JIS keeps its columns when it is saved again as Unicode. */
function byteRulers(encoding: string): Ruler[] {
  if (encoding === "shift_jis") return [shiftJisBytes];
  if (encoding === "utf-8") return [utf8Bytes, shiftJisBytes, characters];
  if (encoding.startsWith("utf-16")) return [() => 2, shiftJisBytes, characters];
  return /^(euc|gb|big5)/.test(encoding) ? [doubleBytes, shiftJisBytes] : [characters];
}

function measure(text: string, end: number, ruler: Ruler): number {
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

/** Twelve digits with no gap are a start and an end. */
const PACKED_TIME = String.raw`(?<!\d)\d{6}(?=\d{6}(?!\d))|(?<=(?<!\d)\d{6})\d{6}(?!\d)`;
const TIME = String.raw`${DATE_AND_CLOCK}|${CLOCK}|\d{14}|\d{6}(?:\.\d{1,3})?`;
const VALUE = new RegExp(
  String.raw`(?<!\d)(?:(${TIME})|(${WRITTEN_DATE}|\d{8}))(?!\d)|(${PACKED_TIME})|` +
    String.raw`((?<![^ |])(?::\d\d|\d+(?:[.']\d+"?)?)(?![^ |]))`,
  "gi",
);
const VALUE_AT_START = new RegExp(
  String
    .raw`^ {0,3}(${DATE_AND_CLOCK}|${CLOCK}|${WRITTEN_DATE}|\d\d?\.\d\d\.\d\d|\d{14}(?!\d)|:\d\d|\d{1,6}(?:\.\d+)?)`,
  "i",
);

interface Token extends Cell {
  readonly isNumber: boolean;
}

function tokensOf({ plain }: Row): Token[] {
  return [...plain.matchAll(VALUE)].map(({ 0: value, 4: number, index }) => (
    { from: index, to: index + value.length, value, isNumber: !!number && !/^:/.test(value) }
  ));
}

/** Where values line up, in a ruler's positions. */
interface Band {
  readonly from: number;
  readonly to: number;
  readonly isNumber: boolean;
  count: number;
}

function bandOf(row: Row, token: Token, ruler: Ruler): Band {
  const [from, to] = [measure(row.text, token.from, ruler), measure(row.text, token.to, ruler)];
  return { from, to, isNumber: token.isNumber, count: 1 };
}

/** Values may be flush left or flush right. A time may also drift a little, after a wide letter or `9:59`. */
function linesUp(a: Band, b: Band): boolean {
  const slack = a.isNumber ? 0 : 2;
  return a.isNumber === b.isNumber && (Math.abs(a.from - b.from) <= slack || Math.abs(a.to - b.to) <= slack);
}

function findBands(rows: readonly Row[], ruler: Ruler): Band[] {
  const bands: Band[] = [];
  for (const row of rows) {
    for (const token of tokensOf(row).slice(0, 30)) {
      const own = bandOf(row, token, ruler);
      const band = bands.find((other) => linesUp(own, other));
      if (band) band.count++;
      else bands.push(own);
    }
  }
  return bands;
}

/** The heading that stands most over a band. Headings are two spaces apart, unless there are none such. */
function headingOver(row: Row, band: Pick<Band, "from" | "to">, ruler: Ruler): string | undefined {
  const words = row.plain.matchAll(/\S {2,}\S/.test(row.plain) ? /\S+(?: (?!-)\S+)*/g : /\S+/g);
  const overlaps = [...words].map(({ 0: text, index }) => {
    const [from, to] = [measure(row.text, index, ruler), measure(row.text, index + text.length, ruler)];
    return { text, overlap: Math.min(to, band.to) - Math.max(from, band.from) };
  });
  return overlaps.filter(({ overlap }) => overlap > 0).sort((a, b) => b.overlap - a.overlap)[0]?.text;
}

function rowsOf(lines: readonly string[]): Row[] {
  return lines.flatMap((line, index) => {
    // A spreadsheet puts a whole line in quotes if it holds a comma.
    const text = /^"(?:[^"]|"")*",*$/.test(line) ? line.replace(/^"|",*$/g, "").replaceAll('""', '"') : line;
    return hasWords(text) ? [{ line: index + 1, text, plain: plainText(text) }] : [];
  });
}

/** Where nothing lines up, as in `Artist - Title 12:00:00`, the first time of each row is a column. */
function raggedColumn(tokens: (index: number) => Token[], band: Band): Column {
  return {
    place: { character: band.from + 1 },
    cell: (index) => tokens(index).find(({ value }) => /\d:\d\d:\d\d/.test(value)),
    heading: () => undefined,
  };
}

/** Finds the columns of lines that have no separator. */
export function readFixedWidth(lines: readonly string[], encoding: string): Table {
  const rows = rowsOf(lines);
  const sample = sampleIndexes(rows.length).map((index) => rows[index]);
  const rulers = sample.some(({ text }) => /[^\0-\x7f]/.test(text)) ? byteRulers(encoding) : [];
  const [{ ruler, bands }] = [characters, ...rulers].map((ruler) => ({
    ruler,
    bands: findBands(sample, ruler),
  }))
    .map((found) => ({ ...found, spread: found.bands.filter(({ isNumber }) => !isNumber).length }))
    .sort((a, b) => a.spread - b.spread);
  const found: Token[][] = [];
  const tokens = (index: number): Token[] => found[index] ??= tokensOf(rows[index]);
  const timeBands = bands.filter(({ isNumber }) => !isNumber);
  const most = Math.max(0, ...timeBands.map(({ count }) => count));
  const clocked = sample.filter(({ plain }) => /\d:\d\d:\d\d/.test(plain)).length;
  if (most < clocked * 0.6 && timeBands.length > 2) {
    return { shape: "fixed", rows, columns: [raggedColumn(tokens, timeBands[0])] };
  }
  const columns = bands.filter(({ count }) => count > most / 4).sort((a, b) => a.from - b.from)
    .map((band): Column => ({
      place: ruler === characters ? { character: band.from + 1 } : { byte: band.from + 1 },
      cell: (index) => tokens(index).find((token) => linesUp(bandOf(rows[index], token, ruler), band)),
      heading: (index) => headingOver(rows[index], band, ruler),
    }));
  return { shape: "fixed", rows, columns };
}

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
  const cellBy = (way: number, index: number): Cell | undefined => {
    const from = indexesOfPlace(rows[index].text, place, encoding)[way];
    const text = read(rows[index].plain.slice(from, from + 60));
    return text ? { from, to: from + text.length, value: text.trim() } : undefined;
  };
  const sample = sampleIndexes(rows.length);
  const scores = indexesOfPlace("", place, encoding).map((_, way) =>
    sample.reduce((sum, index) => sum + fit(rows[index], cellBy(way, index)), 0)
  );
  const way = scores.indexOf(Math.max(...scores));
  return { place, cell: (index) => cellBy(way, index), heading: () => undefined };
}
