// `keep_days` for as-run logs.
import { join, relative, sep } from "node:path";
import type { AgeGuard } from "../retention/age_guard.ts";
import { broadcastDate, type Calendar, daySpan } from "../time/broadcast_day.ts";
import { DAY_MS, type Span } from "../time/span.ts";
import type { LogFile } from "./library.ts";
import { fileMatcher } from "./log_files.ts";
import type { LogSettings } from "./settings.ts";

/** A log file that is past its `keep_days`. */
export interface ExpiredLog {
  readonly path: string;
  readonly stamp: string;
  /** The days that it may tell of. A hold on any of them keeps it. */
  readonly spans: readonly Span[];
}

/** Whether a log reads the file at `path`. */
export function readsFile(log: LogSettings, path: string): boolean {
  const file = relative(log.folder, path).replaceAll(sep, "/");
  return !file.startsWith("../") && fileMatcher(log)(file);
}

/**
 * The files of a log that are past its `keep_days`. Only a file that was read as a log can be: the folder belongs to
 * the playout system, and anything else in it is not ours. Its dates may have been misread, so both the last day that
 * it could hold and its last change must be that old.
 */
export function findExpired(
  log: LogSettings,
  files: readonly LogFile[],
  { calendar, guard, everyLog }: { calendar: Calendar; guard: AgeGuard; everyLog: readonly LogSettings[] },
): ExpiredLog[] {
  const keepDays = log.keep_days;
  if (keepDays === undefined) return [];
  const keepingLonger = everyLog.filter((other) => (other.keep_days ?? Infinity) > keepDays);
  // A folder named after a year is read unasked, but may be where someone has put logs to keep them.
  const named = fileMatcher({
    ...log,
    patterns: log.patterns?.filter((one) => /[/\\]|\*\*/.test(one)) ?? [],
  });
  const isOurs = ({ file }: LogFile): boolean => !file.includes("/") || named(file);
  return files.filter((file) => file.log === log.name && file.entryCount > 0 && isOurs(file)).flatMap(
    ({ file, stamp, days }) => {
      const path = join(log.folder, file);
      const modifiedMs = Number(stamp.split(" ")[1]);
      const lastMs = daySpan(days.toSorted().at(-1)!, calendar).toMs;
      const isOld = [lastMs, modifiedMs].every((timeMs) => guard.ageMs(timeMs) > keepDays * DAY_MS);
      if (!isOld || keepingLonger.some((other) => readsFile(other, path))) return [];
      return {
        path,
        stamp,
        spans: [...days, broadcastDate(modifiedMs, calendar)].map((day) => daySpan(day, calendar)),
      };
    },
  );
}

/** Deletes an expired file, unless it has been written to since it was read. Says whether it did. */
export async function removeExpired({ path, stamp }: ExpiredLog): Promise<boolean> {
  const { size, mtime } = await Deno.stat(path);
  if (!stamp.startsWith(`${size} ${mtime?.getTime() ?? 0} `)) return false;
  await Deno.remove(path);
  return true;
}
