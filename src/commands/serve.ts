import { basename, join, resolve } from "node:path";
import type { Command } from "commander";
import { type BackupInfo, readBackupInfo } from "../archive/backup_info.ts";
import { readFolderZone } from "../archive/folder_info.ts";
import { describeIgnored } from "../archive/ignored.ts";
import type { IgnoredFile } from "../archive/recording.ts";
import { openStore } from "../archive/stores/open_store.ts";
import { logsOfBackup } from "../asrun/backup.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { digestOf } from "../files/digest.ts";
import { userCacheDir } from "../files/user_cache.ts";
import { log } from "../base/log.ts";
import { isUrl } from "../schema/fields.ts";
import { settingsSchema } from "../settings/schema.ts";
import { validate } from "../schema/validate.ts";
import { Station } from "../station/station.ts";
import { broadcastDate } from "../time/broadcast_day.ts";
import { formatTimeOfDay } from "../time/format.ts";
import { SECOND_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { portOption } from "./port_option.ts";
import { runServer } from "./server.ts";

interface ServeOptions {
  readonly timezone?: string;
  readonly dayStart?: string;
  readonly pattern?: string;
  readonly host?: string;
  readonly port?: number;
  readonly stateDir?: string;
}

/** What a folder says of itself, if aircheck wrote it. Its audio plays without any of this. */
async function readNotes(
  location: string,
): Promise<{ timeZone?: string; backup?: BackupInfo; logs?: unknown[] }> {
  const store = openStore(location, {});
  try {
    return {
      timeZone: await readFolderZone(store),
      backup: await readBackupInfo(store),
      logs: store.folder ? await logsOfBackup(store.folder) : undefined,
    };
  } catch (error) {
    log.warn(messageOf(error));
    return {};
  }
}

/** Files with no audio show only when they are opened, so the first and the last few are. */
const OPENED_AT_EACH_END = 3;

async function summarise({ id, catalog, calendar }: Channel): Promise<string> {
  const files = await catalog.files();
  const ignored = await catalog.ignored();
  const opened = new Set([...files.slice(0, OPENED_AT_EACH_END), ...files.slice(-OPENED_AT_EACH_END)]);
  const faulty = (await Promise.all(opened.values().map((file) => catalog.inspect(file)))).filter((seen) =>
    "reason" in seen
  );
  const count = (n: number): string => `${n} ${n === 1 ? "file" : "files"}`;
  const [first, last] = [files.at(0), files.at(-1)].map((file) =>
    file && broadcastDate(file.namedMs, calendar)
  );
  const listed = (heading: string, some: IgnoredFile[]): string[] =>
    some.length > 0 ? [`  ${heading}`, ...describeIgnored(some, false).map((line) => `    ${line}`)] : [];
  return [
    first
      ? `${id}: found ${count(files.length)}, from ${first} to ${last} (${calendar.timeZone})`
      : `${id}: found no recordings`,
    ...listed(`Passed over ${count(ignored.length)}:`, ignored),
    ...listed(`Of the ${count(opened.size)} opened so far, these cannot be played:`, faulty),
  ].join("\n");
}

async function serve(dirs: string[], options: ServeOptions): Promise<void> {
  const folders = dirs.map((dir) => isUrl(dir) ? dir : resolve(dir));
  const notes = await Promise.all(folders.map(readNotes));
  const channels = notes.map(({ backup, logs }, index) => [`ch${index + 1}`, {
    title: backup?.title ?? (basename(folders[index]) || folders[index]),
    folders: [folders[index]],
    pattern: options.pattern,
    offset: backup && backup.offsetMs / SECOND_MS,
    logs,
  }]);
  const backup = notes.find((note) => note.backup)?.backup;
  const settings = validate(settingsSchema(Deno.cwd()), {
    timezone: options.timezone ?? notes.find((note) => note.timeZone)?.timeZone,
    day_start: options.dayStart ?? (backup && formatTimeOfDay(backup.dayStartMs)),
    state_dir: options.stateDir ?? join(userCacheDir(), "serve", await digestOf(folders.join("\n"))),
    server: { host: options.host, port: options.port },
    channels: Object.fromEntries(channels),
  }, "An option");
  const station = new Station(settings);
  for (const { catalog } of station.channels.values()) {
    const [failure] = await catalog.unreachable();
    if (failure) {
      throw new AircheckError("invalid", `Cannot serve ${failure.store.location}: ${failure.reason}`);
    }
  }
  const summaries = await Promise.all(station.channels.values().map(summarise));
  await runServer(station, (url) => {
    for (const [index, { id, catalog }] of [...station.channels.values()].entries()) {
      console.log(`${url}/${id}/  ${catalog.stores[0].location}`);
      // Programs read the addresses from stdout.
      console.error(summaries[index]);
    }
  });
}

/** `serve DIR...`: plays folders as they are, and never writes to them. */
export function define(command: Command): void {
  command.argument("<dir...>", "folders of recordings, served as ch1, ch2, …")
    .option("--timezone <zone>", "the zone of the file names (default: the folder's own, else the machine's)")
    .option("--day-start <time>", "when a broadcast day begins (default: a backup's own, else 00:00:00)")
    .option("--pattern <strftime>", "the format of file names that are not recognised automatically")
    .option("--host <address>", "the address to listen on (default: 127.0.0.1)")
    .addOption(portOption())
    .option("--state-dir <dir>", "where to keep caches and users (default: in the user's cache folder)")
    .action(serve);
}
