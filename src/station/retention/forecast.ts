// How many days the disks will hold.
import { findNotes, overlaps } from "../../archive/notes/note_book.ts";
import type { RecordingFile } from "../../archive/recording.ts";
import { within } from "../../async/deadline.ts";
import { bytesPerDay, type Disk } from "../../monitor/disks.ts";
import type { ChannelSettings } from "../../settings/schema.ts";
import { DAY_MS, HOUR_MS, SECOND_MS } from "../../time/span.ts";
import { noteBookOf } from "../notes.ts";
import type { Station } from "../station.ts";
import { poolsOf, shortDisks } from "./pools.ts";

/** What a disk, or a ring of disks, has room for. */
export interface Forecast {
  readonly channelIds: readonly string[];
  readonly bytesPerDay: number;
  /** What is free above `keep_free`. */
  readonly spareBytes: number;
  /** That, and what the recordings take that are not on hold. */
  readonly roomBytes: number;
  /** How many days of all its channels that is. */
  readonly daysHeld: number;
  /** Whether `keep_free` will have to delete what the other settings would keep. */
  readonly isTooSmall: boolean;
}

const PARALLEL_STATS = 64;
const ANSWER_MS = 3 * SECOND_MS;

const counting = new WeakMap<Station, Map<string, Promise<Forecast | undefined>>>();

/** A finished recording never changes, so a year of them is measured only once. */
const sizes = new WeakMap<RecordingFile, number>();

async function sizeOf(file: RecordingFile): Promise<number> {
  const stat = await file.store.stat(file.path);
  if (stat && Date.now() - stat.modifiedMs > HOUR_MS) sizes.set(file, stat.size);
  return stat?.size ?? 0;
}

/** The size of a channel's recordings in some folders, less those on hold. Their room is used again as they go. */
async function reusableBytes(station: Station, id: string, folders: readonly string[]): Promise<number> {
  const { notes: holds } = await findNotes(noteBookOf(station, id), "hold");
  const files = (await station.channel(id).catalog.files()).filter(({ store, namedMs }) =>
    folders.includes(store.location) &&
    !holds.some((hold) => overlaps(hold, { fromMs: namedMs, toMs: namedMs + station.settings.file_length }))
  );
  const unknown = files.filter((file) => !sizes.has(file));
  let bytes = files.reduce((sum, file) => sum + (sizes.get(file) ?? 0), 0);
  for (let start = 0; start < unknown.length; start += PARALLEL_STATS) {
    for (const size of await Promise.all(unknown.slice(start, start + PARALLEL_STATS).map(sizeOf))) {
      bytes += size;
    }
  }
  return bytes;
}

/** How many days of a channel its settings keep on the disk; Infinity if they set no limit. */
export function keptDays(
  { keep_days, keep_files, keep_min_days, ship }: ChannelSettings,
  fileLengthMs: number,
): number {
  const limits = [keep_days || Infinity, keep_files * fileLengthMs / DAY_MS || Infinity];
  return Math.max(keep_min_days, Math.min(...limits, (ship?.keep_local ?? Infinity) / DAY_MS));
}

/** A number of days, rounded down. */
export function formatDays(days: number): string {
  return `${days < 10 ? Math.floor(days * 10) / 10 : Math.floor(days)} days`;
}

/** Works out what a pool of disks holds once it is full. */
export async function forecastOf(station: Station, pool: readonly Disk[]): Promise<Forecast> {
  const { channels, file_length } = station.settings;
  const channelIds = [...new Set(pool.flatMap((disk) => disk.channelIds))];
  const folders = pool.flatMap((disk) => disk.folders);
  const spareBytes = pool.reduce((sum, { freeBytes, keepFreeBytes }) => sum + freeBytes - keepFreeBytes, 0);
  let roomBytes = spareBytes;
  for (const id of channelIds) roomBytes += await reusableBytes(station, id, folders);
  roomBytes = Math.max(0, roomBytes);
  const users = channelIds.map((id) => channels[id]);
  const dayBytes = users.reduce((sum, user) => sum + bytesPerDay(user), 0);
  // All give up their oldest together, so a channel with no limit keeps as much as the longest limit.
  const longestDays = Math.max(
    0,
    ...users.map((user) => keptDays(user, file_length)).filter(Number.isFinite),
  );
  const neededBytes = users.reduce(
    (sum, user) => sum + Math.min(longestDays, keptDays(user, file_length)) * bytesPerDay(user),
    0,
  );
  return {
    channelIds,
    bytesPerDay: dayBytes,
    spareBytes,
    roomBytes,
    daysHeld: roomBytes / dayBytes,
    isTooSmall: neededBytes > roomBytes,
  };
}

/** What the status page says of one of `disks`. The first count of a large archive is not waited for. */
export async function daysHeldBy(
  station: Station,
  disk: Disk,
  disks: readonly Disk[],
): Promise<{ daysHeld?: number; isRing: boolean; isRelieved: boolean }> {
  const pool = poolsOf(station.settings, disks).find((each) => each.includes(disk))!;
  const isRing = pool.length > 1;
  const isRelieved = isRing && (await shortDisks(station.settings, pool)).length === 0;
  const counts = counting.getOrInsertComputed(station, () => new Map());
  const key = disk.folders[0];
  // A folder that cannot be read is reported where it is played.
  const count = (): Promise<Forecast | undefined> =>
    forecastOf(station, pool).catch(() => undefined).finally(() => counts.delete(key));
  const forecast = disk.bytesPerDay > 0
    ? await within(ANSWER_MS, counts.getOrInsertComputed(key, count))
    : undefined;
  return { daysHeld: forecast && Math.floor(forecast.daysHeld * 100) / 100, isRing, isRelieved };
}
