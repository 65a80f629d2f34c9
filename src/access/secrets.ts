import { hash, randomBytes, timingSafeEqual } from "node:crypto";
import { Buffer } from "node:buffer";
import type { Database } from "../state/database.ts";

/** 192 random bits that need no escaping in a URL or a cookie. */
export function newSecret(): string {
  return randomBytes(24).toString("base64url");
}

/** What is kept in place of a secret, so that a copy of the database or of memory gives nothing away. */
export function secretDigest(secret: string): string {
  return hash("sha256", secret, "base64url");
}

/** Compares in a time that says nothing of where two secrets differ. */
export function isSameSecret(a: string, b: string): boolean {
  return timingSafeEqual(Buffer.from(secretDigest(a)), Buffer.from(secretDigest(b)));
}

/** Gives the installation's secret called `name` a new value. */
export function renewSecret(database: Database, name: string): string {
  const value = newSecret();
  database.prepare("INSERT OR REPLACE INTO secrets VALUES (?, ?)").run(name, value);
  return value;
}

/** The installation's secret called `name`, made on first use. */
export function storedSecret(database: Database, name: string): string {
  const row = database.prepare("SELECT value FROM secrets WHERE name = ?").get(name);
  return row ? String(row.value) : renewSecret(database, name);
}
