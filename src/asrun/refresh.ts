// Keeps the index true to the files, reading as few of them as a question needs.
import { join } from "node:path";
import { AircheckError, messageOf } from "../base/errors.ts";
import { digestOf } from "../files/digest.ts";
import { addDays, type Calendar, type IsoDate } from "../time/broadcast_day.ts";
import type { Bytes } from "./read/decode.ts";
import { daysApart } from "./read/date_order.ts";
import type { DayRange, Reading } from "./entry.ts";
import { listLogFiles, type LogFiles } from "./log_files.ts";
import { isIndexError, type LogIndex } from "./log_index.ts";
import { type NameDate, readNameDates } from "./read/name_dates.ts";
import { type FileFacts, readLog, refusal } from "./read/read_log.ts";
import { isKept, type LogSettings } from "./settings.ts";

const MAX_FILE_BYTES = 50_000_000;
/** How many files show whether a name tells a file's days. */
const WITNESS_COUNT = 3;
const STATS_AT_ONCE = 16;

/** One log, as of now. */
export interface LogContext {
  readonly log: LogSettings;
  readonly calendar: Calendar;
  readonly today: IsoDate;
}

function refused(message: string, name?: NameDate): Reading {
  return { next: () => ({ done: true, value: refusal(new AircheckError("failed", message), name) }) };
}

/** A large file is never in memory whole. What is added to it meanwhile is left for the next reading. */
function bytesOf(file: Deno.FsFile, length: number): Bytes {
  return {
    length,
    subarray(start, end): Uint8Array {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, length) - start));
      file.seekSync(start, Deno.SeekMode.Start);
      let filled = 0;
      for (let count; filled < bytes.length && (count = file.readSync(bytes.subarray(filled)));) {
        filled += count;
      }
      return bytes.subarray(0, filled);
    },
  };
}

function readFile(file: Deno.FsFile, byteLength: number, facts: FileFacts): Reading {
  if (byteLength <= MAX_FILE_BYTES) return readLog(bytesOf(file, byteLength), facts);
  return refused(
    `The file is ${Math.ceil(byteLength / 1e5) / 10} MB, and a log may be 50 MB at most.`,
    facts.name,
  );
}

/** Reads those of `files` that have changed since they were indexed. */
async function readChanged(
  index: LogIndex,
  { log, calendar, today }: LogContext,
  files: readonly string[],
  names: ReadonlyMap<string, NameDate>,
): Promise<void> {
  const { keep_days: _, patterns: __, token: ___, ...reading } = log;
  const rules = await digestOf(JSON.stringify([reading, calendar]));
  for (let first = 0; first < files.length; first += STATS_AT_ONCE) {
    const batch = files.slice(first, first + STATS_AT_ONCE);
    const infos = await Promise.allSettled(batch.map((file) => Deno.stat(join(log.folder, file))));
    for (const [at, file] of batch.entries()) {
      const [info, name] = [infos[at], names.get(file)];
      try {
        if (info.status === "rejected") throw info.reason;
        const { size, mtime, isFile } = info.value;
        const modifiedMs = mtime?.getTime() ?? 0;
        const stamp = [size, modifiedMs, rules, name?.candidates].join(" ");
        if (stamp === index.stampOf(log.name, file) || !isFile) continue;
        const facts = { log, calendar, name, modifiedMs, today };
        using opened = await Deno.open(join(log.folder, file));
        index.put(log.name, file, stamp, readFile(opened, size, facts));
      } catch (error) {
        if (isIndexError(error)) throw error;
        // With no stamp it is tried again next time: the playout system may only have had it locked.
        index.put(log.name, file, "", refused(`The file cannot be read: ${messageOf(error)}`, name));
      }
    }
  }
}

function distanceTo({ candidates }: NameDate, { from, to }: DayRange): number {
  return Math.min(
    ...candidates.map((date) => date < from ? daysApart(date, from) : date > to ? daysApart(date, to) : 0),
  );
}

/**
 * Brings the index up to date for some days, or for all. Where each file holds the day in its name, files named
 * for other days are not opened. It says why files were passed over, if that may surprise, and throws if
 * the folder cannot be read.
 */
export async function refreshLog(
  index: LogIndex,
  context: LogContext,
  range?: DayRange,
): Promise<string | undefined> {
  const { log, today } = context;
  const { files, doubt } = await listLogFiles(log).catch((cause): LogFiles => {
    // Its folder is made with its first entry.
    if (isKept(log) && cause instanceof Deno.errors.NotFound && index.files(log.name).length === 0) {
      return { files: [] };
    }
    const reason = cause instanceof Deno.errors.NotFound ? "it does not exist" : messageOf(cause);
    throw new AircheckError("failed", `The folder ${log.folder} cannot be read: ${reason}`, { cause });
  });
  index.keepFiles(log.name, files);
  const names = readNameDates(files, log, today);
  if (!range) return await readChanged(index, context, files.toReversed(), names).then(() => doubt);

  const dated = [...names].map(([file, name]) => ({ file, distance: distanceTo(name, range) }))
    .sort((a, b) => a.distance - b.distance);
  const far = new Set(
    dated.filter(({ distance }, at) => distance > 1 && at >= WITNESS_COUNT).map(({ file }) => file),
  );
  await readChanged(index, context, files.filter((file) => !far.has(file)), names);
  const known = index.files(log.name);
  const strays = known.some(({ file, days }) => {
    const candidates = names.get(file)?.candidates;
    return candidates &&
      days.some((day) => !candidates.some((date) => day >= addDays(date, -1) && day <= addDays(date, 1)));
  });
  if (strays) await readChanged(index, context, [...far], names);
  return doubt;
}
