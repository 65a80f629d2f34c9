// What the logs of one channel hold, in blocks of entries. It is only a cache.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { type Database, transaction } from "../state/database.ts";
import type { IsoDate } from "../time/broadcast_day.ts";
import type { DayRange, Entry, Reading, Summary } from "./entry.ts";
import { countSpentRows } from "./collect_garbage.ts";
import { fold } from "./fold.ts";

/** Raised whenever the tables change, or a file would be read differently: the old index is then left behind. */
const VERSION = 4;

/** SQLite looks through a whole block at once, and only one that holds a match is unpacked. */
const BLOCK_ENTRIES = 100;
const MANY_ENTRIES = 10_000;

const TABLES = `
  CREATE TABLE IF NOT EXISTS files (
    id INTEGER PRIMARY KEY, log TEXT NOT NULL, file TEXT NOT NULL, stamp TEXT NOT NULL, summary TEXT NOT NULL,
    UNIQUE (log, file)
  );
  CREATE TABLE IF NOT EXISTS blocks (
    file_id INTEGER NOT NULL REFERENCES files ON DELETE CASCADE, date TEXT NOT NULL,
    faults TEXT NOT NULL, folded TEXT NOT NULL, entries TEXT NOT NULL
  );
  CREATE INDEX IF NOT EXISTS blocks_of_date ON blocks (date);
  CREATE INDEX IF NOT EXISTS blocks_of_file ON blocks (file_id);
  CREATE TEMP TABLE incoming (date TEXT, faults TEXT, folded TEXT, entries TEXT)`;

/** What is kept of a file beside its entries. */
export interface IndexedFile extends Summary {
  readonly file: string;
  /** Changes whenever the file must be read again. */
  readonly stamp: string;
  readonly entryCount: number;
}

/** Some of one file's entries of one day. */
export interface IndexedPart {
  readonly id: number;
  readonly log: string;
  readonly file: string;
  readonly date: IsoDate;
  /** The rows that have a problem. */
  readonly faults: readonly [line: number, problem: string][];
}

type Packed = [
  orderMs: number,
  lengthMs: number | null,
  text: string,
  line: number,
  problem?: string,
  aired?: false,
];

/** The length of an entry that has no start. */
const NO_START = -1;

function pack({ fromMs, toMs, orderMs, text, line, problem, aired }: Entry): Packed {
  const lengthMs = fromMs === undefined ? NO_START : toMs === undefined ? null : toMs - fromMs;
  if (aired === false) return [orderMs, lengthMs, text, line, problem ?? "", aired];
  return problem ? [orderMs, lengthMs, text, line, problem] : [orderMs, lengthMs, text, line];
}

function unpack([orderMs, lengthMs, text, line, problem, aired]: Packed, date: IsoDate): Entry {
  const fromMs = lengthMs === NO_START ? undefined : orderMs;
  const toMs = lengthMs === null || lengthMs === NO_START ? undefined : orderMs + lengthMs;
  return { date, fromMs, toMs, orderMs, text, line, problem: problem || undefined, aired };
}

function connect(path: string): Database {
  const database = new DatabaseSync(path);
  try {
    // The `logs` command runs beside the server.
    database.exec("PRAGMA busy_timeout = 20000; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    database.exec(TABLES);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

function removeOlder(cacheDir: string): void {
  try {
    for (const { name } of Deno.readDirSync(cacheDir)) {
      if (Number(/^logs-(\d+)\.db/.exec(name)?.[1]) < VERSION) rmSync(join(cacheDir, name), { force: true });
    }
  } catch (error) {
    log.warn(`Cannot delete an old index of the as-run logs: ${messageOf(error)}`);
  }
}

function blocksOf(entries: readonly Entry[]): string[][] {
  return [...Map.groupBy(entries, ({ date }) => date).values()]
    .flatMap((own) => [...Map.groupBy(own, (_, at) => Math.floor(at / BLOCK_ENTRIES)).values()])
    .map((own) => [
      own[0].date,
      JSON.stringify(own.filter(({ problem }) => problem).map(({ line, problem }) => [line, problem])),
      fold(own.map(({ text }) => text.replaceAll("\n", " ")).join("\n")),
      JSON.stringify(own.map(pack)),
    ]);
}

/** Whether an error is the index's own. */
export function isIndexError(error: unknown): boolean {
  return (error as { code?: string }).code === "ERR_SQLITE_ERROR";
}

/** Whether an error says that the index's file is damaged. */
function isDamage(error: unknown): boolean {
  return /not a database|malformed/.test(messageOf(error));
}

/** The index of one channel's logs. */
export class LogIndex implements Disposable {
  readonly #path: string;
  #database: Database;

  constructor(cacheDir: string) {
    this.#path = join(cacheDir, `logs-${VERSION}.db`);
    try {
      Deno.mkdirSync(cacheDir, { recursive: true, mode: 0o700 });
      this.#database = connect(this.#path);
      removeOlder(cacheDir);
    } catch (error) {
      this.#database = connect(":memory:");
      this.startAfresh(error);
    }
  }

  /** Gives up the index after `error`: a damaged one is made again, and any other is kept in memory. */
  startAfresh(error: unknown): void {
    this.#database.close();
    try {
      if (!isDamage(error)) throw error;
      for (const suffix of ["", "-wal", "-shm"]) rmSync(this.#path + suffix, { force: true });
      this.#database = connect(this.#path);
    } catch (cause) {
      log.warn(`The index of the as-run logs is kept in memory, not in ${this.#path}: ${messageOf(cause)}`);
      this.#database = connect(":memory:");
    }
  }

  stampOf(logName: string, file: string): string | undefined {
    const row = this.#database.prepare("SELECT stamp FROM files WHERE log = ? AND file = ?").get(
      logName,
      file,
    );
    return row && String(row.stamp);
  }

  files(logName: string): IndexedFile[] {
    return this.#database.prepare("SELECT file, stamp, summary FROM files WHERE log = ? ORDER BY file")
      .all(logName).map(({ file, stamp, summary }) => ({ file, stamp, ...JSON.parse(String(summary)) }));
  }

  /** Replaces what is known of a file. Its blocks wait in a table of our own, so that reading locks nobody out. */
  put(logName: string, file: string, stamp: string, reading: Reading): void {
    const database = this.#database;
    const stage = database.prepare("INSERT INTO incoming VALUES (?, ?, ?, ?)");
    database.exec("DELETE FROM incoming");
    let entryCount = 0;
    let step = reading.next();
    for (; !step.done; step = reading.next()) {
      entryCount += step.value.length;
      // Small files leave little behind, and a year of them should not be slowed.
      if (entryCount > MANY_ENTRIES) countSpentRows(step.value.length);
      for (const block of blocksOf(step.value)) stage.run(...block);
    }
    const summary = JSON.stringify({ ...step.value, entryCount });
    transaction(database, () => {
      database.prepare("DELETE FROM files WHERE log = ? AND file = ?").run(logName, file);
      const { lastInsertRowid } = database.prepare("INSERT INTO files VALUES (NULL, ?, ?, ?, ?)")
        .run(logName, file, stamp, summary);
      database.prepare("INSERT INTO blocks SELECT ?, * FROM incoming ORDER BY rowid").run(lastInsertRowid);
      database.exec("DELETE FROM incoming");
    });
  }

  /** Forgets every file of a log but these. */
  keepFiles(logName: string, files: readonly string[]): void {
    const gone = this.#database.prepare(
      "SELECT id FROM files WHERE log = ? AND file NOT IN (SELECT value FROM json_each(?))",
    )
      .all(logName, JSON.stringify(files));
    for (const { id } of gone) this.#database.prepare("DELETE FROM files WHERE id = ?").run(id);
  }

  /** Forgets every log but these. */
  keepLogs(logNames: readonly string[]): void {
    this.#database.prepare("DELETE FROM files WHERE log NOT IN (SELECT value FROM json_each(?))")
      .run(JSON.stringify(logNames));
  }

  /** Runs `read` on one state of the index, whatever another process writes meanwhile. */
  snapshot<T>(read: () => T): T {
    this.#database.exec("BEGIN");
    try {
      return read();
    } finally {
      if (this.#database.isTransaction) this.#database.exec("COMMIT");
    }
  }

  /** In the order of their dates. */
  blocks({ from, to }: DayRange): IndexedPart[] {
    return this.#database.prepare(
      `SELECT blocks.rowid AS id, log, file, date, faults FROM blocks JOIN files ON files.id = file_id
       WHERE date BETWEEN ? AND ? ORDER BY date, file, blocks.rowid`,
    ).all(from, to).map((row) =>
      ({ ...row, faults: JSON.parse(String(row.faults)) }) as unknown as IndexedPart
    );
  }

  /** The places, among a block's entries, of those that hold every one of the folded `terms`. */
  matches({ id }: IndexedPart, terms: readonly string[]): number[] {
    const row = this.#database.prepare("SELECT folded FROM blocks WHERE rowid = ? AND instr(folded, ?)")
      .get(id, terms[0] ?? "");
    const places: number[] = [];
    if (!row) return places;
    String(row.folded).split("\n").forEach((text, at) => {
      if (terms.every((term) => text.includes(term))) places.push(at);
    });
    return places;
  }

  /** A block's entries at the given places. */
  entries({ id, date }: IndexedPart, places: readonly number[]): Entry[] {
    if (places.length === 0) return [];
    const row = this.#database.prepare("SELECT entries FROM blocks WHERE rowid = ?").get(id)!;
    const all: Packed[] = JSON.parse(String(row.entries));
    return places.map((at) => unpack(all[at], date));
  }

  [Symbol.dispose](): void {
    this.#database.close();
  }
}
