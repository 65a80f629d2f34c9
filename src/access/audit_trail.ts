import { LRUCache } from "lru-cache";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { type Database, transaction } from "../state/database.ts";
import type { Clock } from "../time/clock.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS, type Span } from "../time/span.ts";
import { type Actor, type AuditEntry, pruneEntries, storeEntry } from "./audit_table.ts";

/** What a request for audio asks for. */
export interface AudioUse {
  readonly channelId: string;
  readonly span: Span;
  readonly purpose: "listen" | "export";
}

interface RecentUse {
  readonly entry: AuditEntry & { span: Span };
  /** It is made of short pieces, as HLS segments are. */
  readonly isPieces: boolean;
  readonly firstMs: number;
  lastMs: number;
}

const WRITE_DELAY_MS = SECOND_MS;
/** Asking for the same span again after this long is a new use. */
const SAME_USE_MS = 10 * MINUTE_MS;
const MAX_PIECE_MS = 15 * SECOND_MS;
/** One listener's entries for one channel in a minute. Past it, the last entry's span widens. */
const MAX_LISTENS_A_MINUTE = 30;
const MAX_LISTENERS = 5000;
const MAX_UNWRITTEN = 100_000;
const PRUNE_AFTER_ENTRIES = 10_000;

function isSameUse({ entry, isPieces }: RecentUse, { span, purpose }: AudioUse): boolean {
  if (entry.span.fromMs === span.fromMs && entry.span.toMs === span.toMs) return true;
  return purpose === "listen" && isPieces && span.toMs - span.fromMs <= MAX_PIECE_MS &&
    span.fromMs <= entry.span.toMs + SECOND_MS && span.toMs >= entry.span.fromMs - SECOND_MS;
}

/** Writes the audit trail: changes at once, and uses of audio coalesced and in batches. */
export class AuditTrail implements Disposable {
  readonly #database: Database;
  readonly #clock: Clock;
  readonly #isExpired: (timeMs: number) => boolean;
  readonly #recent = new LRUCache<string, RecentUse[]>({ max: MAX_LISTENERS });
  readonly #unwritten = new Set<AuditEntry>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #prunedAtMs = -Infinity;
  #writtenSincePrune = 0;
  #isClosed = false;
  #isFailing = false;

  constructor(database: Database, clock: Clock, isExpired: (timeMs: number) => boolean) {
    this.#database = database;
    this.#clock = clock;
    this.#isExpired = isExpired;
  }

  /** Notes a change, a sign-in or the like. */
  note(
    { user, via, address }: Actor,
    action: string,
    detail: string,
    about?: Omit<AudioUse, "purpose">,
  ): void {
    this.#writeSoon({ user, via, address, timeMs: this.#clock.nowMs(), action, detail, ...about });
    if (!this.#isFailing) this.flush();
  }

  /** Notes a request for audio. The many ranges and segments of one use make one entry. */
  noteAudio({ user, via, address }: Actor, use: AudioUse): void {
    const { channelId, span, purpose } = use;
    const nowMs = this.#clock.monotonicMs();
    const key = `${address} ${via} ${purpose} ${channelId} ${user}`;
    const recent = this.#recent.get(key) ?? [];
    const isHectic = purpose === "listen" && recent.length >= MAX_LISTENS_A_MINUTE &&
      nowMs - recent[0].firstMs < MINUTE_MS;
    const same = recent.findLast((known) => nowMs - known.lastMs < SAME_USE_MS && isSameUse(known, use)) ??
      (isHectic ? recent.at(-1) : undefined);
    if (same) {
      same.lastMs = nowMs;
      const { fromMs, toMs } = same.entry.span;
      if (span.fromMs >= fromMs && span.toMs <= toMs) return;
      same.entry.span = { fromMs: Math.min(fromMs, span.fromMs), toMs: Math.max(toMs, span.toMs) };
      return this.#writeSoon(same.entry);
    }
    const timeMs = this.#clock.nowMs();
    const entry = { user, via, address, timeMs, action: purpose, channelId, span, detail: "" };
    const isPieces = span.toMs - span.fromMs <= MAX_PIECE_MS;
    recent.push({ entry, isPieces, firstMs: nowMs, lastMs: nowMs });
    this.#recent.set(key, recent.slice(-MAX_LISTENS_A_MINUTE));
    this.#writeSoon(entry);
  }

  /** Writes what is waiting. After a failure it keeps trying and never throws: a full disk must not stop listeners. */
  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const entries = [...this.#unwritten];
    if (entries.length === 0 || this.#isClosed) return;
    try {
      const ids = transaction(
        this.#database,
        () => entries.map((entry) => storeEntry(this.#database, entry)),
      );
      entries.forEach((entry, index) => entry.id = ids[index]);
      this.#unwritten.clear();
      this.#isFailing = false;
      this.#prune(entries.length);
    } catch (error) {
      if (!this.#isFailing) {
        log.error(`The audit trail waits in memory for the database: ${messageOf(error)}`);
      }
      this.#isFailing = true;
      this.#timer = setTimeout(() => this.flush(), WRITE_DELAY_MS);
    }
  }

  [Symbol.dispose](): void {
    this.flush();
    clearTimeout(this.#timer);
    this.#isClosed = true;
    for (const entry of this.#unwritten) this.#logInstead(entry);
  }

  #writeSoon(entry: AuditEntry): void {
    if (this.#unwritten.size >= MAX_UNWRITTEN && !this.#unwritten.has(entry)) return this.#logInstead(entry);
    this.#unwritten.add(entry);
    if (!this.#isClosed) this.#timer ??= setTimeout(() => this.flush(), WRITE_DELAY_MS);
  }

  #logInstead(entry: AuditEntry): void {
    log.error(`Not stored in the audit trail: ${JSON.stringify(entry)}`);
  }

  #prune(written: number): void {
    this.#writtenSincePrune += written;
    const nowMs = this.#clock.monotonicMs();
    if (nowMs - this.#prunedAtMs < HOUR_MS && this.#writtenSincePrune < PRUNE_AFTER_ENTRIES) return;
    this.#prunedAtMs = nowMs;
    this.#writtenSincePrune = 0;
    pruneEntries(this.#database, this.#isExpired);
  }
}
