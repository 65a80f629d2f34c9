import { formatBytes } from "../../base/sizes.ts";
import { bytesPerDay, type Disk, surveyDisks } from "../../monitor/disks.ts";
import type { ChannelSettings } from "../../settings/schema.ts";
import { DAY_MS } from "../../time/span.ts";
import type { Station } from "../station.ts";
import { ARCHIVE_PATIENCE_MS, examine, fail, type Finding, ok, type Verdict, warn } from "./finding.ts";

const PARALLEL_STATS = 64;

/** The size of the recordings that are on a disk already. Their room is used again as they go. */
async function recordedBytes(station: Station, { channelIds, folders }: Disk): Promise<number> {
  let bytes = 0;
  for (const id of channelIds) {
    const files = (await station.channel(id).catalog.files()).filter(({ store }) =>
      folders.includes(store.location)
    );
    for (let start = 0; start < files.length; start += PARALLEL_STATS) {
      const stats = await Promise.all(
        files.slice(start, start + PARALLEL_STATS).map(({ store, path }) => store.stat(path)),
      );
      for (const stat of stats) bytes += stat?.size ?? 0;
    }
  }
  return bytes;
}

/** How many days of a channel its settings keep on the disk; Infinity if they set no limit. */
function keptDays(
  { keep_days, keep_files, keep_min_days, ship }: ChannelSettings,
  fileLengthMs: number,
): number {
  const limits = [keep_days || Infinity, keep_files * fileLengthMs / DAY_MS || Infinity];
  return Math.max(keep_min_days, Math.min(...limits, (ship?.keep_local ?? Infinity) / DAY_MS));
}

function formatDays(days: number): string {
  return `${days < 10 ? Math.floor(days * 10) / 10 : Math.floor(days)} days`;
}

async function checkDisk(station: Station, disk: Disk): Promise<Verdict> {
  const { channelIds, freeBytes, totalBytes, keepFreeBytes } = disk;
  const free = `${formatBytes(freeBytes)} free of ${formatBytes(totalBytes)}`;
  const sizes = { free_bytes: freeBytes, total_bytes: totalBytes };
  if (channelIds.length === 0) return (freeBytes < disk.lowBytes ? warn : ok)(free, sizes);
  if (keepFreeBytes >= totalBytes) return fail(`${free}: keep_free is more than the whole disk`, sizes);

  const roomBytes = Math.max(0, freeBytes + await recordedBytes(station, disk) - keepFreeBytes);
  const [daysFit, daysLeft] = [roomBytes / disk.bytesPerDay, freeBytes / disk.bytesPerDay];
  const data = { ...sizes, bytes_per_day: disk.bytesPerDay, days_fit: daysFit, days_left: daysLeft };
  const facts = `${free}. At ${formatBytes(disk.bytesPerDay)} a day (${channelIds.join(", ")}), ${
    formatDays(daysFit)
  } fit`;

  const { channels, file_length } = station.settings;
  const users = channelIds.map((id) => channels[id]);
  const needOf = (days: (channel: ChannelSettings) => number): number =>
    users.reduce((sum, channel) => sum + days(channel) * bytesPerDay(channel), 0);
  const isEndless = (channel: ChannelSettings): boolean => keptDays(channel, file_length) === Infinity;
  if (users.some((channel) => isEndless(channel) && !channel.keep_free)) {
    return warn(
      `${facts}. Not every channel has a keep_ setting, so it is full in ${formatDays(daysLeft)}`,
      data,
    );
  }
  const neededBytes = needOf((channel) =>
    isEndless(channel) ? channel.keep_min_days : keptDays(channel, file_length)
  );
  if (neededBytes <= roomBytes) {
    return freeBytes < disk.lowBytes ? warn(`${facts}. It is low`, data) : ok(facts, data);
  }
  // With a folder on another disk, or with keep_free, recording goes on all the same.
  const goesOn = users.every(({ folders, keep_free, keep_min_days }) =>
    folders.some((folder) => !disk.folders.includes(folder)) || (keep_free && keep_min_days === 0)
  );
  return (goesOn ? warn : fail)(`${facts}. What the settings keep needs ${formatBytes(neededBytes)}`, data);
}

/** How many days fit on each disk, held against what the settings keep. */
export async function checkDisks(station: Station): Promise<Finding[]> {
  const { disks, unreachable } = await surveyDisks(station.settings);
  return await Promise.all([
    ...disks.map((disk) =>
      examine("disk", disk.folders[0], () => checkDisk(station, disk), ARCHIVE_PATIENCE_MS)
    ),
    ...unreachable.map(({ folder, reason }) =>
      examine("disk", folder, () => warn(`Its space is unknown: ${reason}`))
    ),
  ]);
}
