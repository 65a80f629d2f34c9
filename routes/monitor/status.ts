import manifest from "../../package.json" with { type: "json" };
import { type Disk, surveyDisks } from "../../src/monitor/disks.ts";
import type { MasterStatus } from "../../src/monitor/master_clock.ts";
import { daysHeldBy } from "../../src/station/retention/forecast.ts";
import type { Services } from "../../src/station/services.ts";
import { formatInstant } from "../../src/time/format.ts";

/** A disk that aircheck writes to. */
export interface DiskJson {
  readonly folders: readonly string[];
  readonly channels: readonly string[];
  readonly total_bytes: number;
  readonly free_bytes: number;
  readonly bytes_per_day: number;
  /** How long the free space lasts if nothing is deleted; null if nothing records to it. */
  readonly days_left: number | null;
  /** How many days it holds when full, together with the other disks of its ring; null while that is not known. */
  readonly days_held: number | null;
  readonly ring: boolean;
  readonly low: boolean;
}

/** The master clock. */
export interface MasterJson
  extends Pick<MasterStatus, "type" | "state" | "accepted" | "garbled" | "ignored"> {
  /** What it said at its last good signal. */
  readonly time: string | null;
  readonly error: string | null;
}

/** The answer of `/api/status`. */
export interface StatusJson {
  readonly version: string;
  readonly started: string;
  readonly time: string;
  readonly clock: { readonly offset_ms: number; readonly master: MasterJson | null };
  readonly disks: readonly DiskJson[];
  readonly unreachable: readonly { readonly folder: string; readonly reason: string }[];
}

function diskJson(
  { folders, channelIds, totalBytes, freeBytes, bytesPerDay, lowBytes }: Disk,
): Omit<DiskJson, "days_held" | "ring"> {
  return {
    folders,
    channels: channelIds,
    total_bytes: totalBytes,
    free_bytes: freeBytes,
    bytes_per_day: bytesPerDay,
    days_left: bytesPerDay > 0 ? Math.floor(freeBytes / bytesPerDay * 100) / 100 : null,
    low: freeBytes < lowBytes,
  };
}

function masterJson({ timeMs, fault, ...counts }: MasterStatus, timeZone: string): MasterJson {
  return {
    ...counts,
    time: timeMs === undefined ? null : formatInstant(timeMs, timeZone),
    error: fault ?? null,
  };
}

/** The clock and the disks as they are now. */
export async function statusJson({ station, timekeeping, monitoring }: Services): Promise<StatusJson> {
  const { disks, unreachable } = await surveyDisks(station.settings);
  const { clock, calendar: { timeZone } } = station;
  const master = timekeeping.master();
  return {
    version: manifest.version,
    started: formatInstant(monitoring.startedMs(), timeZone),
    time: formatInstant(clock.nowMs(), timeZone),
    clock: { offset_ms: clock.offsetMs, master: master ? masterJson(master, timeZone) : null },
    disks: await Promise.all(disks.map(async (disk) => {
      const { daysHeld, isRing, isRelieved } = await daysHeldBy(station, disk, disks);
      const json = diskJson(disk);
      return { ...json, days_held: daysHeld ?? null, ring: isRing, low: json.low && !isRelieved };
    })),
    unreachable,
  };
}
