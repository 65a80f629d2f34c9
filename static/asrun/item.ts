import type { EntryJson } from "../../src/asrun/entry.ts";

/** An entry of a log, with its times as instants. */
export interface Item extends EntryJson {
  /** The same for the same entry, in a day's list and among search results. */
  readonly key: string;
  readonly fromMs?: number;
  readonly toMs?: number;
}

/** Reads an entry as the API gives it. */
export function toItem(entry: EntryJson): Item {
  const [fromMs, toMs] = [entry.from, entry.to].map((time) => time === null ? undefined : Date.parse(time));
  return { ...entry, key: [entry.log, entry.from ?? entry.line, entry.text].join("\n"), fromMs, toMs };
}
