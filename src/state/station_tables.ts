import { type Database, migrate } from "./database.ts";
import type { Span } from "../time/span.ts";

const MIGRATIONS = [
  `CREATE TABLE alarms (
    id INTEGER PRIMARY KEY, kind TEXT NOT NULL, subject TEXT NOT NULL, message TEXT NOT NULL,
    raised_ms INTEGER NOT NULL, acknowledged_ms INTEGER, acknowledged_by TEXT
  );
  CREATE TABLE events (
    id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, type TEXT NOT NULL, kind TEXT NOT NULL,
    subject TEXT NOT NULL, message TEXT NOT NULL, alarm_id INTEGER, user TEXT
  );
  CREATE TABLE monitor_values (name TEXT PRIMARY KEY, json TEXT NOT NULL)`,
  `ALTER TABLE alarms ADD COLUMN phrase TEXT; ALTER TABLE events ADD COLUMN phrase TEXT`,
];

/** The single values that a station keeps across restarts. */
interface Values {
  "clock-runs": readonly Span[];
  "clock-offset-ms": number;
  /** Written only to see that writing works. */
  "write-check": string;
  /** The id of the last event that each was sent; null while it is not set up. */
  [place: `notified-${string}`]: number | null;
  /** Those who had such a place when the settings were last read. */
  "notifiers": readonly ("webhook" | `webhooks.${string}` | "email")[];
}

/** Brings the tables of alarms, events and the clock up to date. */
export function migrateStation(database: Database): void {
  migrate(database, "monitor", MIGRATIONS);
}

/** A kept value, or undefined if it has never been saved. */
export function loadValue<Name extends keyof Values>(
  database: Database,
  name: Name,
): Values[Name] | undefined {
  const row = database.prepare("SELECT json FROM monitor_values WHERE name = ?").get(name);
  return row && JSON.parse(String(row.json));
}

/** Keeps a value. */
export function saveValue<Name extends keyof Values>(
  database: Database,
  name: Name,
  value: Values[Name],
): void {
  database.prepare("INSERT OR REPLACE INTO monitor_values VALUES (?, ?)").run(name, JSON.stringify(value));
}
