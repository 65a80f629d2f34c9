// Telling a state database that works from one that does not, and setting a corrupt one aside.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { AircheckError } from "../base/errors.ts";
import { type Database, DATABASE_NAME, transaction } from "./database.ts";
import { migrateStation, saveValue } from "./station_tables.ts";

const SET_ASIDE = /^aircheck-corrupt-\d+\.db$/;

/** Throws if SQLite finds damage in any table. It reads the whole file. */
export function checkWhole(database: Database): void {
  const verdict = String(database.prepare("PRAGMA quick_check(1)").get()?.quick_check);
  if (verdict !== "ok") throw new Error("database disk image is malformed");
}

/** Throws unless the database takes a write. */
export function checkWritable(database: Database): void {
  migrateStation(database);
  // SQLite skips a write that changes nothing.
  transaction(database, () => saveValue(database, "write-check", crypto.randomUUID()));
}

/** Renames the closed database, with its journal, so that a new one can be made. It gives the new path. */
export function setAside(stateDir: string): string {
  for (let number = 1; number < 100; number++) {
    const path = join(stateDir, `aircheck-corrupt-${number}.db`);
    if (existsSync(path)) continue;
    // The journal goes first: left behind, it would be played into the new database.
    for (const suffix of ["-wal", "-shm", "-journal", ""]) {
      const from = join(stateDir, DATABASE_NAME + suffix);
      if (existsSync(from)) Deno.renameSync(from, path + suffix);
    }
    return path;
  }
  throw new AircheckError("failed", `The state database in ${stateDir} keeps becoming corrupt`);
}

/** The corrupt databases that have been set aside and are still there. */
export async function findSetAside(stateDir: string): Promise<string[]> {
  const names = await Array.fromAsync(Deno.readDir(stateDir), ({ name }) => name);
  return names.filter((name) => SET_ASIDE.test(name)).sort().map((name) => join(stateDir, name));
}
