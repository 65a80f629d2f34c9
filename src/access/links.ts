import { createHmac } from "node:crypto";
import type { Database } from "../state/database.ts";
import type { Span } from "../time/span.ts";
import { isSameSecret, renewSecret, storedSecret } from "./secrets.ts";

/** What a signed link is good for. */
export interface Grant {
  readonly channelId: string;
  readonly span: Span;
  readonly expiresMs: number;
  /** Who made it. */
  readonly userId: number;
}

const MAX_REMEMBERED = 2000;

/** Whether a grant reaches over all of `span` of a channel. */
export function covers(grant: Grant, channelId: string, span: Span): boolean {
  // Times in URLs are rounded to the millisecond.
  return grant.channelId === channelId && span.fromMs >= grant.span.fromMs - 1 &&
    span.toMs <= grant.span.toMs + 1;
}

/**
 * Signs and reads the tokens of links: `channel.from.to.expires.user.signature`, with the numbers in base 36 and
 * 132 bits of an HMAC-SHA-256 over all that comes before it.
 */
export class Links {
  readonly #database: Database;
  readonly #verified = new Map<string, Grant>();
  #key: string;

  constructor(database: Database) {
    this.#database = database;
    this.#key = storedSecret(database, "links");
  }

  sign({ channelId, span, expiresMs, userId }: Grant): string {
    const numbers = [span.fromMs, span.toMs, expiresMs, userId].map((value) =>
      Math.round(value).toString(36)
    );
    const claim = [channelId, ...numbers].join(".");
    return `${claim}.${createHmac("sha256", this.#key).update(claim).digest("base64url").slice(0, 22)}`;
  }

  /** What a token grants, if it was signed here. It may have expired. */
  read(token: string): Grant | undefined {
    const known = this.#verified.get(token);
    if (known) return known;
    const [channelId, ...rest] = token.split(".", 5);
    const [fromMs, toMs, expiresMs, userId] = rest.map((text) => parseInt(text, 36));
    const grant = { channelId, span: { fromMs, toMs }, expiresMs, userId };
    if (!isSameSecret(token, this.sign(grant))) return undefined;
    if (this.#verified.size >= MAX_REMEMBERED) this.#verified.clear();
    this.#verified.set(token, grant);
    return grant;
  }

  /** Ends every link made so far. */
  revokeAll(): void {
    this.#key = renewSecret(this.#database, "links");
    this.#verified.clear();
  }
}
