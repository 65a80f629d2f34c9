import { messageOf } from "../base/errors.ts";
import { bytesOf, type DiskSpace, diskSpace, nearestExisting, type Space } from "../files/disk_space.ts";
import { isUrl } from "../schema/fields.ts";
import { DAY_MS, SECOND_MS } from "../time/span.ts";
import { within } from "../async/deadline.ts";

/** The settings that say where a channel writes, and how much. */
export interface DiskUser {
  readonly folders: readonly string[];
  readonly source?: unknown;
  readonly format: "mp3" | "wav" | "copy";
  readonly bitrate: number;
  readonly sample_rate: number;
  readonly mode: "stereo" | "mono";
  readonly keep_free?: Space;
}

/** The part of the settings that concerns disks. */
export interface DiskSettings {
  readonly state_dir: string;
  readonly channels: Readonly<Record<string, DiskUser>>;
  readonly alarms: { readonly disk_low?: Space };
}

/** A file system that aircheck writes to. */
export interface Disk {
  /** The first of them names the disk in alarms and metrics. */
  readonly folders: readonly string[];
  readonly channelIds: readonly string[];
  readonly totalBytes: number;
  readonly freeBytes: number;
  /** What its channels write when all of them record to it. */
  readonly bytesPerDay: number;
  /** The largest `keep_free` of its channels; 0 if none has one. */
  readonly keepFreeBytes: number;
  /** With less free than this it is low. */
  readonly lowBytes: number;
}

/** The disks, and the folders whose disk could not be asked. */
export interface DiskSurvey {
  readonly disks: readonly Disk[];
  readonly unreachable: readonly { readonly folder: string; readonly reason: string }[];
}

type Reading = DiskSpace & { device: number } | { reason: string };

/** For a disk that holds only the state folder. */
const STATE_LOW_BYTES = 100e6;
const ANSWER_MS = 3 * SECOND_MS;
/** Each call into a hung share ties up a thread, so a folder is asked only once at a time. */
const asking = new Map<string, Promise<Reading>>();

/** What a channel writes in a day. A mirror or a copy is taken to receive what its own `format` and `bitrate` say. */
export function bytesPerDay({ format, bitrate, sample_rate, mode }: DiskUser): number {
  const bytesPerSecond = format === "wav" ? sample_rate * (mode === "mono" ? 2 : 4) : bitrate * 125;
  return bytesPerSecond * DAY_MS / SECOND_MS;
}

async function read(folder: string): Promise<Reading> {
  try {
    const existing = await nearestExisting(folder);
    const [{ dev }, space] = await Promise.all([Deno.stat(existing), diskSpace(existing)]);
    return space ? { device: dev, ...space } : { reason: "it does not tell its size" };
  } catch (error) {
    return { reason: messageOf(error) };
  }
}

async function ask(folder: string): Promise<Reading> {
  if (!asking.has(folder)) asking.set(folder, read(folder).finally(() => asking.delete(folder)));
  return await within(ANSWER_MS, asking.get(folder)!) ?? { reason: "it does not answer" };
}

function describe(folders: string[], totalBytes: number, freeBytes: number, settings: DiskSettings): Disk {
  const users = Object.entries(settings.channels)
    .filter(([, channel]) => channel.source && channel.folders.some((folder) => folders.includes(folder)));
  const dayBytes = users.reduce((sum, [, channel]) => sum + bytesPerDay(channel), 0);
  const keepFreeBytes = Math.max(
    0,
    ...users.map(([, { keep_free }]) => keep_free ? bytesOf(keep_free, totalBytes) : 0),
  );
  const { disk_low } = settings.alarms;
  // By default a disk that retention holds at its mark is not low, nor is a small disk that is mostly empty.
  const usualLowBytes = Math.min(dayBytes || STATE_LOW_BYTES, totalBytes / 4, keepFreeBytes / 2 || Infinity);
  return {
    folders,
    channelIds: users.map(([id]) => id),
    totalBytes,
    freeBytes,
    bytesPerDay: dayBytes,
    keepFreeBytes,
    lowBytes: disk_low ? bytesOf(disk_low, totalBytes) : usualLowBytes,
  };
}

/** Measures the disks of the state folder and of every channel that has a source. */
export async function surveyDisks(settings: DiskSettings): Promise<DiskSurvey> {
  const written = Object.values(settings.channels).flatMap(({ source, folders }) => source ? folders : []);
  const folders = [...new Set([...written, settings.state_dir])].filter((folder) => !isUrl(folder));
  const readings = await Promise.all(folders.map(async (folder) => ({ folder, ...await ask(folder) })));
  const byDevice = Map.groupBy(readings.filter((each) => "device" in each), ({ device }) => device);
  return {
    disks: [...byDevice.values()].map((same) =>
      describe(same.map(({ folder }) => folder), same[0].totalBytes, same[0].freeBytes, settings)
    ),
    unreachable: readings.filter((each) => "reason" in each),
  };
}
