import type { AlarmKind, AlarmSink } from "../base/alarm_sink.ts";
import { messageOf } from "../base/errors.ts";
import { log, redact } from "../base/log.ts";
import type { Phrase } from "../base/words/phrase.ts";
import type { Database } from "../state/database.ts";
import type { Clock } from "../time/clock.ts";
import { formatDuration } from "../time/format.ts";
import { SECOND_MS } from "../time/span.ts";
import {
  type Alarm,
  type EventFilter,
  readAlarms,
  readEvents,
  type StationEvent,
  storeEvents,
} from "./event_table.ts";

const MAX_MESSAGE_LENGTH = 2000;
const MAX_UNSTORED = 10_000;

function clean(text: string): string {
  return redact(text).slice(0, MAX_MESSAGE_LENGTH).toWellFormed();
}

function cleanPhrase({ key, values }: Phrase): Phrase {
  const cleaned = Object.entries(values).map((
    [slot, value],
  ) => [slot, typeof value === "string" ? clean(value) : value]);
  return { key, values: Object.fromEntries(cleaned) };
}

function keyOf(kind: AlarmKind, subject: string): string {
  return `${kind} ${subject}`;
}

/**
 * The standing alarms and the events. Memory holds the truth and the database follows when it can, since a full disk
 * is just when alarms must work.
 */
export class AlarmBook implements AlarmSink {
  readonly #database: Database;
  readonly #clock: Clock;
  readonly #standing: Map<string, Alarm>;
  readonly #listeners = new Set<() => void>();
  #unstored: StationEvent[] = [];
  #lastId: number;
  #isStoreFailing = false;

  constructor(database: Database, clock: Clock) {
    this.#database = database;
    this.#clock = clock;
    this.#standing = new Map(readAlarms(database).map((alarm) => [keyOf(alarm.kind, alarm.subject), alarm]));
    this.#lastId = readEvents(database, { limit: 1 })[0]?.id ?? 0;
  }

  /** The id of the newest event. */
  get lastId(): number {
    return this.#lastId;
  }

  raise(kind: AlarmKind, subject: string, text: string, said?: Phrase): void {
    if (this.isStanding(kind, subject)) return;
    const [id, message, phrase] = [this.#lastId + 1, clean(text), said && cleanPhrase(said)];
    this.#standing.set(keyOf(kind, subject), { id, kind, subject, message, phrase, raisedMs: this.#nowMs() });
    log.error(`Alarm: ${message}`, { kind, subject });
    this.#add({ type: "raised", kind, subject, message, phrase, alarmId: id });
  }

  clear(kind: AlarmKind, subject: string): void {
    const alarm = this.#standing.get(keyOf(kind, subject));
    if (!alarm) return;
    this.#standing.delete(keyOf(kind, subject));
    const stoodMs = Math.max(0, Math.round((this.#nowMs() - alarm.raisedMs) / SECOND_MS) * SECOND_MS);
    const stoodDuration = formatDuration(stoodMs);
    const phrase = alarm.phrase && { ...alarm.phrase, values: { ...alarm.phrase.values, stoodDuration } };
    const message = `Cleared after ${stoodDuration}: ${alarm.message}`;
    log.info(message, { kind, subject });
    this.#add({ type: "cleared", kind, subject, message, phrase, alarmId: alarm.id });
  }

  note(kind: string, subject: string, text: string, said?: Phrase): void {
    const message = clean(text);
    log.info(message, { kind, subject });
    this.#add({ type: "note", kind, subject, message, phrase: said && cleanPhrase(said) });
  }

  /** Says that someone has seen a standing alarm. The first to do so counts. */
  acknowledge(id: number, user: string): void {
    const alarm = this.standing().find((each) => each.id === id);
    if (!alarm || alarm.acknowledged) return;
    const { kind, subject } = alarm;
    this.#standing.set(keyOf(kind, subject), { ...alarm, acknowledged: { timeMs: this.#nowMs(), by: user } });
    const message = `Acknowledged by ${user}: ${alarm.message}`;
    log.info(message, { kind, subject });
    this.#add({ type: "acknowledged", kind, subject, message, phrase: alarm.phrase, alarmId: id, user });
  }

  /**
   * Clears the alarms of a kind, except those about `subjects`. Nothing else clears an alarm whose subject has gone.
   */
  clearOthers(kind: AlarmKind, subjects: readonly string[]): void {
    for (const alarm of this.standing()) {
      if (alarm.kind === kind && !subjects.includes(alarm.subject)) this.clear(kind, alarm.subject);
    }
  }

  isStanding(kind: AlarmKind, subject: string): boolean {
    return this.#standing.has(keyOf(kind, subject));
  }

  /** Oldest first. */
  standing(): Alarm[] {
    return [...this.#standing.values()];
  }

  events(filter: EventFilter): StationEvent[] {
    return readEvents(this.#database, filter, this.#unstored);
  }

  /** Resolves once there is an event newer than `afterId`, or `signal` aborts. */
  eventAfter(afterId: number, signal: AbortSignal): Promise<void> {
    if (this.#lastId > afterId || signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#listeners.delete(wake);
        signal.removeEventListener("abort", wake);
        resolve();
      };
      this.#listeners.add(wake);
      signal.addEventListener("abort", wake);
    });
  }

  /** Writes what the database has not yet taken. It never throws. */
  store(): void {
    if (this.#unstored.length === 0) return;
    try {
      storeEvents(this.#database, this.#unstored, this.standing());
      this.#unstored = [];
      this.#isStoreFailing = false;
    } catch (error) {
      if (!this.#isStoreFailing) log.error(`Events wait in memory for the database: ${messageOf(error)}`);
      this.#isStoreFailing = true;
    }
  }

  #nowMs(): number {
    return Math.round(this.#clock.nowMs());
  }

  #add(event: Omit<StationEvent, "id" | "timeMs">): void {
    const count = this.#unstored.push({ id: ++this.#lastId, timeMs: this.#nowMs(), ...event });
    if (count > MAX_UNSTORED) this.#unstored.shift();
    // A locked database makes each try wait, so after a failure only the periodic call tries.
    if (!this.#isStoreFailing) this.store();
    for (const wake of [...this.#listeners]) wake();
  }
}
