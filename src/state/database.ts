import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { AircheckError, messageOf } from "../base/errors.ts";
import { sleep } from "../time/clock.ts";

/** The state database: users, audit trail, saved lists, events and the job ledger. */
export type Database = DatabaseSync;

/** Its file's name in `state_dir`. */
export const DATABASE_NAME = "aircheck.db";

const damaged = new WeakSet<Database>();

/** Opens the state database in `stateDir`, making both if need be. */
export function openDatabase(stateDir: string, lockWaitMs: number = 5000): Database {
  const path = join(stateDir, DATABASE_NAME);
  using stack = new DisposableStack();
  try {
    Deno.mkdirSync(stateDir, { recursive: true, mode: 0o700 });
    const database = stack.use(new DatabaseSync(path));
    // Commands run beside the server, so both must be able to wait for the other.
    database.exec(
      `PRAGMA busy_timeout = ${lockWaitMs}; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL`,
    );
    database.exec("PRAGMA foreign_keys = ON");
    stack.move();
    return database;
  } catch (cause) {
    throw new AircheckError("failed", `Cannot open the state database ${path}: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/**
 * For a server, once it has started. SQLite waits for a lock on the calling thread, which would stop every request.
 * What is left covers a command's one short write; `whenUnlocked` waits for longer without blocking.
 */
export function failFastOnLocks(database: Database): void {
  database.exec("PRAGMA busy_timeout = 20");
}

/** Whether an error says that the file is damaged (SQLITE_CORRUPT) or is no database (SQLITE_NOTADB). */
export function isCorrupt(error: unknown): boolean {
  // Deno gives only some of SQLite's errors their `errcode`.
  return /database disk image is malformed|malformed database schema|file is not a database/.test(
    messageOf(error),
  );
}

/** Whether any transaction has met damage. Its caller may only have logged that. */
export function hasShownDamage(database: Database): boolean {
  return damaged.has(database);
}

/** Whether an error says that another program holds the database's lock (SQLITE_BUSY). */
export function isLocked(error: unknown): boolean {
  return error instanceof Error && "errcode" in error && (Number(error.errcode) & 0xff) === 5;
}

/** Does some writing, and tries again while the database is locked, for `patienceMs` at most. */
export async function whenUnlocked<T>(write: () => T, patienceMs: number = 60_000): Promise<T> {
  for (const endMs = performance.now() + patienceMs;; await sleep(500)) {
    try {
      return write();
    } catch (error) {
      if (!isLocked(error) || performance.now() >= endMs) throw error;
    }
  }
}

/** Runs `work` as one transaction. */
export function transaction<T>(database: Database, work: () => T): T {
  database.exec("BEGIN IMMEDIATE");
  try {
    const result = work();
    database.exec("COMMIT");
    return result;
  } catch (error) {
    if (isCorrupt(error)) damaged.add(database);
    // SQLite has already rolled back after some errors, such as a full disk.
    if (database.isTransaction) database.exec("ROLLBACK");
    throw error;
  }
}

/** How many of a feature's migrations the database has had. */
export function storedVersion(database: Database, feature: string): number {
  if (!database.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'migrations'").get()) return 0;
  return Number(
    database.prepare("SELECT version FROM migrations WHERE feature = ?").get(feature)?.version ?? 0,
  );
}

/** The refusal of tables that this aircheck does not know. */
export function newerTablesError(feature: string): AircheckError {
  return new AircheckError("failed", `The state database's ${feature} tables come from a newer aircheck`);
}

/**
 * Brings one feature's tables up to date. A migration's number is its place in the list, so a released
 * list is only ever added to.
 */
export function migrate(database: Database, feature: string, migrations: readonly string[]): void {
  // Tables that are up to date need no lock, so a database that is locked or full can still be read.
  if (storedVersion(database, feature) === migrations.length) return;
  transaction(database, () => {
    database.exec(
      "CREATE TABLE IF NOT EXISTS migrations (feature TEXT PRIMARY KEY, version INTEGER NOT NULL)",
    );
    const version = storedVersion(database, feature);
    if (version > migrations.length) throw newerTablesError(feature);
    if (version === migrations.length) return;
    for (const sql of migrations.slice(version)) database.exec(sql);
    database.prepare("INSERT OR REPLACE INTO migrations VALUES (?, ?)").run(feature, migrations.length);
  });
}
