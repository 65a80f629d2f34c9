import { formatBytes } from "../../base/sizes.ts";
import { bytesPerDay, type Disk, surveyDisks } from "../../monitor/disks.ts";
import type { ChannelSettings } from "../../settings/schema.ts";
import { forecastOf, formatDays, keptDays } from "../retention/forecast.ts";
import { poolsOf } from "../retention/pools.ts";
import type { Station } from "../station.ts";
import { ARCHIVE_PATIENCE_MS, examine, fail, type Finding, ok, type Verdict, warn } from "./finding.ts";

async function checkDisk(station: Station, disk: Disk, pool: readonly Disk[]): Promise<Verdict> {
  const { channelIds, freeBytes, totalBytes, keepFreeBytes } = disk;
  const free = `${formatBytes(freeBytes)} free of ${formatBytes(totalBytes)}`;
  const sizes = { free_bytes: freeBytes, total_bytes: totalBytes };
  if (channelIds.length === 0) return (freeBytes < disk.lowBytes ? warn : ok)(free, sizes);
  if (keepFreeBytes >= totalBytes) return fail(`${free}: keep_free is more than the whole disk`, sizes);

  const { roomBytes } = await forecastOf(station, pool);
  const [daysFit, daysLeft] = [roomBytes / disk.bytesPerDay, freeBytes / disk.bytesPerDay];
  const data = { ...sizes, bytes_per_day: disk.bytesPerDay, days_fit: daysFit, days_left: daysLeft };
  const facts = `${free}. At ${formatBytes(disk.bytesPerDay)} a day (${channelIds.join(", ")}), ${
    formatDays(daysFit)
  } fit${pool.length > 1 ? " in its ring" : ""}`;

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
  const pools = poolsOf(station.settings, disks);
  return await Promise.all([
    ...disks.map((disk) =>
      examine(
        "disk",
        disk.folders[0],
        () => checkDisk(station, disk, pools.find((pool) => pool.includes(disk))!),
        ARCHIVE_PATIENCE_MS,
      )
    ),
    ...unreachable.map(({ folder, reason }) =>
      examine("disk", folder, () => warn(`Its space is unknown: ${reason}`))
    ),
  ]);
}
