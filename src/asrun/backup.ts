// As-run logs in a backup: `log/<name>/` holds one log's files, and a note of the settings that they need.
import { join } from "node:path";
import { messageOf } from "../base/errors.ts";
import { safeName } from "../files/safe_name.ts";
import { statIfExists } from "../files/write_whole.ts";
import { log as logger } from "../base/log.ts";
import { formatProblem } from "./entry.ts";
import type { ChannelLogs, FoundFiles } from "./library.ts";
import { listLogFiles } from "./log_files.ts";
import { readNameDates } from "./read/name_dates.ts";
import type { LogSettings } from "./settings.ts";

const NOTE_NAME = ".aircheck-log.json";
const NOTE_VERSION = 1;

/** What a backup of some days must hold. Each `backupPath` is relative to the backup, with `/`. */
export interface LogBackup {
  readonly files: { readonly path: string; readonly backupPath: string; readonly byteLength: number }[];
  /** To be written as they are, over any older one. */
  readonly notes: { readonly backupPath: string; readonly text: string }[];
  readonly warnings: string[];
}

/** A few names may leave open an order that the whole folder shows, so that goes into the note too. */
async function noteOf(log: LogSettings, today: string): Promise<string> {
  const names = [...readNameDates((await listLogFiles(log)).files, log, today).values()];
  const orders = new Set(names.map(({ order }) => order));
  // A backup only reads its logs, and must not hold a secret.
  const settings = {
    ...log,
    folder: undefined,
    keep_days: undefined,
    titles: undefined,
    token: undefined,
    contact: undefined,
  };
  const name_date_order = log.name_date_order ?? (orders.size === 1 ? names[0].order : undefined);
  return `${
    JSON.stringify({ version: NOTE_VERSION, settings: { ...settings, name_date_order } }, null, 2)
  }\n`;
}

/** Where the log files of some broadcast days go in a backup. */
export async function planLogBackup(
  channel: ChannelLogs,
  { files, problems }: FoundFiles,
): Promise<LogBackup> {
  const backup: LogBackup = {
    files: [],
    notes: [],
    warnings: problems.filter(({ level }) => level === "error").map(formatProblem),
  };
  const folders = new Set<string>();
  for (const log of channel.logs) {
    // A file with no date goes along if it may be a log, and stays behind if it is plainly none.
    const own = files.filter((one) => one.log === log.name)
      .filter((one) => one.days.length > 0 || one.problems.some(({ level }) => level === "error"));
    let folder = `log/${safeName(log.name)}`;
    while (folders.has(folder.toLowerCase())) folder += "_";
    folders.add(folder.toLowerCase());
    if (
      own.length === 0 || problems.some((problem) => problem.log === log.name && problem.level === "error")
    ) continue;
    backup.notes.push({ backupPath: `${folder}/${NOTE_NAME}`, text: await noteOf(log, channel.today) });
    for (const { file } of own) {
      const path = join(log.folder, file);
      const info = await statIfExists(path);
      if (info) backup.files.push({ path, backupPath: `${folder}/${file}`, byteLength: info.size });
    }
  }
  return backup;
}

async function readNote(folder: string): Promise<object> {
  const path = join(folder, NOTE_NAME);
  if (!await statIfExists(path)) return {};
  try {
    const { version, settings } = JSON.parse(await Deno.readTextFile(path));
    if (version > NOTE_VERSION) throw new Error("it comes from a newer aircheck");
    return settings;
  } catch (cause) {
    // The recordings must play all the same, and most logs need no settings.
    logger.warn(`The settings in ${path} are not used: ${messageOf(cause)}`);
    return {};
  }
}

/** The `logs` setting for a backup: a log for each folder in its `log/`, and one for files loose in there. */
export async function logsOfBackup(backupFolder: string): Promise<unknown[]> {
  const root = join(backupFolder, "log");
  if (!(await statIfExists(root))?.isDirectory) return [];
  const found = (await Array.fromAsync(Deno.readDir(root))).filter(({ name }) => !name.startsWith("."));
  const names = found.filter(({ isDirectory }) => isDirectory).map(({ name }) => name).sort();
  const logs = await Promise.all(
    names.map(async (name) => ({ name, ...await readNote(join(root, name)), folder: join(root, name) })),
  );
  const loose = {
    name: logs.some(({ name }) => name.toLowerCase() === "log") ? "log/" : "log",
    folder: root,
  };
  return found.length > names.length ? [...logs, loose] : logs;
}
