// Backups as the settings describe them, with the as-run logs and the disc robot that other features own.
import { join } from "node:path";
import { openStore } from "../archive/stores/open_store.ts";
import { AircheckError } from "../base/errors.ts";
import { refuseBareMountPoint } from "../files/bare_mount_point.ts";
import { claimDisk } from "../files/known_disks.ts";
import { statIfExists } from "../files/write_whole.ts";
import type { BackupJobs, JobWork } from "../replicate/backup/jobs.ts";
import { planBackup } from "../replicate/backup/plan.ts";
import type { BackupRequest, BackupResult } from "../replicate/backup/request.ts";
import { runBackup } from "../replicate/backup/run.ts";
import type { BackupSchedule } from "../replicate/backup/schedule.ts";
import { isUrl } from "../schema/fields.ts";
import type { IsoDate } from "../time/broadcast_day.ts";
import { findLogBackup } from "./asrun.ts";
import { noteBookOf } from "./notes.ts";
import type { Station } from "./station.ts";

/** A backup as a person asks for it. What is left out is as `[backup]` says. */
export interface BackupOrder
  extends Partial<Pick<BackupRequest, "neighbours" | "exclude" | "compare" | "force">> {
  readonly channel: string;
  readonly from: IsoDate;
  readonly to: IsoDate;
  readonly dest?: string;
  readonly logs?: boolean;
  /** `dest` is the new, empty folder of a disc job. */
  readonly isForDisc?: boolean;
}

/** The channel's own folder in `backup.dest`, if that is set. */
export function usualDestination({ settings }: Station, id: string): string | undefined {
  const { dest } = settings.backup;
  return dest && (isUrl(dest) ? `${dest.replace(/\/+$/, "")}/${id}` : join(dest, id));
}

/** Fills an order in from the settings. */
export async function requestOf(station: Station, order: BackupOrder): Promise<BackupRequest> {
  const { backup } = station.settings;
  const { channel: id, from, to, force, exclude = [] } = order;
  const channel = station.channel(id);
  const dest = order.dest ?? usualDestination(station, id);
  if (!dest) throw new AircheckError("invalid", "Give a destination, or set backup.dest");
  // Making it would fill the disk that an unplugged one is mounted on.
  if (dest === usualDestination(station, id) && !isUrl(dest) && !await statIfExists(backup.dest!)) {
    throw new AircheckError("conflict", `${backup.dest} is not there. Is its disk connected?`);
  }
  if (!isUrl(dest) && !await claimDisk(dest) && !order.isForDisc) await refuseBareMountPoint(dest);
  return {
    channel,
    from,
    to,
    dest: openStore(dest, station.settings),
    exclude,
    force,
    neighbours: order.neighbours ?? backup.neighbours,
    compare: order.compare ?? backup.compare,
    noteBook: noteBookOf(station, id),
    takesAllNotes: dest === usualDestination(station, id),
    findLogs: order.logs ?? backup.logs ? () => findLogBackup(station, id, { from, to }) : undefined,
  };
}

function toLocation(station: Station, order: BackupOrder): JobWork {
  return async (signal, onProgress) =>
    runBackup(await planBackup(await requestOf(station, order)), signal, onProgress);
}

function toDisc(station: Station, order: BackupOrder): JobWork {
  return async (signal, onProgress) => {
    const { submitDataJob } = await import("../deliver/disc/ptburn/data_job.ts");
    let result: BackupResult | undefined;
    await submitDataJob(station.settings.ptburn, {
      titles: [
        station.channel(order.channel).title,
        order.from === order.to ? order.from : `${order.from} to ${order.to}`,
      ],
      signal,
      async fill(dest: string): Promise<void> {
        result = await toLocation(station, { ...order, dest, isForDisc: true })(signal, onProgress);
        // The days will be tried again, and each try must not cost a disc.
        if (result.problems.length > 0) throw new AircheckError("failed", result.problems[0]);
      },
    });
    return result!;
  };
}

/** The automatic backups, if the settings ask for any. */
export function scheduleOf(station: Station, jobs: BackupJobs): BackupSchedule | undefined {
  const { backup, file_length } = station.settings;
  if (!backup.every_days) return undefined;
  return {
    channels: [...station.channels.values()].filter(({ id }) => backup.channels?.includes(id) ?? true),
    everyDays: backup.every_days,
    extraWaitMs: backup.neighbours ? file_length : 0,
    jobs,
    start({ id }, from, to) {
      const order = { channel: id, from, to };
      const dest = backup.disc ? "PTBurn" : usualDestination(station, id)!;
      return jobs.start(
        { ...order, dest, trigger: "schedule" },
        (backup.disc ? toDisc : toLocation)(station, order),
      );
    },
  };
}
