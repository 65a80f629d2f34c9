// The columns that the settings name.
import { AircheckError } from "../../base/errors.ts";
import type { LogSettings, Place } from "../settings.ts";
import { dateAtStart } from "./date_text.ts";
import { MAX_TITLE_ROWS } from "./headings.ts";
import { columnAtPosition } from "./positions.ts";
import { type Column, formatPlace, type Table } from "./table.ts";

function sameHeading(a: string | undefined, b: string): boolean {
  const [first, second] = [a ?? "", b].map((text) =>
    text.normalize("NFKC").toLowerCase().replace(/[\s_-]+/g, "")
  );
  return first === second;
}

/** The row and the column that a heading stands in. */
export function findHeading(table: Table, heading: string): { index: number; column: Column } | undefined {
  for (let index = 0; index < Math.min(table.rows.length, MAX_TITLE_ROWS); index++) {
    const column = table.columns.find((column) => sameHeading(column.heading(table.rows[index]), heading));
    if (column) return { index, column };
  }
}

/** The column at the place that the setting `key` gives. It throws if the file has none such. */
export function columnAt(
  table: Table,
  key: string,
  place: Place,
  encoding: string,
  log: LogSettings,
): Column {
  const { column } = place;
  if (column === undefined) {
    const readDateText = (text: string): string | undefined => dateAtStart(text, log.two_digit_year)?.text;
    return columnAtPosition(table.rows, place, encoding, key === "date" ? readDateText : undefined);
  }
  const found = typeof column === "string"
    ? findHeading(table, column)?.column
    : table.columns.find(({ place }) => place.column === column);
  if (found) return found;
  throw new AircheckError(
    "invalid",
    `${key} is set to ${formatPlace({ column })}, but read as ${table.shape} the file has no such column. ` +
      `Check ${key} and shape.`,
  );
}
