// Changes the values of a TOML text and leaves every other character where it is.
import { isDeepStrictEqual } from "node:util";
import { findStatements, isUnder, type KeyPath, type Statement } from "./edit_statements.ts";

/** A table of the settings file as it is written: `"1h"` stays `"1h"`, and paths stay relative. */
export type SettingsTable = Record<string, unknown>;

/** Whether a value is a table. */
export function isTable(value: unknown): value is SettingsTable {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isTableArray(value: unknown): value is SettingsTable[] {
  return Array.isArray(value) && value.length > 0 && value.every(isTable);
}

function formatKeys(path: KeyPath): string {
  return path.filter((key) => typeof key === "string")
    .map((key) => /^[\w-]+$/.test(key) ? key : formatValue(key)).join(".");
}

function formatPairs(table: SettingsTable): string[] {
  return Object.entries(table).map(([key, value]) => `${formatKeys([key])} = ${formatValue(value)}`);
}

function formatValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(", ")}]`;
  if (isTable(value)) return `{ ${formatPairs(value).join(", ")} }`.replace(/^\{ +\}$/, "{}");
  // JSON's escapes are all TOML's too, but TOML also wants one for DEL.
  return typeof value === "string" ? JSON.stringify(value).replaceAll("\x7f", "\\u007f") : String(value);
}

function formatSection(path: KeyPath, table: SettingsTable): string[] {
  const header = typeof path.at(-1) === "number" ? `[[${formatKeys(path)}]]` : `[${formatKeys(path)}]`;
  return ["", header, ...formatPairs(table)];
}

function newlineOf(text: string): string {
  return /\r?\n/.exec(text)?.[0] ?? "\n";
}

function insertLines(text: string, at: number, lines: readonly string[]): string {
  const newline = newlineOf(text);
  const opening = at > 0 && text[at - 1] !== "\n" ? newline : "";
  return text.slice(0, at) + opening + lines.map((line) => line + newline).join("") + text.slice(at);
}

function hasComment(text: string, { start, codeEnd, end }: Statement): boolean {
  return text.slice(codeEnd, end).includes("#") || /#.*\r?\n/.test(text.slice(start, codeEnd));
}

function commentedOut(text: string, { start, end }: Statement): string {
  return text.slice(start, end).replace(/[^\n]+/g, "# $&");
}

/** A statement with a comment becomes a comment itself, so that the remark keeps its sense. */
function remove(text: string, statements: readonly Statement[]): string {
  return statements.reduceRight((rest, statement) => {
    const before = rest.slice(0, statement.start);
    if (hasComment(text, statement)) {
      return before + commentedOut(text, statement) + rest.slice(statement.end);
    }
    const isHeader = statement.valueStart === undefined;
    return (isHeader ? before.replace(/(?<=\n)\r?\n$/, "") : before) + rest.slice(statement.end);
  }, text);
}

function replaceValue(text: string, statement: Statement, value: unknown): string {
  const { start, valueStart, codeEnd } = statement;
  const hasInnerComment = hasComment(text, { ...statement, end: codeEnd });
  return text.slice(0, start) + (hasInnerComment ? commentedOut(text, { ...statement, end: codeEnd }) : "") +
    (hasInnerComment ? newlineOf(text) : "") + text.slice(start, valueStart) + formatValue(value) +
    text.slice(codeEnd);
}

/** Comments that close a table, such as keys that are switched off, stay with it. */
function pastRemarks(text: string, at: number): number {
  return at + (/^(?:[ \t]*#.*\r?\n)+(?=\r?\n|$)/.exec(text.slice(at))?.[0].length ?? 0);
}

function add(text: string, path: KeyPath, value: unknown): string {
  const statements = findStatements(text);
  const parent = path.slice(0, -1);
  const section = statements.map(({ section }) => section).filter((section) => isUnder(parent, section))
    .reduce((longest, section) => section.length > longest.length ? section : longest, []);
  const isSection = typeof path.at(-1) === "number" ||
    (section.length === 0 && (isTable(value) || isTableArray(value)));
  if (isSection) {
    const lines = isTable(value)
      ? formatSection(path, value)
      : (value as SettingsTable[]).flatMap((table, index) => formatSection([...path, index], table));
    const sibling = statements.findLast(({ section }) => parent.length > 0 && isUnder(section, parent));
    return insertLines(text, sibling ? pastRemarks(text, sibling.end) : text.length, lines);
  }
  const last = statements.findLast((statement) => isDeepStrictEqual(statement.section, section));
  return insertLines(text, last?.end ?? 0, [
    `${formatKeys(path.slice(section.length))} = ${formatValue(value)}`,
  ]);
}

/** Tables that were taken out are found first, so that those after them keep their own comments. */
function changeTables(text: string, path: KeyPath, before: SettingsTable[], after: SettingsTable[]): string {
  const kept = [...before];
  while (kept.length > after.length) {
    const index = kept.findLastIndex((table) => !after.some((other) => isDeepStrictEqual(table, other)));
    text = change(text, [...path, index < 0 ? kept.length - 1 : index], kept.splice(index, 1)[0], undefined);
  }
  return after.reduce((rest, table, index) => change(rest, [...path, index], kept[index], table), text);
}

function change(text: string, path: KeyPath, before: unknown, after: unknown): string {
  if (isDeepStrictEqual(before, after)) return text;
  const within = findStatements(text).filter((statement) => isUnder(statement.path, path));
  const pair = within.find((statement) => statement.valueStart && statement.path.length === path.length);
  if (pair && after !== undefined) return replaceValue(text, pair, after);
  if (isTableArray(before) && isTableArray(after)) return changeTables(text, path, before, after);
  if (isTable(before) && isTable(after)) {
    text = [...new Set([...Object.keys(after), ...Object.keys(before)])].reduce(
      (rest, key) => change(rest, [...path, key], own(before, key), own(after, key)),
      text,
    );
    // A table that only its keys made has gone with the last of them.
    const isThere = path.length === 0 || findStatements(text).some((found) => isUnder(found.path, path));
    return isThere ? text : add(text, path, after);
  }
  return after === undefined ? remove(text, within) : add(remove(text, within), path, after);
}

function own(table: SettingsTable, key: string): unknown {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** `text`, which reads as `before`, changed to read as `after`. No comment is lost. */
export function rewriteToml(text: string, before: SettingsTable, after: SettingsTable): string {
  return change(text, [], before, after);
}
