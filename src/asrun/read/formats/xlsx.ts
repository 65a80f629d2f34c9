// Excel's workbooks (ECMA-376), a row at a time. A time is a number there, which only its cell's format marks as one.
import { unzipSync } from "fflate";
import { AircheckError, messageOf } from "../../../base/errors.ts";
import { DAY_MS } from "../../../time/span.ts";
import { readDate } from "../date_text.ts";
import { decodeParts } from "../decode.ts";
import type { CellRow } from "../delimited.ts";
import { type MarkupListener, markupParser } from "./markup.ts";

const MAX_UNPACKED_BYTES = 50_000_000;
const MAX_COLUMNS = 200;
const SHEET = /^xl\/worksheets\/[^/]+\.xml$/;
const WANTED = /^xl\/(?:workbook|styles|sharedStrings)\.xml$/;
/** The built-in formats of dates and times (part 1, 18.8.30), by what they show. */
const BUILT_IN: readonly [code: string, ids: number[]][] = [
  ["y", [14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58]],
  ["h:mm", [18, 20, 32]],
  ["h:mm:ss", [19, 21, 33, 45, 46, 47]],
  ["y h:mm", [22]],
];

function unpack(bytes: Uint8Array): Record<string, Uint8Array> {
  let total = 0;
  try {
    return unzipSync(bytes, {
      filter({ name, originalSize }): boolean {
        const isWanted = SHEET.test(name) || WANTED.test(name);
        if (isWanted && (total += originalSize) > MAX_UNPACKED_BYTES) {
          throw new Error("it unpacks to more than the limit of 50 MB");
        }
        return isWanted;
      },
    });
  } catch (cause) {
    throw new AircheckError(
      "failed",
      `The workbook cannot be read: ${messageOf(cause)}. Save it as CSV, or leave it out with patterns.`,
      { cause },
    );
  }
}

function parse(bytes: Uint8Array | undefined, listener: MarkupListener): void {
  const parser = markupParser("xml", listener);
  if (bytes) decodeParts(bytes, "utf-8").forEach((text) => parser.write(text));
  parser.end();
}

/** The format of each style, less its quoted text and colours. */
function readFormats(bytes?: Uint8Array): string[] {
  const codes = new Map(BUILT_IN.flatMap(([code, ids]) => ids.map((id) => [String(id), code])));
  const formats: string[] = [];
  let isInCells = false;
  parse(bytes, {
    open(name, { numFmtId, formatCode = "" }): void {
      if (name === "numFmt") {
        codes.set(numFmtId, formatCode.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]|general/gi, ""));
      }
      if (name === "xf" && isInCells) formats.push(codes.get(numFmtId) ?? "");
      isInCells ||= name === "cellXfs";
    },
    close: (name) => void (isInCells &&= name !== "cellXfs"),
  });
  return formats;
}

/** Gathers the text of `t` and `v` elements, but not the readings that Japanese Excel keeps beside it. */
function textGatherer(): Required<MarkupListener> & { take(): string } {
  let [text, isInText, isInReading] = ["", false, false];
  const mark = (name: string, isOpen: boolean): void => {
    if (name === "rPh") isInReading = isOpen;
    if (name === "t" || name === "v") isInText = isOpen && !isInReading;
  };
  return {
    open: (name) => mark(name, true),
    close: (name) => mark(name, false),
    text: (more) => void (text += isInText ? more : ""),
    take(): string {
      const taken = text.replace(/_x000[AD]_/g, " ");
      text = "";
      return taken;
    },
  };
}

/** A number as its format shows it, but with the seconds that the format hides. `zeroMs` is the workbook's day 0. */
function formatNumber(value: number, format: string, zeroMs: number): string {
  if (/^0+$/.test(format)) return String(value).padStart(format.length, "0");
  if (!/[ydhs]/i.test(format) || !(value >= 0 && value < 100_000)) return String(value);
  const ms = Math.round(value * DAY_MS);
  const [date, time] = new Date(zeroMs + ms).toISOString().replace(/(?:\.000)?Z$/, "").split("T");
  if (value >= 3) return /[hs]/i.test(format) || ms % DAY_MS > 0 ? `${date} ${time}` : date;
  const clock = Math.floor(value * 24 + 1e-9) + time.slice(2);
  // Someone who types 3:25 gets this format, whether they meant hours or minutes.
  return /s/i.test(format) ? clock : clock.replace(/(?<=:\d\d):00$/, "");
}

function columnOf(reference: string): number {
  return [...reference.replace(/\d/g, "")].reduce((sum, letter) => sum * 26 + parseInt(letter, 36) - 9, 0) -
    1;
}

function* readSheet(
  bytes: Uint8Array,
  show: (text: string, type?: string, style?: string) => string,
): Generator<CellRow> {
  const rows: CellRow[] = [];
  const gatherer = textGatherer();
  let [line, cells, cell]: [number, string[], Readonly<Record<string, string | undefined>>] = [0, [], {}];
  const parser = markupParser("xml", {
    text: gatherer.text,
    open(name, attributes, at): void {
      gatherer.open(name, attributes, at);
      if (name === "row") [line, cells] = [Number(attributes.r ?? line + 1), []];
      if (name === "c") cell = attributes;
    },
    close(name): void {
      gatherer.close(name);
      if (name === "row") rows.push({ line, cells: Array.from(cells, (one) => one ?? "") });
      if (name !== "c") return;
      const [column, text] = [cell.r ? columnOf(cell.r) : cells.length, gatherer.take()];
      if (column < MAX_COLUMNS) cells[column] = text && show(text, cell.t, cell.s);
    },
  });
  for (const text of decodeParts(bytes, "utf-8")) {
    parser.write(text);
    yield* rows.splice(0);
  }
}

/** The rows of a workbook's sheets, one sheet after another. A sheet named after a date starts with that name. */
export function readWorkbook(bytes: Uint8Array): () => Generator<CellRow> {
  const files = unpack(bytes);
  const sheets = Object.keys(files).filter((name) => SHEET.test(name)).sort((a, b) =>
    a.localeCompare(b, "en", { numeric: true })
  );
  if (sheets.length === 0) {
    throw new AircheckError(
      "failed",
      "This is a ZIP file, but no Excel workbook. Save it as CSV or .xlsx, or leave it out with patterns.",
    );
  }
  const formats = readFormats(files["xl/styles.xml"]);
  const names: string[] = [];
  let zeroMs = Date.UTC(1899, 11, 30);
  parse(files["xl/workbook.xml"], {
    open(name, attributes): void {
      if (/^(?:1|true)$/.test(attributes.date1904)) zeroMs = Date.UTC(1904, 0, 1);
      if (name === "sheet") names.push(attributes.name ?? "");
    },
  });
  const strings: string[] = [];
  const gatherer = textGatherer();
  parse(files["xl/sharedStrings.xml"], {
    ...gatherer,
    close: (name) => name === "si" ? void strings.push(gatherer.take()) : gatherer.close(name),
  });
  const show = (text: string, type = "n", style = "0"): string =>
    type === "s"
      ? strings[+text] ?? ""
      : type === "n"
      ? formatNumber(+text, formats[+style] ?? "", zeroMs)
      : text;
  return function* () {
    for (const [at, sheet] of sheets.entries()) {
      if (readDate(names[at] ?? "")) yield { line: 0, cells: [names[at]] };
      yield* readSheet(files[sheet], show);
    }
  };
}
