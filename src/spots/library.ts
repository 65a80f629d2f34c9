// The saved spots, in the state database. Only the audio that prints are made from is kept, not the file.
import { toInt16 } from "../audio/dsp/planes.ts";
import { printsOf } from "../audio/prints/prints.ts";
import { AircheckError } from "../base/errors.ts";
import { type Database, migrate } from "../state/database.ts";
import { formatInstant } from "../time/format.ts";
import { type Spot, tidyName } from "./spot.ts";

const MIGRATIONS = [
  `CREATE TABLE spots (
    name TEXT PRIMARY KEY,
    added_ms INTEGER NOT NULL,
    duration_ms REAL NOT NULL,
    sample_rate REAL NOT NULL,
    prints BLOB NOT NULL,
    samples BLOB NOT NULL
  )`,
];

const MAX_SPOTS = 2000;
const MAX_NAME_LENGTH = 100;

/** A saved spot as the API and `spot list --json` give it. */
export interface SpotJson {
  readonly name: string;
  readonly seconds: number;
  readonly added: string;
}

function bytesOf(array: Int16Array | Int32Array): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

function bufferOf(blob: unknown): ArrayBuffer {
  return (blob as Uint8Array).slice().buffer;
}

/** The saved spots. */
export class SpotLibrary {
  readonly #database: Database;

  constructor(database: Database) {
    migrate(database, "spots", MIGRATIONS);
    this.#database = database;
  }

  /** By name. */
  list(timeZone: string): SpotJson[] {
    return this.#database.prepare(
      "SELECT name, duration_ms, added_ms FROM spots ORDER BY name COLLATE NOCASE",
    ).all()
      .map((row) => ({
        name: String(row.name),
        seconds: Math.round(Number(row.duration_ms)) / 1000,
        added: formatInstant(Number(row.added_ms), timeZone),
      }));
  }

  has(name: string): boolean {
    return !!this.#database.prepare("SELECT 1 FROM spots WHERE name = ?").get(tidyName(name));
  }

  /** One spot, or a `not-found` error. */
  load(name: string): Spot {
    const row = this.#database.prepare("SELECT sample_rate, samples FROM spots WHERE name = ?").get(
      tidyName(name),
    );
    if (!row) throw missing(name);
    const samples = new Float32Array(new Int16Array(bufferOf(row.samples))).map((sample) => sample / 32768);
    return { name: tidyName(name), audio: { sampleRate: Number(row.sample_rate), samples } };
  }

  /** The prints of every spot, by which other cuts of one commercial are recognised. */
  prints(): { name: string; words: Int32Array }[] {
    return this.#database.prepare("SELECT name, prints FROM spots ORDER BY name").all()
      .map((row) => ({ name: String(row.name), words: new Int32Array(bufferOf(row.prints)) }));
  }

  /** Saves a spot, and returns its name as stored. A name that is taken is a `conflict` error. */
  add({ name: givenName, audio }: Spot, nowMs: number): string {
    const name = tidyName(givenName);
    // A name of dots alone could not be written as part of a URL.
    if (/^\.{0,2}$/.test(name) || name.length > MAX_NAME_LENGTH) {
      throw new AircheckError("invalid", `A spot's name must be 1 to ${MAX_NAME_LENGTH} characters`);
    }
    if (this.has(name)) {
      throw new AircheckError(
        "conflict",
        `There is already a spot "${name}": remove it, or choose another name`,
      );
    }
    if (Number(this.#database.prepare("SELECT count(*) AS count FROM spots").get()?.count) >= MAX_SPOTS) {
      throw new AircheckError("conflict", `There are ${MAX_SPOTS} saved spots: remove some first`);
    }
    const { sampleRate, samples } = audio;
    this.#database.prepare("INSERT INTO spots VALUES (?, ?, ?, ?, ?, ?)").run(
      name,
      Math.round(nowMs),
      samples.length * 1000 / sampleRate,
      sampleRate,
      bytesOf(printsOf(audio)),
      bytesOf(toInt16([samples.slice()])),
    );
    return name;
  }

  remove(name: string): void {
    if (!this.#database.prepare("DELETE FROM spots WHERE name = ?").run(tidyName(name)).changes) {
      throw missing(name);
    }
  }
}

function missing(name: string): AircheckError {
  return new AircheckError("not-found", `There is no saved spot "${tidyName(name)}"`);
}
