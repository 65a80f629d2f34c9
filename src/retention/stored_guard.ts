import type { Database } from "../state/database.ts";
import { loadValue, migrateStation, saveValue } from "../state/station_tables.ts";
import type { Clock } from "../time/clock.ts";
import { ClockHistory } from "./age_guard.ts";

/** A station, as far as its age guard needs to know it. */
interface GuardOwner {
  readonly database: Database;
  readonly clock: Clock;
}

const histories = new WeakMap<GuardOwner, ClockHistory>();

/** The station's one guard against deleting by a wrong clock. */
export function ageGuardOf(station: GuardOwner): ClockHistory {
  return histories.getOrInsertComputed(station, ({ database, clock }) => {
    migrateStation(database);
    return new ClockHistory(clock, loadValue(database, "clock-runs"));
  });
}

/** Has the history read again on next use, for a station whose database is replaced. */
export function forgetAgeGuard(station: GuardOwner): void {
  histories.delete(station);
}

/** Keeps the guard's history for the next start. */
export function saveAgeGuard(station: GuardOwner): void {
  saveValue(station.database, "clock-runs", ageGuardOf(station).uptimes());
}
