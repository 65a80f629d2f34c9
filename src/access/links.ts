import { createHmac, randomBytes } from "node:crypto";
import { LRUCache } from "lru-cache";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { type Database, transaction } from "../state/database.ts";
import type { Clock } from "../time/clock.ts";
import { MINUTE_MS, type Span } from "../time/span.ts";
import { isSameSecret, renewSecret, secretDigest, storedSecret } from "./secrets.ts";

/** What a signed link is good for. */
export interface Grant {
  readonly id: string;
  readonly channelId: string;
  readonly span: Span;
  /** Set for a report, whose link plays only these parts of `span`. */
  readonly clips?: readonly Span[];
  readonly title: string;
  readonly expiresMs: number;
  /** Who made it. */
  readonly userId: number;
  /** For a link from before links were listed, its first use since. */
  readonly madeMs: number;
}

/** A link as admins see it. */
export interface ListedLink extends Omit<Grant, "clips" | "userId"> {
  readonly user: string;
  readonly isReport: boolean;
  readonly usedMs?: number;
}

type Claim = Pick<Grant, "channelId" | "span" | "expiresMs" | "userId">;

const MAX_REMEMBERED = 2000;
const ID_LENGTH = 12;

/** Whether a grant reaches over all of `span` of a channel. */
export function covers(grant: Grant, channelId: string, span: Span): boolean {
  // Times in URLs are rounded to the millisecond.
  const holds = ({ fromMs, toMs }: Span): boolean => span.fromMs >= fromMs - 1 && span.toMs <= toMs + 1;
  return grant.channelId === channelId && (grant.clips ?? [grant.span]).some(holds);
}

/**
 * Signs, reads and lists links. A token is `channel.from.to.expires.user.id.signature`, with the numbers in base 36 and
 * 132 bits of an HMAC-SHA-256 over all that comes before it. Older tokens have no id, and join the list when used.
 */
export class Links {
  readonly #database: Database;
  readonly #clock: Clock;
  readonly #isForgotten: (expiresMs: number) => boolean;
  readonly #verified = new LRUCache<string, Grant>({ max: MAX_REMEMBERED });
  readonly #notedAtMs = new LRUCache<string, number>({ max: MAX_REMEMBERED });
  #key: string;

  /** `isForgotten` says whether a link expired so long ago that its row may go. */
  constructor(database: Database, clock: Clock, isForgotten: (expiresMs: number) => boolean) {
    this.#database = database;
    this.#clock = clock;
    this.#isForgotten = isForgotten;
    this.#key = storedSecret(database, "links");
  }

  /** Makes a link. `report` is kept with it, so that its holder sees what was sent. */
  make(wanted: Omit<Grant, "id" | "madeMs">, report?: unknown): { id: string; token: string } {
    const id = randomBytes(ID_LENGTH / 2).toString("hex");
    const token = this.#sign(wanted, id);
    // Mail programs take a last - or _ for punctuation, and leave it out of the link.
    if (/[-_]$/.test(token)) return this.make(wanted, report);
    const oldest = this.#database.prepare("SELECT id, expires_ms FROM links ORDER BY expires_ms LIMIT 10")
      .all();
    for (const row of oldest.filter((row) => this.#isForgotten(Number(row.expires_ms)))) {
      this.#database.prepare("DELETE FROM links WHERE id = ?").run(row.id);
    }
    this.#insert({ ...wanted, id, madeMs: this.#clock.nowMs() }, report);
    return { id, token };
  }

  /** What a token grants, if it was signed here. It may have expired or been withdrawn. */
  read(token: string): Grant | undefined {
    const known = this.#verified.get(token);
    if (known) return known;
    const [channelId, ...rest] = token.split(".", 7);
    const [fromMs, toMs, expiresMs, userId] = rest.map((text) => parseInt(text, 36));
    const claim = { channelId, span: { fromMs, toMs }, expiresMs, userId };
    const ownId = rest.length > 5 ? rest[4] : undefined;
    if (!isSameSecret(token, this.#sign(claim, ownId))) return undefined;
    const id = ownId ?? secretDigest(token).slice(0, ID_LENGTH);
    const row = this.#database.prepare("SELECT title, made_ms, clips FROM links WHERE id = ?").get(id);
    // Without its row, a report's link would be good for all that lies between its clips.
    if (ownId && !row) return undefined;
    const grant: Grant = {
      ...claim,
      id,
      title: String(row?.title ?? ""),
      madeMs: Number(row?.made_ms ?? this.#clock.nowMs()),
      clips: row?.clips ? JSON.parse(String(row.clips)) : undefined,
    };
    this.#verified.set(token, grant);
    return grant;
  }

  /** The report that was kept with a link. */
  reportOf({ id }: Grant): unknown {
    const row = this.#database.prepare("SELECT report FROM links WHERE id = ?").get(id);
    return row?.report ? JSON.parse(String(row.report)) : undefined;
  }

  isWithdrawn({ id }: Grant): boolean {
    return !!this.#database.prepare("SELECT 1 FROM links WHERE id = ? AND withdrawn").get(id);
  }

  /** Notes that a link is in use, once a minute at most. */
  noteUse(grant: Grant): void {
    const nowMs = Math.round(this.#clock.nowMs());
    if (Math.abs(nowMs - (this.#notedAtMs.get(grant.id) ?? -Infinity)) < MINUTE_MS) return;
    this.#notedAtMs.set(grant.id, nowMs);
    try {
      this.#insert(grant);
      this.#database.prepare("UPDATE links SET used_ms = ? WHERE id = ?").run(nowMs, grant.id);
    } catch (error) {
      // A full disk must not stop the listening.
      log.error(`Cannot note the use of a link: ${messageOf(error)}`);
    }
  }

  /** The links that have neither expired nor been withdrawn, newest first. */
  list(): ListedLink[] {
    return this.#database.prepare(
      `SELECT links.id, name, channel, from_ms, to_ms, expires_ms, title, made_ms, used_ms, clips NOTNULL AS is_report
       FROM links JOIN users ON users.id = user_id WHERE NOT withdrawn AND expires_ms > ? ORDER BY links.rowid DESC`,
    ).all(this.#clock.nowMs()).map((row) => ({
      id: String(row.id),
      user: String(row.name),
      channelId: String(row.channel),
      span: { fromMs: Number(row.from_ms), toMs: Number(row.to_ms) },
      title: String(row.title),
      isReport: row.is_report === 1,
      expiresMs: Number(row.expires_ms),
      madeMs: Number(row.made_ms),
      usedMs: row.used_ms === null ? undefined : Number(row.used_ms),
    }));
  }

  /** Ends one link. */
  withdraw(id: string): void {
    this.#database.prepare("UPDATE links SET withdrawn = 1, report = NULL WHERE id = ?").run(id);
  }

  /** Ends every link made so far, listed or not. */
  revokeAll(): void {
    this.#key = transaction(this.#database, () => {
      this.#database.exec("UPDATE links SET withdrawn = 1, report = NULL");
      return renewSecret(this.#database, "links");
    });
    this.#verified.clear();
  }

  #sign({ channelId, span, expiresMs, userId }: Claim, id?: string): string {
    const numbers = [span.fromMs, span.toMs, expiresMs, userId].map((value) =>
      Math.round(value).toString(36)
    );
    const claim = [channelId, ...numbers, ...id === undefined ? [] : [id]].join(".");
    return `${claim}.${createHmac("sha256", this.#key).update(claim).digest("base64url").slice(0, 22)}`;
  }

  #insert({ id, userId, channelId, span, expiresMs, title, madeMs, clips }: Grant, report?: unknown): void {
    const [from, to, expires, made] = [span.fromMs, span.toMs, expiresMs, madeMs].map(Math.round);
    const texts = [clips, report].map((value) => value ? JSON.stringify(value) : null);
    this.#database.prepare(
      `INSERT OR IGNORE INTO links (id, user_id, channel, from_ms, to_ms, expires_ms, title, made_ms, clips, report)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    ).run(id, userId, channelId, from, to, expires, title, made, ...texts);
  }
}
