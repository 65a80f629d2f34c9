import { AircheckError } from "../../base/errors.ts";
import type { Database } from "../../state/database.ts";
import { oneLine } from "../text.ts";
import type { CutList } from "./cut_list.ts";

const MAX_LISTS = 1000;
const MAX_NAME_LENGTH = 100;

/** A cut list under its name. */
export interface SavedList {
  readonly name: string;
  readonly list: CutList;
}

function tidy(name: string): string {
  return oneLine(name).normalize("NFC");
}

function missing(name: string): AircheckError {
  return new AircheckError("not-found", `There is no saved cut list "${tidy(name)}"`);
}

/** Every saved list, by name. */
export function savedLists(database: Database): SavedList[] {
  return database.prepare("SELECT name, list FROM cut_lists ORDER BY name COLLATE NOCASE").all()
    .map((row) => ({ name: String(row.name), list: JSON.parse(String(row.list)) }));
}

/** One saved list, or a `not-found` error. */
export function loadList(database: Database, name: string): CutList {
  const row = database.prepare("SELECT list FROM cut_lists WHERE name = ?").get(tidy(name));
  if (!row) throw missing(name);
  return JSON.parse(String(row.list));
}

/** Saves a list, in place of any of that name. */
export function saveList(database: Database, givenName: string, list: CutList): void {
  const name = tidy(givenName);
  // A name of dots alone could not be written as part of a URL.
  if (/^\.{0,2}$/.test(name) || name.length > MAX_NAME_LENGTH) {
    throw new AircheckError("invalid", `A cut list's name must be 1 to ${MAX_NAME_LENGTH} characters`);
  }
  const others = database.prepare("SELECT count(*) AS count FROM cut_lists WHERE name != ?").get(name);
  if (Number(others?.count) >= MAX_LISTS) {
    throw new AircheckError("conflict", `There are ${MAX_LISTS} saved cut lists: remove some first`);
  }
  database.prepare("INSERT OR REPLACE INTO cut_lists VALUES (?, ?)").run(name, JSON.stringify(list));
}

/** Removes a saved list. */
export function removeList(database: Database, name: string): void {
  if (!database.prepare("DELETE FROM cut_lists WHERE name = ?").run(tidy(name)).changes) throw missing(name);
}
