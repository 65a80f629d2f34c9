import { type Database, migrate } from "../../state/database.ts";
import type { IsoDate } from "../../time/broadcast_day.ts";
import type { BackupLabel } from "./json_types.ts";

/** A backup that succeeded. */
export interface HistoryEntry extends BackupLabel {
  readonly timeMs: number;
  readonly files: number;
  readonly bytes: number;
}

const MIGRATIONS = [
  `CREATE TABLE backups (
     id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, channel TEXT NOT NULL, first_day TEXT NOT NULL,
     last_day TEXT NOT NULL, dest TEXT NOT NULL, started_by TEXT NOT NULL, files INTEGER NOT NULL, bytes INTEGER NOT NULL
   );
   CREATE TABLE backup_schedule (channel TEXT PRIMARY KEY, next_day TEXT NOT NULL)`,
];

const MAX_LISTED = 500;

/** The backups that have succeeded, and where the automatic ones have got to. */
export class BackupHistory {
  readonly #database: Database;

  constructor(database: Database) {
    migrate(database, "backup", MIGRATIONS);
    this.#database = database;
  }

  add({ timeMs, channel, from, to, dest, trigger, files, bytes }: HistoryEntry): void {
    this.#database.prepare("INSERT INTO backups VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)")
      .run(Math.round(timeMs), channel, from, to, dest, trigger, files, bytes);
  }

  /** The latest ones, newest first. */
  list(): HistoryEntry[] {
    return this.#database.prepare(
      `SELECT time_ms AS timeMs, channel, first_day AS "from", last_day AS "to", dest, started_by AS "trigger", files, bytes
       FROM backups ORDER BY id DESC LIMIT ?`,
    ).all(MAX_LISTED) as unknown as HistoryEntry[];
  }

  /** The first day that the channel's automatic backups have not covered, if they have begun. */
  nextDay(channel: string): IsoDate | undefined {
    const row = this.#database.prepare("SELECT next_day FROM backup_schedule WHERE channel = ?").get(channel);
    return row && String(row.next_day);
  }

  /** The first day of the channel's latest automatic backup. */
  latestScheduled(channel: string): IsoDate | undefined {
    const row = this.#database.prepare(
      "SELECT first_day FROM backups WHERE channel = ? AND started_by = 'schedule' ORDER BY id DESC LIMIT 1",
    ).get(channel);
    return row && String(row.first_day);
  }

  setNextDay(channel: string, date: IsoDate): void {
    this.#database.prepare("INSERT OR REPLACE INTO backup_schedule VALUES (?, ?)").run(channel, date);
  }
}
