import type { Database } from "../state/database.ts";
import type { Span } from "../time/span.ts";

/** Who did something. */
export interface Actor {
  /** Empty for someone who has not signed in. For a link, whoever made it. */
  readonly user: string;
  readonly via: "anonymous" | "session" | "basic" | "link" | "peer" | "command";
  readonly address: string;
}

/** One line of the audit trail. */
export interface AuditEntry extends Actor {
  /** Set once it is stored. */
  id?: number;
  readonly timeMs: number;
  readonly action: string;
  readonly channelId?: string;
  /** It grows while a listener goes on from piece to piece. */
  span?: Span;
  readonly detail: string;
}

/** Which entries to read. */
export interface AuditFilter extends Partial<Span> {
  readonly action?: string;
  /** Part of the user, address, channel or detail. */
  readonly search?: string;
  readonly beforeId?: number;
  readonly limit: number;
}

/** Each action has its own allowance, so that no amount of listening can push out the record of a change. */
const MAX_ENTRIES_AN_ACTION = 200_000;
const MAX_DETAIL_LENGTH = 2000;

/** Stores an entry, or the new span of one that is stored already. Returns its id. */
export function storeEntry(database: Database, entry: AuditEntry): number {
  const { id, timeMs, user, via, address, action, channelId = null, span, detail } = entry;
  const [fromMs, toMs] = [span?.fromMs ?? null, span?.toMs ?? null];
  if (id !== undefined) {
    database.prepare("UPDATE audit SET from_ms = ?, to_ms = ? WHERE id = ?").run(fromMs, toMs, id);
    return id;
  }
  const text = detail.slice(0, MAX_DETAIL_LENGTH).toWellFormed();
  return Number(
    database.prepare("INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)")
      .run(Math.round(timeMs), user, via, address, action, channelId, fromMs, toMs, text).lastInsertRowid,
  );
}

/** The entries that match, newest first. */
export function readEntries(database: Database, filter: AuditFilter): AuditEntry[] {
  const { fromMs = null, toMs = null, action = null, search = null, beforeId, limit } = filter;
  return database.prepare(
    `SELECT * FROM audit WHERE id < :before
      AND (:fromMs IS NULL OR time_ms >= :fromMs) AND (:toMs IS NULL OR time_ms < :toMs)
      AND (:action IS NULL OR action = :action)
      AND (:search IS NULL OR instr(lower(concat_ws(' ', user, address, channel, detail)), lower(:search)))
      ORDER BY id DESC LIMIT :limit`,
  ).all({ before: beforeId ?? Number.MAX_SAFE_INTEGER, fromMs, toMs, action, search, limit }).map((row) => ({
    id: Number(row.id),
    timeMs: Number(row.time_ms),
    user: String(row.user),
    via: row.via as Actor["via"],
    address: String(row.address),
    action: String(row.action),
    channelId: row.channel === null ? undefined : String(row.channel),
    span: row.from_ms === null ? undefined : { fromMs: Number(row.from_ms), toMs: Number(row.to_ms) },
    detail: String(row.detail),
  }));
}

/** The actions that the trail has entries for. */
export function storedActions(database: Database): string[] {
  return database.prepare("SELECT DISTINCT action FROM audit ORDER BY action").all()
    .map((row) => String(row.action));
}

function lastExpiredId(database: Database, isExpired: (timeMs: number) => boolean): number {
  let id = 0;
  for (const row of database.prepare("SELECT id, time_ms FROM audit ORDER BY id").iterate()) {
    if (!isExpired(Number(row.time_ms))) break;
    id = Number(row.id);
  }
  return id;
}

/** Deletes the oldest entries for as long as they have expired, and the oldest of any action that has too many. */
export function pruneEntries(
  database: Database,
  isExpired: (timeMs: number) => boolean,
  most: number = MAX_ENTRIES_AN_ACTION,
): void {
  database.prepare("DELETE FROM audit WHERE id <= ?").run(lastExpiredId(database, isExpired));
  for (const action of storedActions(database)) {
    database.prepare(
      `DELETE FROM audit WHERE action = :action
        AND id <= (SELECT id FROM audit WHERE action = :action ORDER BY id DESC LIMIT 1 OFFSET :most)`,
    ).run({ action, most });
  }
}
