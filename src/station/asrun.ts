import { existsSync } from "node:fs";
import { join } from "node:path";
import type { LogSettings } from "../asrun/settings.ts";
import type { LogBackup } from "../asrun/backup.ts";
import type { DayRange } from "../asrun/entry.ts";
import type { ChannelLogs, Findings, LogQuery } from "../asrun/library.ts";
import { LibraryThread } from "../asrun/library_thread.ts";
import { repeat } from "../async/loop.ts";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { broadcastDate } from "../time/broadcast_day.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";
import { removeExpiredLogs } from "./retention/logs.ts";
import type { Station } from "./station.ts";

/** The as-run logs of a running server. */
export interface AsrunService extends AsyncDisposable {
  find(channelId: string, query: LogQuery): Promise<Findings>;
}

const TITLE_LOG = "Stream titles";
const UPKEEP_EVERY_MS = 30 * MINUTE_MS;

/** The log that takes a channel's stream titles; undefined if they are not kept. */
export function titleLogOf({ settings }: Station, channelId: string): LogSettings | undefined {
  const { logs, keep_titles } = settings.channels[channelId];
  const isTaken = logs.some(({ name }) => name.toLowerCase() === TITLE_LOG.toLowerCase());
  const folder = join(settings.state_dir, "titles", channelId);
  const usual = { name: isTaken ? `${TITLE_LOG} (aircheck)` : TITLE_LOG, folder, titles: true };
  return logs.find(({ titles }) => titles) ?? (keep_titles ? usual : undefined);
}

/** The logs in a channel's settings, and that of its stream's titles once there are any. */
export function logsOf(station: Station, channelId: string): readonly LogSettings[] {
  const { logs } = station.settings.channels[channelId];
  const titles = titleLogOf(station, channelId);
  return titles && !logs.includes(titles) && existsSync(titles.folder) ? [...logs, titles] : logs;
}

/** A channel's logs, as its settings and the clock now stand. */
export function channelLogs(station: Station, channelId: string): ChannelLogs {
  const { calendar, cacheDir, clock } = station.channel(channelId);
  const logs = logsOf(station, channelId);
  return { logs, calendar, cacheDir, today: broadcastDate(clock.nowMs(), calendar) };
}

/** The log files that a backup of some broadcast days must hold. It needs no running server. */
export async function findLogBackup(station: Station, channelId: string, days: DayRange): Promise<LogBackup> {
  const channel = channelLogs(station, channelId);
  if (channel.logs.length === 0) return { files: [], notes: [], warnings: [] };
  const { planLogBackup } = await import("../asrun/backup.ts");
  using thread = new LibraryThread();
  return await planLogBackup(channel, await thread.ask("files", channel, days));
}

/** Indexes whatever is new, so that a search need not wait, and deletes what is past `keep_days`. */
async function tend(station: Station, thread: LibraryThread, channelId: string): Promise<void> {
  const channel = channelLogs(station, channelId);
  if (channel.logs.length === 0) return;
  const { settings } = station;
  const { files } = await thread.ask("files", channel);
  // A reload may have changed what the files belong to.
  if (station.settings === settings) await removeExpiredLogs(station, channelId, files);
}

/** Starts looking after every channel's as-run logs. With none set, it costs nothing. */
export function startAsrun(station: Station): Promise<AsrunService> {
  const thread = new LibraryThread();
  const pace = { clock: station.clock, everyMs: UPKEEP_EVERY_MS, deadlineMs: DAY_MS };
  const upkeep = repeat({ what: "index the as-run logs", ...pace }, async (signal) => {
    for (const id of station.channels.keys()) {
      signal.throwIfAborted();
      await tend(station, thread, id).catch((error) => {
        if (!signal.aborted) log.warn(`Cannot index the as-run logs of ${id}: ${messageOf(error)}`);
      });
    }
  });
  station.onReload(upkeep.wake);
  return Promise.resolve({
    find: (channelId, query) => thread.ask("find", channelLogs(station, channelId), query),
    async [Symbol.asyncDispose]() {
      const stopped = upkeep[Symbol.asyncDispose]();
      thread[Symbol.dispose]();
      await stopped;
    },
  });
}
