import { type Database, migrate } from "../state/database.ts";

const MIGRATIONS = [
  // AUTOINCREMENT never reuses an id, so a removed user's links cannot come back to life under a new user.
  `CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    folded_name TEXT NOT NULL UNIQUE,
    role TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    created_ms INTEGER NOT NULL
  );
  CREATE TABLE sessions (
    digest TEXT PRIMARY KEY,
    user_id INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    locked INTEGER NOT NULL DEFAULT 0,
    used_ms INTEGER NOT NULL
  );
  CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL);
  CREATE TABLE audit (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    time_ms INTEGER NOT NULL,
    user TEXT NOT NULL,
    via TEXT NOT NULL,
    address TEXT NOT NULL,
    action TEXT NOT NULL,
    channel TEXT,
    from_ms REAL,
    to_ms REAL,
    detail TEXT NOT NULL
  );
  CREATE INDEX audit_by_action ON audit (action, id);
  CREATE INDEX audit_by_time ON audit (time_ms);`,
  `CREATE TABLE links (
    id TEXT PRIMARY KEY,
    user_id INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    channel TEXT NOT NULL,
    from_ms INTEGER NOT NULL,
    to_ms INTEGER NOT NULL,
    expires_ms INTEGER NOT NULL,
    title TEXT NOT NULL,
    made_ms INTEGER NOT NULL,
    used_ms INTEGER,
    withdrawn INTEGER NOT NULL DEFAULT 0,
    clips TEXT,
    report TEXT
  );`,
];

/** Makes the tables for users, sessions, links and the audit trail, or brings them up to date. */
export function migrateAccess(database: Database): void {
  migrate(database, "access", MIGRATIONS);
}
