import type { AlarmKind } from "../base/alarm_sink.ts";
import type { Phrase } from "../base/words/phrase.ts";
import { type Database, transaction } from "../state/database.ts";

/** A condition that stands until its cause has passed. */
export interface Alarm {
  /** The id of the event that raised it. */
  readonly id: number;
  readonly kind: AlarmKind;
  readonly subject: string;
  readonly message: string;
  /** Absent from rows that an older aircheck stored. */
  readonly phrase?: Phrase;
  readonly raisedMs: number;
  readonly acknowledged?: { readonly timeMs: number; readonly by: string };
}

/** Something that happened to an alarm, or a note. Ids go up with every event, whatever the clock does. */
export interface StationEvent {
  readonly id: number;
  readonly timeMs: number;
  readonly type: "raised" | "cleared" | "acknowledged" | "note";
  readonly kind: string;
  readonly subject: string;
  readonly message: string;
  readonly phrase?: Phrase;
  readonly alarmId?: number;
  readonly user?: string;
}

/** Which events to read: newest first, or with `afterId` oldest first. */
export interface EventFilter {
  readonly afterId?: number;
  readonly beforeId?: number;
  readonly fromMs?: number;
  readonly toMs?: number;
  readonly kind?: string;
  readonly subject?: string;
  readonly limit: number;
}

/** Older events are dropped. It is a count and not an age, so that no clock can empty the table. */
const MAX_EVENTS = 100_000;

function phraseOf(stored: unknown): Phrase | undefined {
  return typeof stored === "string" ? JSON.parse(stored) : undefined;
}

/** The alarms that stood when they were last stored, oldest first. */
export function readAlarms(database: Database): Alarm[] {
  return database.prepare("SELECT * FROM alarms ORDER BY id").all().map((row) => ({
    id: Number(row.id),
    kind: row.kind as AlarmKind,
    subject: String(row.subject),
    message: String(row.message),
    phrase: phraseOf(row.phrase),
    raisedMs: Number(row.raised_ms),
    acknowledged: row.acknowledged_ms === null
      ? undefined
      : { timeMs: Number(row.acknowledged_ms), by: String(row.acknowledged_by) },
  }));
}

/** Adds events, together with the alarms that stand after them. */
export function storeEvents(
  database: Database,
  events: readonly StationEvent[],
  standing: readonly Alarm[],
): void {
  transaction(database, () => {
    const addEvent = database.prepare("INSERT OR REPLACE INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)");
    for (const { id, timeMs, type, kind, subject, message, phrase, alarmId = null, user = null } of events) {
      addEvent.run(
        id,
        timeMs,
        type,
        kind,
        subject,
        message,
        alarmId,
        user,
        phrase ? JSON.stringify(phrase) : null,
      );
    }
    database.prepare("DELETE FROM events WHERE id <= (SELECT max(id) FROM events) - ?").run(MAX_EVENTS);
    database.exec("DELETE FROM alarms");
    const addAlarm = database.prepare("INSERT INTO alarms VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
    for (const { id, kind, subject, message, phrase, raisedMs, acknowledged } of standing) {
      addAlarm.run(
        id,
        kind,
        subject,
        message,
        raisedMs,
        acknowledged?.timeMs ?? null,
        acknowledged?.by ?? null,
        phrase ? JSON.stringify(phrase) : null,
      );
    }
  });
}

/** The events that match, among those stored and the newer `unstored` ones. */
export function readEvents(
  database: Database,
  filter: EventFilter,
  unstored: readonly StationEvent[] = [],
): StationEvent[] {
  const most = Number.MAX_SAFE_INTEGER;
  const { afterId = 0, beforeId = most, fromMs = -most, toMs = most, kind = null, subject = null, limit } =
    filter;
  const isOldestFirst = filter.afterId !== undefined;
  const stored = database.prepare(
    `SELECT * FROM events WHERE id > :afterId AND id < :beforeId AND time_ms >= :fromMs AND time_ms < :toMs
      AND (:kind IS NULL OR kind = :kind) AND (:subject IS NULL OR subject = :subject)
      ORDER BY id ${isOldestFirst ? "ASC" : "DESC"} LIMIT :limit`,
  ).all({ afterId, beforeId, fromMs, toMs, kind, subject, limit }).map((row): StationEvent => ({
    id: Number(row.id),
    timeMs: Number(row.time_ms),
    type: row.type as StationEvent["type"],
    kind: String(row.kind),
    subject: String(row.subject),
    message: String(row.message),
    phrase: phraseOf(row.phrase),
    alarmId: row.alarm_id === null ? undefined : Number(row.alarm_id),
    user: row.user === null ? undefined : String(row.user),
  }));
  const waiting = unstored.filter((event) =>
    event.id > afterId && event.id < beforeId && event.timeMs >= fromMs && event.timeMs < toMs &&
    event.kind === (kind ?? event.kind) && event.subject === (subject ?? event.subject)
  );
  return (isOldestFirst ? [...stored, ...waiting] : [...waiting.reverse(), ...stored]).slice(0, limit);
}
