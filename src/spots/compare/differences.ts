// The spans in which a channel did not carry its reference, in the state database.
import { type Database, migrate } from "../../state/database.ts";
import type { Span } from "../../time/span.ts";

const MIGRATIONS = [
  `CREATE TABLE differences (
    channel TEXT NOT NULL,
    from_ms INTEGER NOT NULL,
    to_ms INTEGER NOT NULL,
    reference TEXT NOT NULL,
    PRIMARY KEY (channel, from_ms)
  )`,
];

const MAX_LISTED = 10_000;

/** A span that differed, and the channel that it was compared with. */
export interface Difference extends Span {
  readonly reference: string;
}

/** Makes the table, or brings it up to date. */
export function migrateDifferences(database: Database): void {
  migrate(database, "differences", MIGRATIONS);
}

/** Stores a difference, or its new end. */
export function storeDifference(database: Database, channelId: string, difference: Difference): void {
  const { fromMs, toMs, reference } = difference;
  database.prepare("INSERT OR REPLACE INTO differences VALUES (?, ?, ?, ?)").run(
    channelId,
    fromMs,
    toMs,
    reference,
  );
}

/** The differences that touch a span, in order. */
export function findDifferences(database: Database, channelId: string, { fromMs, toMs }: Span): Difference[] {
  return database
    .prepare(
      "SELECT * FROM differences WHERE channel = ? AND from_ms < ? AND to_ms > ? ORDER BY from_ms LIMIT ?",
    )
    .all(channelId, toMs, fromMs, MAX_LISTED)
    .map((row) => ({
      fromMs: Number(row.from_ms),
      toMs: Number(row.to_ms),
      reference: String(row.reference),
    }));
}
