// Logs in JSON, and in JSON Lines, which has one object on each line.
import { AircheckError, messageOf } from "../../../base/errors.ts";
import type { CellRow } from "../delimited.ts";
import { fieldsOf, MAX_DEPTH, readTree, tabulate, type TreeNode } from "./records.ts";

/** How Microsoft's serialisers write a Unix time. An offset after it does not move it. */
const DOT_NET_DATE = /^\/Date\((\d+)(?:[-+]\d{4})?\)\/$/;

/** The members of a list stand side by side under its name, as XML's elements do. */
function nodesOf(name: string, value: unknown, depth: number): TreeNode[] {
  if (value === null || depth > MAX_DEPTH) return [];
  if (Array.isArray(value)) return value.flatMap((one) => nodesOf(name, one, depth + 1));
  if (typeof value !== "object") {
    return [{ name, text: String(value).replace(DOT_NET_DATE, "$1"), children: [] }];
  }
  return [{
    name,
    text: "",
    children: Object.entries(value).flatMap(([key, one]) => nodesOf(key, one, depth + 1)),
  }];
}

function parseLine(text: string): TreeNode | undefined {
  try {
    return text.trimStart().startsWith("{")
      ? nodesOf("", JSON.parse(text.replace(/,\s*$/, "")), 0)[0]
      : undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Whether lines are JSON Lines. A single line is read as a document. */
export function isJsonLines(lines: readonly string[]): boolean {
  const top = lines.values().filter((line) => line.trim() !== "").take(5).toArray();
  // A document too may have an object on each line, but after an opening bracket and with commas between them.
  const isWhole = (line: string): boolean => !!parseLine(line) && !/,\s*$/.test(line);
  return top.length > 1 && (!!parseLine(top[0]) || top.filter(isWhole).length > 1);
}

/** The rows of JSON Lines, under headings. `warn` is told of each line that is not JSON. */
export function readJsonLines(
  lines: () => IteratorObject<[text: string, line: number]>,
  warn: (line: number, message: string) => void,
): () => Generator<CellRow> {
  return tabulate(() =>
    lines().flatMap(([text, line]) => {
      const node = parseLine(text);
      if (!node && text.trim() !== "") warn(line, "The line is not a whole JSON object, and is left out.");
      return node ? [{ line, fields: fieldsOf(node) }] : [];
    })
  );
}

/** The rows of a JSON document, under headings. */
export function readJson(text: string): CellRow[] {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new AircheckError(
      "failed",
      `The file is not whole JSON, or is still being written: ${messageOf(cause)}`,
      { cause },
    );
  }
  if (Array.isArray(value) && value.length > 0 && value.every(Array.isArray)) {
    const rows = value.map((cells, at) => ({ line: at + 1, cells: cells.map((cell) => String(cell ?? "")) }));
    return /\d\d/.test(rows[0].cells.join()) ? [{ line: 0, cells: ["entries"] }, ...rows] : rows;
  }
  return readTree({ name: "", text: "", children: nodesOf("entry", value, 0) });
}
