import { type Child, fill, h } from "./dom.ts";

/** A column's heading, what it shows of a row, and its cells' class. */
export type Column<Row> = readonly [heading: string, cell: (row: Row) => Child, className?: string];

/** A table whose rows can be replaced. */
export interface Table<Row> {
  readonly element: HTMLElement;
  /** Draws only if the rows differ from those shown, so that polling disturbs no focus or selection. */
  show(rows: readonly Row[]): void;
}

/** A table that says `emptyText` when it has no rows. On a phone each row becomes a block of labelled lines. */
export function createTable<Row>(columns: readonly Column<Row>[], emptyText: string): Table<Row> {
  const body = h("tbody");
  const headings = columns.map(([heading, , className]) =>
    h("th", { scope: "col", class: className }, heading)
  );
  const table = h("table", { class: "records", hidden: true }, h("thead", {}, h("tr", {}, headings)), body);
  const empty = h("p", { class: "empty", hidden: true }, emptyText);
  let drawn = new Map<string, HTMLElement>();

  const drawRow = (row: Row): HTMLElement =>
    h(
      "tr",
      {},
      columns.map(([heading, cell, name]) => h("td", { class: name, "data-label": heading }, cell(row))),
    );

  function show(rows: readonly Row[]): void {
    const keys = rows.map((row) => JSON.stringify(row));
    drawn = new Map(keys.map((key, index) => [key, drawn.get(key) ?? drawRow(rows[index])]));
    const wanted = [...drawn.values()];
    if (wanted.length !== body.rows.length || wanted.some((row, index) => row !== body.rows[index])) {
      fill(body, wanted);
    }
    table.hidden = rows.length === 0;
    empty.hidden = rows.length > 0;
  }

  return { element: h("div", {}, table, empty), show };
}

/** A card under a heading, with any `actions` at the heading's right. */
export function card(title: string, actions: Child, ...content: Child[]): HTMLElement {
  return h("section", { class: "card stack" }, h("header", {}, h("h2", {}, title), actions), content);
}

/** A word on a coloured ground. */
export function badge(text: string, tone: "ok" | "warn" | "danger" | "info" | "" = ""): HTMLElement {
  return h("span", { class: `badge ${tone}` }, text);
}
