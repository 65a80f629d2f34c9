// From a log's bytes to its table, whatever kind of file it is. The content decides, since names mislead.
import { AircheckError } from "../../base/errors.ts";
import { dateOfWall } from "../../time/broadcast_day.ts";
import type { FileProblem } from "../entry.ts";
import type { LogSettings } from "../settings.ts";
import { type Bytes, decodeParts, findEncoding } from "./decode.ts";
import { type CellRow, findSeparator, readDelimited, tableOfCells } from "./delimited.ts";
import { readFixedWidth } from "./fixed_width.ts";
import { readHtmlTables } from "./formats/html.ts";
import { isJsonLines, readJson, readJsonLines } from "./formats/json.ts";
import { findSystem } from "./formats/systems.ts";
import { readWorkbook } from "./formats/xlsx.ts";
import { readXml } from "./formats/xml.ts";
import { splitLines } from "./lines.ts";
import type { NameDate } from "./name_dates.ts";
import type { Lines, Table, TextParts } from "./table.ts";
import { findYears } from "./years.ts";

/** A log whose columns are still to be understood. */
export interface OpenLog {
  readonly table: Table;
  /** The lines of the table's `rows`. */
  readonly lines: readonly string[];
  readonly encoding: string;
  /** The time zone that the file names near its top. */
  readonly zone?: string;
  readonly doubts: readonly (string | undefined)[];
  /** The lines that were left out, by their numbers. It fills as the rows are read. */
  readonly warnings: ReadonlyMap<number, FileProblem>;
}

/** No playout system writes such a line, and it would only be slow to search. */
const MAX_LINE_LENGTH = 4000;
/** A document is held in memory whole, as a tree. */
const MAX_DOCUMENT_BYTES = 10_000_000;
const MAX_WARNINGS = 100;
const FIRST_ROWS = 2000;
const UNREAD_KINDS: Readonly<Record<string, string>> = {
  d0cf11e0: "an Excel 97-2003 workbook, or another Office file. Save it as .xlsx or CSV",
  "25504446": "a PDF file. Export the log as CSV",
  "1f8b08": "packed with gzip. Unpack it",
};
const MARKUP = /^<(?:[?!]|[\w:.-]+(?:\s+[\w:.-]+\s*=|\s*\/?>\s*<))/;
const NAMED_ZONE =
  /(?:time[ _]?zone|\btz|times (?:are )?in)\W{1,5}((?:UTC|GMT)\b(?![-+])|[a-z]+\\?\/[a-z_]+)/i;
const TABLE_MARKUP = /<(?:html|!doctype html|(?:\w+:)?workbook)[\s>]|<table[\s>][^]*?<tr[\s>]/i;

function tableOf(shape: string, rows: () => IteratorObject<CellRow>, isHeaded: boolean): Table {
  const cut = (): IteratorObject<CellRow> =>
    rows().map(({ line, cells }) => ({ line, cells: cells.map((cell) => cell.slice(0, MAX_LINE_LENGTH)) }));
  return { ...tableOfCells(shape, cut().take(FIRST_ROWS).toArray(), () => cut().drop(FIRST_ROWS)), isHeaded };
}

function readDocument(
  bytes: Bytes,
  encoding: string,
  isJson: boolean,
  warn: (line: number, message: string) => void,
): Table {
  if (bytes.length > MAX_DOCUMENT_BYTES) {
    throw new AircheckError(
      "failed",
      `The file is ${
        Math.ceil(bytes.length / 1e5) / 10
      } MB, and a log in XML, HTML or JSON may be 10 MB at most. ` +
        "Export fewer days to a file, or use CSV or JSON Lines.",
    );
  }
  const text = decodeParts(bytes, encoding).toArray().join("");
  const shape = isJson ? "json" : TABLE_MARKUP.test(text.slice(0, 20_000)) ? "html" : "xml";
  const rows = { json: readJson, html: readHtmlTables, xml: readXml }[shape](text, warn);
  return tableOf(shape, () => rows.values(), shape !== "html");
}

function readText(parts: TextParts, encoding: string, { shape, start }: LogSettings): Table {
  const isByPosition = start && start.column === undefined;
  const found = shape ?? (isByPosition ? "fixed" : findSeparator(parts.lines) ?? (start ? "comma" : "fixed"));
  return found === "fixed" ? readFixedWidth(parts, encoding) : readDelimited(parts, found);
}

/** The encoding that an XML or HTML file names for itself, if it is a code page that we know. */
function declaredEncoding(bytes: Bytes): string | undefined {
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, 2000));
  const label = /^\s*<[^]*?(?:encoding|charset)=["']?([\w-]+)/i.exec(head)?.[1];
  try {
    return label && !/^utf/i.test(label) ? new TextDecoder(label).encoding : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Opens a log. It throws if the file is of a kind that cannot be read. */
export function openLog(
  bytes: Bytes,
  { log, name, modifiedMs }: { log: LogSettings; name?: NameDate; modifiedMs: number },
): OpenLog {
  const mark = bytes.subarray(0, 4).toHex();
  const unread = UNREAD_KINDS[mark] ?? UNREAD_KINDS[mark.slice(0, 6)];
  if (unread) throw new AircheckError("failed", `This is ${unread}, or leave it out with patterns.`);
  const warnings = new Map<number, FileProblem>();
  const warn = (line: number, message: string): void => {
    if (warnings.size < MAX_WARNINGS) {
      warnings.set(line, { level: "warning", message, line, needsSetting: false });
    }
  };
  const isWorkbook = mark === "504b0304";
  const { encoding, doubt } = isWorkbook
    ? { encoding: "utf-8", doubt: undefined }
    : findEncoding(bytes, log.encoding ?? declaredEncoding(bytes));
  const opened = (table: Table, lines = table.rows.map(({ text }) => text), other?: string): OpenLog => ({
    table,
    lines,
    encoding,
    zone: NAMED_ZONE.exec(new TextDecoder().decode(bytes.subarray(0, 4000)))?.[1].replace("\\", ""),
    warnings,
    doubts: [doubt, other],
  });
  if (isWorkbook) return opened(tableOf("xlsx", readWorkbook(bytes.subarray(0, bytes.length)), false));

  const parts = (): Generator<Lines> =>
    splitLines(
      decodeParts(bytes, encoding),
      (text, line) => warn(line, `The last line, ${text}, is not finished, and is left out.`),
    );
  const { lines } = parts().next().value as Lines;
  const numbered = (): IteratorObject<[string, number]> =>
    parts().flatMap(({ lines, firstLine }) =>
      lines.map((text, at): [string, number] => [text, firstLine + at])
    );
  const head = lines.slice(0, 50).join("\n").trimStart();
  if (isJsonLines(lines)) return opened(tableOf("json lines", readJsonLines(numbered, warn), true));
  const isJson = /^(?:(?:\/\/|```).*\n)*(?:\{\s*["}]|\[\s*(?:[{\]]|\[\s*["\d]))/.test(head);
  if (isJson || MARKUP.test(head)) return opened(readDocument(bytes, encoding, isJson, warn));

  // Places that were set by hand count in the file as it is written.
  const isAsWritten = log.shape || log.start || log.end || log.length || log.status ||
    log.date?.name === undefined && log.date;
  const system = isAsWritten ? undefined : findSystem(lines);
  if (system) return opened(tableOf(system.name, () => system.rows(numbered(), warn), true));
  const years = isAsWritten ? undefined : findYears(lines, name?.date, dateOfWall(modifiedMs));
  const mend = (all: readonly string[]): string[] =>
    all.map((line) => line.slice(0, MAX_LINE_LENGTH)).map(years?.mend ?? String);
  const later = (): IteratorObject<Lines> =>
    parts().drop(1).map((part) => ({ ...part, lines: mend(part.lines) }));
  return opened(readText({ lines: mend(lines), later }, encoding, log), [...lines], years?.doubt);
}
