// A list of what has happened, newest first, with filters and older pages: the events and the audit trail.
import { type Child, field, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { showError } from "../ui/toast.ts";
import { poll } from "../ui/page.ts";
import { type Column, createTable } from "../ui/table.ts";

const t = messages({
  from: ["From", "開始日"],
  to: ["To", "終了日"],
  all: ["All", "すべて"],
  older: ["Show older", "さらに表示"],
  none: ["Nothing matches.", "該当する記録はありません。"],
});

const PAGE_ROWS = 100;
const REFRESH_MS = 5000;

/** What a history shows, and where it comes from. */
export interface History<Row> {
  readonly columns: readonly Column<Row>[];
  /** Named controls, whose values join `from` and `to` in the query. */
  readonly filters: Child;
  /** Drawn after the filters, and told of every new query. */
  readonly action?: { readonly element: HTMLElement; follow(query: Record<string, string>): void };
  fetchRows(query: Record<string, string | number | undefined>): Promise<readonly Row[]>;
}

/** A filter that offers `choices`, given as value and label, or all of them. */
export function choiceFilter(
  label: string,
  name: string,
  choices: readonly (readonly [string, string])[],
): Child {
  const options = [["", t.all], ...choices].map(([value, text]) => h("option", { value }, text));
  return field(label, h("select", { name }, options));
}

/** The list, which keeps itself up to date until older rows are asked for. */
export function createHistory<Row extends { readonly id: number }>(
  { columns, filters, action, fetchRows }: History<Row>,
  signal: AbortSignal,
): HTMLElement {
  const table = createTable(columns, t.none);
  let rows: readonly Row[] = [];
  let latestRequest = 0;

  async function load(kept: readonly Row[]): Promise<void> {
    const query = Object.fromEntries([...new FormData(form)].filter(([, value]) => value)) as Record<
      string,
      string
    >;
    action?.follow(query);
    const request = ++latestRequest;
    const found = await fetchRows({ ...query, before: kept.at(-1)?.id, limit: PAGE_ROWS + 1 });
    if (request !== latestRequest) return;
    rows = [...kept, ...found.slice(0, PAGE_ROWS)];
    table.show(rows);
    older.hidden = found.length <= PAGE_ROWS;
  }

  let isFollowing = true;
  const reload = (follows: boolean): void => {
    isFollowing = follows;
    load(follows ? [] : rows).catch(showError);
  };
  const older = h("button", { hidden: true, class: "older", onclick: () => reload(false) }, t.older);
  const dates = (["from", "to"] as const).map((name) =>
    field(t[name], h("input", { type: "date", name, min: "1970-01-01", max: "9999-12-31" }))
  );
  const form: HTMLFormElement = h(
    "form",
    // A year is passed through on the way to being typed.
    {
      class: "filters",
      oninput: () => form.checkValidity() && reload(true),
      onsubmit: (e) => e.preventDefault(),
    },
    dates,
    filters,
    action?.element,
  );
  poll(signal, REFRESH_MS, () => isFollowing && form.checkValidity() && load([]));
  return h("div", { class: "card stack" }, form, table.element, older);
}
