// XML and JSON are both trees. The entries are the nodes that come most often with a time and a name.
import { AircheckError } from "../../../base/errors.ts";
import { countSpentRows } from "../../collect_garbage.ts";
import { readDate } from "../date_text.ts";
import type { CellRow } from "../delimited.ts";
import { meaningOf } from "../headings.ts";
import { questionOf } from "../status_words.ts";
import { isClockShaped } from "../time_text.ts";

/** An element, an attribute, or a member of an object. */
export interface TreeNode {
  readonly name: string;
  text: string;
  children: TreeNode[];
  /** Where it starts: a line of the file, or failing that its number among the entries. */
  readonly line?: number;
}

/** An entry's values, by their headings. */
export type Fields = Map<string, string>;

/** How deep a tree may be. */
export const MAX_DEPTH = 40;
const MAX_FIELDS = 100;
const NAMING = /title|titel|name|artist|text|desc|song|track|file|advertiser|曲|題|名/i;
/** Links and hashes, which nobody reads. */
const NOISE = /^(?:https?:\/\/\S+|[\da-f]{32,}|(?:urn:uuid:)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

/** The values in and under a node. A heading is the last two names on the way to its value. */
export function fieldsOf(node: TreeNode, fields: Fields = new Map(), path: readonly string[] = []): Fields {
  const [value, heading] = [node.text.trim(), path.slice(-2).join(" ") || "text"];
  const isFlag = /^(?:true|false)$/.test(value) && !questionOf(heading);
  if (value !== "" && !isFlag && !NOISE.test(value) && fields.size < MAX_FIELDS) {
    const isWords = /\p{L}{2}/u.test(value) && !meaningOf(heading).role;
    if (!fields.has(heading)) fields.set(heading, value);
    else if (isWords) fields.set(heading, `${fields.get(heading)} ${value}`.slice(0, 1000));
  }
  for (const child of node.children) fieldsOf(child, fields, [...path, child.name]);
  return fields;
}

/** The rows of a table of `records`, under a row of headings. `records` is gone through twice. */
export function tabulate(
  records: () => IteratorObject<{ line: number; fields: Fields }>,
): () => Generator<CellRow> {
  const found = new Set<string>();
  for (const { fields } of records()) {
    countSpentRows(1);
    for (const heading of fields.keys()) if (found.size < MAX_FIELDS) found.add(heading);
  }
  const headings = [...found];
  return function* () {
    yield { line: 0, cells: headings };
    yield* records().map(({ line, fields }) => ({
      line,
      cells: headings.map((one) => fields.get(one) ?? ""),
    }));
  };
}

function isTime([heading, value]: [string, string]): boolean {
  const { role } = meaningOf(heading);
  return role !== "length" &&
    (isClockShaped(value) || /^1\d{9}(?:\d{3}|\.\d+)?$/.test(value) ||
      (role === "time" && /^\d{4,6}$/.test(value)));
}

interface Found {
  readonly node: TreeNode;
  /** The date of a node above it, such as a whole day's. */
  readonly date?: [heading: string, value: string];
}

function collect(node: TreeNode, path: string, date: Found["date"], kinds: Map<string, Found[]>): void {
  if (node.children.length === 0) return;
  kinds.getOrInsert(path, []).push({ node, date });
  const own = node.children.find(({ name, text }) =>
    meaningOf(name).role === "date" && readDate(text.trim())
  );
  for (const child of node.children) {
    // Entries may be filed under their dates or numbers.
    const isDate = /\D/.test(child.name) && readDate(child.name);
    const above: Found["date"] = isDate ? ["date", child.name] : own ? [own.name, own.text.trim()] : date;
    collect(child, `${path}/${/^\d/.test(child.name) ? "" : child.name}`, above, kinds);
  }
}

function countValues({ text, children }: TreeNode): number {
  const isValue = text.trim() !== "" && !NOISE.test(text.trim());
  return children.reduce((sum, child) => sum + countValues(child), +isValue);
}

/** The entries of a document, as rows under headings. It throws if the document has words and no times. */
export function readTree(root: TreeNode): CellRow[] {
  const kinds = new Map<string, Found[]>();
  collect(root, "", undefined, kinds);
  const timed = [...kinds].flatMap(([path, all]) => {
    const sample = all.slice(0, 20).flatMap(({ node }) => [...fieldsOf(node)]);
    const isNamed = sample.some(([heading]) => NAMING.test(heading));
    const times = new Set(sample.filter(isTime).map(([heading]) => heading));
    return times.size > 0 && path !== ""
      ? [{ parent: path.slice(0, path.lastIndexOf("/")), all, isNamed, times }]
      : [];
  }).slice(0, MAX_FIELDS);
  // Songs and spots may be elements of different names, side by side.
  const families = timed.map(({ parent, times, isNamed }) => ({
    depth: parent.length,
    isNamed,
    all: timed.filter((kind) => kind.parent === parent && !kind.times.isDisjointFrom(times)).flatMap((
      { all },
    ) => all),
  }));
  // Of nodes that come equally often the outer holds more, but a lone entry is not the whole document.
  const [best] = families.sort((a, b) =>
    +b.isNamed - +a.isNamed || b.all.length - a.all.length ||
    (a.depth - b.depth) * (a.all.length > 1 ? 1 : -1)
  );
  if (!best && countValues(root) <= 3) return [];
  if (!best) {
    throw new AircheckError(
      "invalid",
      "No entries with times were found in it. Leave the file out with patterns.",
    );
  }
  const found = best.all.toSorted((a, b) => (a.node.line ?? 0) - (b.node.line ?? 0));
  const rows = tabulate(() =>
    found.values().map(({ node, date }, at) => {
      const fields = fieldsOf(node);
      if (date && !fields.has(date[0])) fields.set(...date);
      return { line: node.line ?? at + 1, fields };
    })
  );
  return [...rows()];
}
