// Where each header and each key of a TOML text is. The parser is asked where things end, so there is no second grammar.
import { parse, TomlError } from "smol-toml";

/** The keys, and places in arrays of tables, that lead to a value. */
export type KeyPath = readonly (string | number)[];

/** A `[header]` or a `key = value`, with its offsets in the text. */
export interface Statement {
  readonly path: KeyPath;
  /** The path of the header that it stands under; a header's own. */
  readonly section: KeyPath;
  /** Undefined for a header. */
  readonly valueStart?: number;
  /** Where its first line begins. */
  readonly start: number;
  /** Where it ends, before any blanks and comment. */
  readonly codeEnd: number;
  /** Where the next line begins. */
  readonly end: number;
}

/** Whether `path` is `prefix` or lies inside it. */
export function isUnder(path: KeyPath, prefix: KeyPath): boolean {
  return prefix.every((key, index) => path[index] === key);
}

function isToml(text: string): boolean {
  try {
    return !!parse(text);
  } catch (error) {
    if (error instanceof TomlError) return false;
    throw error;
  }
}

/** The keys that lead to the one thing that `text` defines. */
function keysOf(text: string): string[] {
  const keys: string[] = [];
  let value: unknown = parse(text);
  while (typeof value === "object" && !Array.isArray(value) && Object.keys(value!).length > 0) {
    const [key, inner] = Object.entries(value!)[0];
    keys.push(key);
    value = inner;
  }
  return keys;
}

/** The first `sign` in `code` that is syntax and not part of a string or an inner comment. */
function findSign(code: string, sign: "#" | "=", completion: string): number {
  let at = code.indexOf(sign);
  while (at >= 0 && !isToml(code.slice(0, at) + completion)) at = code.indexOf(sign, at + 1);
  return at < 0 ? code.length : at;
}

/** A header's path, in which each array of tables is followed by the place of its latest table. */
function headerPath(code: string, latest: Map<string, number>): KeyPath {
  const path: (string | number)[] = [];
  const keys = keysOf(code);
  for (const [index, key] of keys.entries()) {
    path.push(key);
    const id = JSON.stringify(path);
    if (index === keys.length - 1 && /^\s*\[\[/.test(code)) latest.set(id, (latest.get(id) ?? -1) + 1);
    if (latest.has(id)) path.push(latest.get(id)!);
  }
  return path;
}

/** The statements of a valid TOML text, in order. */
export function findStatements(text: string): Statement[] {
  const statements: Statement[] = [];
  const latest = new Map<string, number>();
  let section: KeyPath = [];
  let start = 0;
  for (const { 0: line, index } of text.matchAll(/[^\n]*\n|[^\n]+/g)) {
    const end = index + line.length;
    const code = text.slice(start, end);
    if (!/^\s*(#|$)/.test(code)) {
      if (!isToml(code)) continue;
      const codeEnd = start + code.slice(0, findSign(code, "#", "")).trimEnd().length;
      if (/^\s*\[/.test(code)) {
        section = headerPath(code, latest);
        statements.push({ path: section, section, start, codeEnd, end });
      } else {
        const equals = findSign(code, "=", "= 0");
        const path = [...section, ...keysOf(`${code.slice(0, equals)}= 0`)];
        const valueStart = end - code.slice(equals + 1).trimStart().length;
        statements.push({ path, section, valueStart, start, codeEnd, end });
      }
    }
    start = end;
  }
  return statements;
}
