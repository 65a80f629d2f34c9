// `keep_days` for a channel's as-run logs.
import type { LogFile } from "../../asrun/library.ts";
import { type ExpiredLog, findExpired, readsFile, removeExpired } from "../../asrun/retention.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import type { Obstacle } from "../../retention/pass.ts";
import { ageGuardOf } from "../../retention/stored_guard.ts";
import type { Station } from "../station.ts";
import { holdCheck } from "./obstacles.ts";

/** The log files that are past `keep_days`, each with the hold that keeps it, on any channel that reads it. */
export async function* dueLogs(
  station: Station,
  id: string,
  files: readonly LogFile[],
): AsyncGenerator<ExpiredLog & { obstacle?: Obstacle }> {
  const { settings: { channels }, calendar } = station;
  const everyLog = Object.values(channels).flatMap(({ logs }) => logs);
  const readers = Object.entries(channels).map(([id, { logs }]) => ({
    logs,
    findHold: holdCheck(station, id),
  }));
  for (const one of channels[id].logs.filter(({ keep_days }) => keep_days)) {
    for (const file of findExpired(one, files, { calendar, guard: ageGuardOf(station), everyLog })) {
      let obstacle: Obstacle | undefined;
      for (
        const { findHold } of readers.filter(({ logs }) => logs.some((each) => readsFile(each, file.path)))
      ) {
        for (const span of file.spans) obstacle ??= await findHold(span);
      }
      yield { ...file, obstacle };
    }
  }
}

/** Deletes those of a channel's log files that are past `keep_days` and not on hold. */
export async function removeExpiredLogs(
  station: Station,
  id: string,
  files: readonly LogFile[],
): Promise<void> {
  const { settings } = station;
  const alarms = new Set<string>();
  for await (const { obstacle, ...file } of dueLogs(station, id, files)) {
    // A reload may have raised keep_days meanwhile.
    if (station.settings !== settings) return;
    if (obstacle?.alarm) alarms.add(obstacle.alarm);
    if (obstacle) continue;
    await removeExpired(file).then(
      (isRemoved) => isRemoved && log.info("Deleted an as-run log past keep_days", { file: file.path }),
      (error) => log.warn(`Cannot delete the as-run log ${file.path}: ${messageOf(error)}`),
    );
  }
  for (const alarm of alarms) log.warn(alarm);
}
