// `keep_free` in a running station, with its alarms.
import { formatBytes } from "../../base/sizes.ts";
import { say } from "../../base/words/phrase.ts";
import { diskSpace } from "../../files/disk_space.ts";
import type { AlarmBook } from "../../monitor/alarm_book.ts";
import type { Disk } from "../../monitor/disks.ts";
import { makeRoom, type ShortDisk } from "../../retention/make_room.ts";
import { FAST_FACTOR, Pace } from "../../retention/pace.ts";
import { Payoff } from "../../retention/payoff.ts";
import type { RecordingService } from "../recording.ts";
import type { Station } from "../station.ts";
import { forecastOf, formatDays } from "./forecast.ts";
import { passOver } from "./obstacles.ts";
import { giversOf, isMixed, shortDisks } from "./pools.ts";

/** What retention works with. */
export interface RetentionContext {
  readonly station: Station;
  readonly alarms: AlarmBook;
  readonly recording: Pick<RecordingService, "status">;
  /** What is free on a folder's disk now. By default the disk is asked. */
  measure?(folder: string): Promise<number>;
}

/** A disk that is too small is announced this long before it is full, which is enough for a weekend. */
const NOTICE_DAYS = 3;
/** The alarm clears only this far above its mark, so that a disk hovering there raises it once. */
const CLEAR_FACTOR = 1.1;

/** What has been learnt of each disk and channel. It outlasts a reload. */
const memories = new WeakMap<Station, { payoffs: Map<string, Payoff>; paces: Map<string, Pace> }>();

function memoryOf(station: Station): { payoffOf(disk: Disk): Payoff; paceOf(id: string): Pace } {
  const { payoffs, paces } = memories.getOrInsertComputed(
    station,
    () => ({ payoffs: new Map(), paces: new Map() }),
  );
  const { clock, settings: { file_length } } = station;
  return {
    payoffOf: ({ folders }) => payoffs.getOrInsertComputed(folders[0], () => new Payoff(clock)),
    paceOf: (id) => paces.getOrInsertComputed(`${id} ${file_length}`, () => new Pace(clock, file_length)),
  };
}

/** Raises or clears `retention-failed`. */
export function reportFailure(alarms: AlarmBook, subject: string, failure: string | undefined): void {
  if (failure) {
    alarms.raise("retention-failed", subject, failure, say("retention-failed", { cause: failure }));
  } else alarms.clear("retention-failed", subject);
}

/** What is wrong with the settings of a disk. */
export function findMisfit(station: Station, disk: Disk): string | undefined {
  const { folders: [folder], keepFreeBytes, totalBytes } = disk;
  if (keepFreeBytes >= totalBytes) {
    return `keep_free is not applied: the whole disk of ${folder} is only ${formatBytes(totalBytes)}`;
  }
  if (!isMixed(station.settings, disk)) return undefined;
  return `The disk of ${folder} is not used in a ring. Set ring on every channel that has keep_free on it`;
}

async function freeBytesOf(folder: string): Promise<number> {
  return (await diskSpace(folder))?.freeBytes ?? 0;
}

/**
 * Applies `keep_free` to a disk or a ring. Only the channels that have that setting give up recordings. Returns whether
 * it was short of room.
 */
export async function keepFree(
  context: RetentionContext,
  diskOrRing: Disk | readonly Disk[],
  signal: AbortSignal,
): Promise<boolean> {
  const { station, alarms, measure = freeBytesOf } = context;
  const { settings } = station;
  const { payoffOf, paceOf } = memoryOf(station);
  const pool = [diskOrRing].flat();
  const short = await shortDisks(settings, pool.filter((disk) => disk.keepFreeBytes < disk.totalBytes));
  for (const disk of pool) {
    if (disk.freeBytes >= disk.keepFreeBytes) payoffOf(disk).forget();
    else payoffOf(disk).see(disk.freeBytes);
  }
  const passes = giversOf(settings, short).map((id) => passOver(context, id));
  const disks = short.map((disk): ShortDisk => ({
    ...disk,
    payoff: payoffOf(disk),
    measure: () => measure(disk.folders[0]),
  }));
  const announceEarly = (id: string): void =>
    alarms.raise(
      "retention-short",
      id,
      `keep_free is deleting recordings of ${id} that are younger than its keep_days of ${
        settings.channels[id].keep_days
      }. Make room on the disk of ${short[0].folders[0]}, or lower keep_days`,
      say("retention-short", { days: settings.channels[id].keep_days ?? 0, folder: short[0].folders[0] }),
    );
  await makeRoom({ passes, disks, fileLengthMs: settings.file_length, paceOf, announceEarly }, signal);
  if (signal.aborted) return false;

  for (const id of giversOf(settings, pool)) {
    if (!paceOf(id).isFast) alarms.clear("retention-fast", id);
    else if (short.length > 0) {
      const message = `keep_free is deleting ${id} at least ${FAST_FACTOR} times as fast as it records. ` +
        `Find what is filling the disk of ${short[0].folders[0]}`;
      alarms.raise(
        "retention-fast",
        id,
        message,
        say("retention-fast", { factor: FAST_FACTOR, folder: short[0].folders[0] }),
      );
    }
  }
  for (const disk of pool) {
    const wastedBytes = short.includes(disk) ? payoffOf(disk).wastedBytes : 0;
    const waste =
      `Deleting ${formatBytes(wastedBytes)} of recordings made no room on the disk of ${disk.folders[0]}, ` +
      "so keep_free has stopped. Remove the snapshot, waste bin or link that keeps them";
    const failure = short.includes(disk) ? passes.find((pass) => pass.failure)?.failure : undefined;
    reportFailure(alarms, disk.folders[0], wastedBytes > 0 ? waste : failure ?? findMisfit(station, disk));
  }
  return short.length > 0;
}

/** Raises `retention-short` some days before `keep_free` will cut into `keep_days`, and clears it. */
export async function warnOfShortage(
  { station, alarms }: RetentionContext,
  pools: readonly (readonly Disk[])[],
  signal: AbortSignal,
): Promise<void> {
  const { settings } = station;
  const promised = (pool: readonly Disk[]): string[] =>
    giversOf(settings, pool).filter((id) => settings.channels[id].keep_days > 0);
  const threatened: string[] = [];
  for (const pool of pools.filter((each) => promised(each).length > 0)) {
    const { spareBytes, bytesPerDay, daysHeld, isTooSmall } = await forecastOf(station, pool);
    if (signal.aborted) return;
    const daysLeft = Math.max(0, spareBytes / bytesPerDay);
    for (const id of promised(pool)) {
      const { keep_days, ship, ring, folders } = settings.channels[id];
      // Shipped recordings go first and are not lost, and a spare folder is not meant to hold it all.
      const isAtRisk = isTooSmall && !ship && (ring || pool[0].folders.includes(folders[0]));
      if (isAtRisk && daysLeft < NOTICE_DAYS) {
        const message =
          `The disk of ${pool[0].folders[0]} holds ${formatDays(daysHeld)}, less than the keep_days ` +
          `of ${id}, which is ${keep_days}. keep_free begins to delete in ${formatDays(daysLeft)}. ` +
          "Make room, or lower keep_days";
        alarms.raise(
          "retention-short",
          id,
          message,
          say("retention-short.soon", {
            folder: pool[0].folders[0],
            days: keep_days ?? 0,
            held: parseFloat(formatDays(daysHeld)),
            left: parseFloat(formatDays(daysLeft)),
          }),
        );
      }
      if (isAtRisk && daysLeft < NOTICE_DAYS * CLEAR_FACTOR) threatened.push(id);
    }
  }
  const { paceOf } = memoryOf(station);
  const cut = promised(pools.flat()).filter((id) => paceOf(id).hasDeletedEarly);
  alarms.clearOthers("retention-short", [...threatened, ...cut]);
}
