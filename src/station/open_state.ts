import { existsSync } from "node:fs";
import { join } from "node:path";
import { log } from "../base/log.ts";
import { checkWhole, setAside } from "../state/damage.ts";
import { type Database, DATABASE_NAME, isCorrupt, openDatabase } from "../state/database.ts";
import { loadValue } from "../state/station_tables.ts";
import type { Span } from "../time/span.ts";
import { restoreHistory } from "./clock_notes.ts";

/** SQLite waits for a lock on the thread that answers requests, and a stand-in can fill in. */
const LOCK_WAIT_MS = 200;

function openChecked(stateDir: string, history: readonly Span[] | undefined, isLost: boolean): Database {
  using stack = new DisposableStack();
  const database = stack.use(openDatabase(stateDir, LOCK_WAIT_MS));
  checkWhole(database);
  restoreHistory(database, history, isLost);
  stack.move();
  return database;
}

/** Opens the state database of a station that records. A corrupt one is set aside, and a new one is made. */
export function openState(stateDir: string, history: readonly Span[] | undefined): Database {
  try {
    return openChecked(stateDir, history, false);
  } catch (error) {
    if (!isCorrupt(error)) throw error;
    log.error(`The state database is corrupt, and is set aside as ${setAside(stateDir)}`);
    return openChecked(stateDir, history, true);
  }
}

/** The offset that was last learnt from a master clock, or 0 if it cannot be read now. */
export function savedClockOffsetMs(stateDir: string): number {
  if (!existsSync(join(stateDir, DATABASE_NAME))) return 0;
  try {
    using database = openDatabase(stateDir, LOCK_WAIT_MS);
    return loadValue(database, "clock-offset-ms") ?? 0;
  } catch {
    // The same fault is met again, and reported, when the services start.
    return 0;
  }
}
