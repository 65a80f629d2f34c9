import type { StatementSync } from "node:sqlite";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import type { Database } from "../state/database.ts";
import type { Clock } from "../time/clock.ts";
import { HOUR_MS } from "../time/span.ts";
import { newSecret, secretDigest, storedSecret } from "./secrets.ts";
import type { Role } from "./users.ts";

/** One signed-in browser. */
export interface Session {
  readonly digest: string;
  readonly user: { readonly id: number; readonly name: string; readonly role: Role };
  readonly isLocked: boolean;
}

/** A script that signs in at every run must not fill the table. */
const MAX_SESSIONS_A_USER = 200;

/** The signed-in browsers. They outlive a restart, and so does a lock. */
export class Sessions {
  /** Browsers share cookies between ports, so each installation has its own name for the cookie. */
  readonly cookieName: string;
  readonly #database: Database;
  readonly #clock: Clock;
  readonly #idleLimitMs: () => number;
  readonly #find: StatementSync;
  #retryRenewalAtMs = 0;

  constructor(database: Database, clock: Clock, idleLimitMs: () => number) {
    this.cookieName = `aircheck_${storedSecret(database, "cookie_name").slice(0, 8)}`;
    this.#database = database;
    this.#clock = clock;
    this.#idleLimitMs = idleLimitMs;
    this.#find = database.prepare(
      "SELECT id, name, role, locked, used_ms FROM sessions JOIN users ON id = user_id WHERE digest = ?",
    );
  }

  /** Starts a session, and returns the secret for its cookie. */
  open(userId: number): string {
    const secret = newSecret();
    const nowMs = Math.round(this.#clock.nowMs());
    this.#database.prepare(
      `DELETE FROM sessions WHERE used_ms < ? OR digest IN
        (SELECT digest FROM sessions WHERE user_id = ? ORDER BY used_ms DESC LIMIT -1 OFFSET ?)`,
    ).run(nowMs - this.#idleLimitMs(), userId, MAX_SESSIONS_A_USER - 1);
    this.#database.prepare("INSERT INTO sessions (digest, user_id, used_ms) VALUES (?, ?, ?)")
      .run(secretDigest(secret), userId, nowMs);
    return secret;
  }

  /** The session whose cookie holds `secret`. Being found keeps it alive. */
  find(secret: string): Session | undefined {
    const digest = secretDigest(secret);
    const row = this.#find.get(digest);
    if (!row) return undefined;
    const idleMs = this.#clock.nowMs() - Number(row.used_ms);
    if (idleMs > this.#idleLimitMs()) return undefined;
    if (idleMs > Math.min(HOUR_MS, this.#idleLimitMs() / 10)) this.#renew(digest);
    const user = { id: Number(row.id), name: String(row.name), role: row.role as Role };
    return { digest, user, isLocked: row.locked === 1 };
  }

  setLocked({ digest }: Session, isLocked: boolean): void {
    this.#database.prepare("UPDATE sessions SET locked = ? WHERE digest = ?").run(Number(isLocked), digest);
  }

  close({ digest }: Session): void {
    this.#database.prepare("DELETE FROM sessions WHERE digest = ?").run(digest);
  }

  #renew(digest: string): void {
    if (this.#clock.monotonicMs() < this.#retryRenewalAtMs) return;
    try {
      this.#database.prepare("UPDATE sessions SET used_ms = ? WHERE digest = ?")
        .run(Math.round(this.#clock.nowMs()), digest);
    } catch (error) {
      // A full disk is when an operator most needs the console.
      this.#retryRenewalAtMs = this.#clock.monotonicMs() + HOUR_MS;
      log.error(`Cannot renew a session: ${messageOf(error)}`);
    }
  }
}
