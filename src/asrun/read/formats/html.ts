// The tables of a web page, or of Excel's XML of 2003. Some systems save either under the name .xls.
import { AircheckError } from "../../../base/errors.ts";
import type { CellRow } from "../delimited.ts";
import { markupParser } from "./markup.ts";

const UNSEEN = /^(?:script|style|head|styles|documentproperties|excelworkbook|worksheetoptions)$/;
const BREAK = /^(?:br|p|div|h\d|li|caption|table|pre)$/;
const MAX_COLUMNS = 200;

/** Excel's XML writes a time of day, or a length, as a moment on its day zero, and a date as its midnight. */
function tidy(text: string): string {
  return text.replace(/\s+/g, " ").trim().replace(
    /^1899-12-3[01]T|(?<=^[\d-]{10})T00:00:00\.000$|(?<=T[\d:]{8})\.000$/g,
    "",
  );
}

/** A row for each row of the tables, and one for each line of text around them, which may hold the date. */
export function readHtmlTables(text: string): CellRow[] {
  const rows: CellRow[] = [];
  /** For each column, how many more rows a cell from above covers. */
  let covered: number[] = [];
  let [cells, line, unseen, span]: [string[], number, number, number] = [[], 1, 0, 1];
  let isInCell = false;
  const endRow = (): void => {
    if (cells.length > 0) rows.push({ line, cells: cells.map(tidy) });
    [cells, isInCell] = [[], false];
  };
  const padTo = (width: number): void => {
    while (cells.length < MAX_COLUMNS && (cells.length < width || covered[cells.length] > 0)) cells.push("");
  };
  const parser = markupParser("html", {
    open(name, attributes, at): void {
      if (UNSEEN.test(name)) unseen++;
      if (name === "td" || name === "th" || name === "cell") {
        padTo(Number(attributes.index ?? 1) - 1);
        covered[cells.length] = Number(attributes.rowspan ?? 1);
        span = Number(attributes.colspan ?? Number(attributes.mergeacross ?? 0) + 1);
        cells.push("");
        isInCell = true;
      } else if (name === "tr" || name === "row" || name === "table" || (BREAK.test(name) && !isInCell)) {
        endRow();
        covered = name === "table" ? [] : covered.map((count) => count - 1);
        line = at;
      } else if (BREAK.test(name)) cells[cells.length - 1] += " ";
    },
    text(text): void {
      if (unseen > 0 || (!isInCell && cells.length === 0 && text.trim() === "")) return;
      if (cells.length === 0) cells.push("");
      cells[cells.length - 1] += text;
    },
    close(name): void {
      if (UNSEEN.test(name)) unseen--;
      if (name === "td" || name === "th" || name === "cell") {
        for (; span > 1 && cells.length < MAX_COLUMNS; span--) cells.push("");
        isInCell = false;
      } else if (name === "tr" || name === "row") endRow();
    },
  });
  parser.write(text);
  parser.end();
  endRow();
  if (!/<(?:\w+:)?table[\s>]/i.test(text)) {
    throw new AircheckError(
      "invalid",
      "This web page has no table. Export the log as CSV, or leave it out with patterns.",
    );
  }
  return rows;
}
