// A database in memory, on which a server runs while its real one cannot be used.
import { DatabaseSync, type SQLInputValue } from "node:sqlite";
import { type Database, newerTablesError, storedVersion, transaction } from "./database.ts";
import { migrateStation } from "./station_tables.ts";

/** An empty stand-in. */
export function openStandIn(): Database {
  const database = new DatabaseSync(":memory:");
  migrateStation(database);
  return database;
}

/** Throws if `real` has newer tables than those that this aircheck has made in the stand-in. */
export function checkVersions(standIn: Database, real: Database): void {
  for (const { feature, version } of standIn.prepare("SELECT * FROM migrations").all()) {
    if (storedVersion(real, String(feature)) > Number(version)) throw newerTablesError(String(feature));
  }
}

type Row = Record<string, SQLInputValue>;

function copyRows(from: Database, to: Database, table: string, change: (row: Row) => Row | undefined): void {
  const has = (database: Database): unknown =>
    database.prepare("SELECT 1 FROM sqlite_schema WHERE name = ?").get(table);
  if (!has(from) || !has(to)) return;
  for (const stored of from.prepare(`SELECT * FROM ${table} ORDER BY rowid`).all()) {
    const row = change(stored);
    if (!row) continue;
    const names = Object.keys(row);
    const marks = names.map(() => "?").join();
    to.prepare(`INSERT OR REPLACE INTO ${table} ("${names.join('","')}") VALUES (${marks})`)
      .run(...Object.values(row));
  }
}

/** Adds the stand-in's events, alarms and audit trail to the real database, after those that it has. */
export function carryOver(standIn: Database, real: Database): void {
  transaction(real, () => {
    const lastId = Number(real.prepare("SELECT max(id) AS id FROM events").get()?.id ?? 0);
    const after = (id: SQLInputValue): number | null => id === null ? null : Number(id) + lastId;
    copyRows(
      standIn,
      real,
      "events",
      (row) => ({ ...row, id: after(row.id), alarm_id: after(row.alarm_id) }),
    );
    copyRows(standIn, real, "alarms", (row) => {
      real.prepare("DELETE FROM alarms WHERE kind = ? AND subject = ?").run(row.kind, row.subject);
      return { ...row, id: after(row.id) };
    });
    copyRows(standIn, real, "audit", (row) => ({ ...row, id: null }));
    copyRows(standIn, real, "monitor_values", (row) => {
      const value = JSON.parse(String(row.json));
      if (row.name === "clock-offset-ms") return value ? row : undefined;
      const isPlace = String(row.name).startsWith("notified-") && typeof value === "number";
      return isPlace ? { ...row, json: String(after(value)) } : undefined;
    });
  });
}
