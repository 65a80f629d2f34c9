// `keep_days` for as-run logs.
import { join, relative, sep } from "node:path";
import type { AgeGuard } from "../retention/age_guard.ts";
import { type Calendar, daySpan } from "../time/broadcast_day.ts";
import { DAY_MS } from "../time/span.ts";
import type { LogFile } from "./library.ts";
import { fileMatcher } from "./log_files.ts";
import type { LogSettings } from "./settings.ts";

/** Whether another log reads the same file, and wants it for longer. */
function isWantedElsewhere(path: string, keepDays: number, everyLog: readonly LogSettings[]): boolean {
  return everyLog.some((other) => {
    const file = relative(other.folder, path).replaceAll(sep, "/");
    return (other.keep_days ?? Infinity) > keepDays && !file.startsWith("../") && fileMatcher(other)(file);
  });
}

/**
 * The files of a log that are past its `keep_days`. Only a file that was read as a log can be, and by the last
 * day that it could hold: the folder belongs to the playout system, and anything else in it is not ours.
 */
export function findExpired(
  log: LogSettings,
  files: readonly LogFile[],
  rules: { calendar: Calendar; guard: AgeGuard; everyLog: readonly LogSettings[] },
): { path: string; stamp: string }[] {
  const keepDays = log.keep_days;
  if (keepDays === undefined) return [];
  return files.filter((file) => file.log === log.name && file.entryCount > 0)
    .filter(({ days }) =>
      rules.guard.ageMs(daySpan(days.toSorted().at(-1)!, rules.calendar).toMs) > keepDays * DAY_MS
    )
    .map(({ file, stamp }) => ({ path: join(log.folder, file), stamp }))
    .filter(({ path }) => !isWantedElsewhere(path, keepDays, rules.everyLog));
}

/** Deletes an expired file, unless it has been written to since it was read. Says whether it did. */
export async function removeExpired({ path, stamp }: { path: string; stamp: string }): Promise<boolean> {
  const { size, mtime } = await Deno.stat(path);
  if (!stamp.startsWith(`${size} ${mtime?.getTime() ?? 0} `)) return false;
  await Deno.remove(path);
  return true;
}
