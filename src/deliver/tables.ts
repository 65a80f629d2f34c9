import { type Database, migrate } from "../state/database.ts";

const MIGRATIONS = [`
  CREATE TABLE merge_schedules (key TEXT PRIMARY KEY, since_ms REAL NOT NULL, through_ms REAL NOT NULL);
  CREATE TABLE merge_runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    key TEXT NOT NULL UNIQUE,
    programme TEXT NOT NULL,
    run TEXT NOT NULL,
    end_ms REAL NOT NULL,
    state TEXT NOT NULL,
    ticket TEXT NOT NULL,
    gap_ms REAL NOT NULL DEFAULT 0,
    made_ms REAL,
    path TEXT,
    job TEXT,
    error TEXT
  );
  CREATE INDEX merge_runs_by_state ON merge_runs (state, end_ms);
  CREATE INDEX merge_runs_by_end ON merge_runs (end_ms);
  CREATE TABLE dist_episodes (name TEXT PRIMARY KEY, episode TEXT NOT NULL);
  CREATE TABLE dist_files (
    place TEXT NOT NULL,
    path TEXT NOT NULL,
    stamp TEXT NOT NULL,
    PRIMARY KEY (place, path)
  );
  CREATE TABLE cut_lists (name TEXT PRIMARY KEY, list TEXT NOT NULL);
  CREATE TABLE disc_jobs (
    id TEXT PRIMARY KEY,
    target TEXT NOT NULL,
    disc TEXT NOT NULL,
    created_ms REAL NOT NULL,
    state TEXT NOT NULL,
    good_discs INTEGER NOT NULL DEFAULT 0,
    error TEXT
  );
`];

/** Makes or updates the tables of the ledger, the site, the cut lists and the disc jobs. */
export function migrateDelivery(database: Database): void {
  migrate(database, "deliver", MIGRATIONS);
}
