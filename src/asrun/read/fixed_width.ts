// A log with no separators. Its columns are the places where times, dates and numbers line up.
import { WRITTEN_DATE } from "./date_text.ts";
import { withoutFooters } from "./footers.ts";
import { byteRulers, characters, measure, type Ruler } from "./positions.ts";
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
import { CLOCK, DATE_AND_CLOCK, plainText } from "./time_text.ts";

/** Twelve digits with no gap are a start and an end. */
const PACKED_TIME = String.raw`(?<!\d)\d{6}(?=\d{6}(?!\d))|(?<=(?<!\d)\d{6})\d{6}(?!\d)`;
const TIME = String.raw`${DATE_AND_CLOCK}|${CLOCK}|\d{14}|\d{6}(?:\.\d{1,3})?`;
const VALUE = new RegExp(
  String.raw`(?<!\d)(?:(${TIME})|(${WRITTEN_DATE}|\d{8}))(?!\d)|(${PACKED_TIME})|` +
    String.raw`((?<![^ |])(?::\d{2,3}|\d+(?:[.']\d+"?)?)(?![^ |]))`,
  "gi",
);

const FULL_CLOCK = /\d:\d\d:\d\d/;
/** How far a row may be pushed out of line and keep its times. */
const MAX_SHIFT = 10;
const MAX_TOKENS = 30;
const MAX_KEPT_ROWS = 500;

interface Token extends Cell {
  readonly kind: "time" | "date" | "number";
}

function isTime({ kind }: Pick<Token, "kind">): boolean {
  return kind === "time";
}

function tokensOf({ plain }: Row): Token[] {
  return plain.matchAll(VALUE).take(MAX_TOKENS).toArray().map(({ 0: value, 2: date, 4: number, index }) => (
    {
      from: index,
      to: index + value.length,
      value,
      kind: date ? "date" : number && !value.startsWith(":") ? "number" : "time",
    }
  ));
}

/** Where values line up, in a ruler's positions. */
interface Band {
  readonly from: number;
  readonly to: number;
  readonly kind: Token["kind"];
  count: number;
}

function bandOf(row: Row, token: Token, ruler: Ruler): Band {
  const [from, to] = [measure(row.text, token.from, ruler), measure(row.text, token.to, ruler)];
  return { from, to, kind: token.kind, count: 1 };
}

/** Values may be flush left or flush right. A time may also drift a little, after a wide letter or `9:59`. */
function linesUp(a: Band, b: Band): boolean {
  const slack = a.kind === "number" ? 0 : 2;
  return a.kind === b.kind && (Math.abs(a.from - b.from) <= slack || Math.abs(a.to - b.to) <= slack);
}

/** The commonest places come first, so that a stray in a title does not set a band's edges. */
function findBands(rows: readonly Row[], ruler: Ruler): Band[] {
  const all = rows.flatMap((row) => tokensOf(row).map((token) => bandOf(row, token, ruler)));
  const alike = [...Map.groupBy(all, ({ from, to, kind }) => `${from} ${to} ${kind}`).values()];
  const bands: Band[] = [];
  for (const { 0: own, length } of alike.sort((a, b) => b.length - a.length)) {
    const band = bands.find((other) => linesUp(own, other));
    if (band) band.count += length;
    else bands.push({ ...own, count: length });
  }
  return bands;
}

/** The way of counting under which the times stand at the fewest positions. */
function chooseRuler(rows: readonly Row[], encoding: string): Ruler {
  const times = rows.flatMap((row) => tokensOf(row).filter(isTime).map(({ from }) => ({ row, from })));
  const rulers = [characters, ...byteRulers(encoding)];
  const spreads = rulers.map((ruler) =>
    new Set(times.map(({ row, from }) => measure(row.text, from, ruler))).size
  );
  return rulers[spreads.indexOf(Math.min(...spreads))];
}

function isNear(a: Band, b: Band): boolean {
  return Math.abs(a.from - b.from) <= MAX_SHIFT;
}

/** Two columns of times cannot overlap: the rarer is some rows that were pushed aside. */
function withoutStrays(bands: readonly Band[]): Band[] {
  const ranked = bands.toSorted((a, b) => b.count - a.count);
  return ranked.slice(0, MAX_TOKENS).filter((band, at) =>
    !isTime(band) ||
    !ranked.slice(0, at).some((other) => isTime(other) && other.from < band.to && band.from < other.to)
  );
}

/** The heading that stands most over a band. Headings are two spaces apart, unless there are none such. */
export function headingOver(row: Row, band: Pick<Band, "from" | "to">, ruler: Ruler): string | undefined {
  const words = row.plain.matchAll(/\S {2,}\S/.test(row.plain) ? /\S+(?: (?!-)\S+)*/g : /\S+/g);
  const overlaps = words.take(MAX_TOKENS).toArray().map(({ 0: text, index }) => {
    const [from, to] = [measure(row.text, index, ruler), measure(row.text, index + text.length, ruler)];
    return { text, overlap: Math.min(to, band.to) - Math.max(from, band.from) };
  });
  return overlaps.filter(({ overlap }) => overlap > 0).sort((a, b) => b.overlap - a.overlap)[0]?.text;
}

function rowsOf({ lines, firstLine }: Lines): Row[] {
  return lines.flatMap((line, index) => {
    // A spreadsheet puts a whole line in quotes if it holds a comma.
    const text = /^"(?:[^"]|"")*",*$/.test(line) ? line.replace(/^"|",*$/g, "").replaceAll('""', '"') : line;
    return hasWords(text) ? [{ line: firstLine + index, text, plain: plainText(text) }] : [];
  });
}

/** Where nothing lines up, as in `Artist - Title 12:00:00`, the first time of each row is a column. */
function raggedColumn(band: Band): Column {
  return {
    place: { character: band.from + 1 },
    cell: (row) => tokensOf(row).find(({ value }) => FULL_CLOCK.test(value)),
    heading: () => undefined,
  };
}

/** Finds the columns of lines that have no separator. */
export function readFixedWidth({ lines, later }: TextParts, encoding: string): Table {
  const rows = rowsOf({ lines, firstLine: 1 });
  const table = { shape: "fixed", rows, laterRows: () => later().flatMap(rowsOf) };
  const sample = withoutFooters(sampleOf(rows));
  const ruler = chooseRuler(sample, encoding);
  const bands = findBands(sample, ruler);
  // Each row is asked for several cells, and the rows of the sample again and again.
  const kept = new Map<Row, { token: Token; own: Band }[]>();
  const placedIn = (row: Row): { token: Token; own: Band }[] => {
    if (kept.size > MAX_KEPT_ROWS) kept.clear();
    if (!kept.has(row)) {
      kept.set(row, tokensOf(row).map((token) => ({ token, own: bandOf(row, token, ruler) })));
    }
    return kept.get(row)!;
  };
  const timeBands = bands.filter(isTime);
  const most = Math.max(0, ...timeBands.map(({ count }) => count));
  const clocked = sample.filter(({ plain }) => FULL_CLOCK.test(plain)).length;
  if (most < clocked * 0.6 && timeBands.length > 2) {
    return { ...table, columns: [raggedColumn(timeBands[0])] };
  }
  const columns = withoutStrays(bands.filter(({ count }) => count > most / 4)).sort((a, b) =>
    a.from - b.from
  );
  const timeColumns = columns.filter(isTime);
  const cellIn = (band: Band, row: Row): Cell | undefined => {
    const placed = placedIn(row);
    const linedUp = placed.find(({ own }) => linesUp(own, band));
    if (linedUp || !isTime(band)) return linedUp?.token;
    // A field that overflows pushes the rest of its row aside.
    const times = placed.filter(({ token }) => isTime(token));
    const moved = times.length === timeColumns.length ? times[timeColumns.indexOf(band)] : undefined;
    return moved && FULL_CLOCK.test(moved.token.value) && isNear(moved.own, band) ? moved.token : undefined;
  };
  return {
    ...table,
    columns: columns.map((band) => ({
      place: ruler === characters ? { character: band.from + 1 } : { byte: band.from + 1 },
      cell: (row) => cellIn(band, row),
      heading: (row) => headingOver(row, band, ruler),
    })),
  };
}
