import { ClockHistory } from "../archive/retention_guard.ts";
import { loadValue, migrateMonitor } from "../monitor/tables.ts";
import type { Station } from "./station.ts";

const histories = new WeakMap<Station, ClockHistory>();

/** The station's one guard against deleting by a wrong clock. The server keeps its history across restarts. */
export function ageGuardOf(station: Station): ClockHistory {
  let history = histories.get(station);
  if (!history) {
    migrateMonitor(station.database);
    history = new ClockHistory(station.clock, loadValue(station.database, "clock-runs"));
    histories.set(station, history);
  }
  return history;
}
