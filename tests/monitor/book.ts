import { AlarmBook } from "../../src/monitor/alarm_book.ts";
import { migrateStation } from "../../src/state/station_tables.ts";
import { openDatabase } from "../../src/state/database.ts";
import type { Clock } from "../../src/time/clock.ts";
import type { SimulatedClock } from "../support/simulated_clock.ts";
import { until } from "../support/tools.ts";

/** An alarm book with its database in `folder`. */
export function bookIn(folder: string, clock: Clock) {
  const database = openDatabase(folder);
  migrateStation(database);
  const book = new AlarmBook(database, clock);
  return { book, database, clock, [Symbol.dispose]: () => database.close() };
}

/** Every event so far, oldest first, as `type kind subject`. */
export function story(book: AlarmBook) {
  return book.events({ afterId: 0, limit: 1000 }).map(({ type, kind, subject }) =>
    `${type} ${kind} ${subject}`
  );
}

/** Lets simulated time pass in steps until something holds. */
export function passUntil<T>(
  clock: SimulatedClock,
  stepMs: number,
  what: string,
  check: () => T | Promise<T>,
) {
  return until(what, async () => await check() || void clock.advance(stepMs));
}
