import { bytesPerDay, surveyDisks } from "../../monitor/disks.ts";
import { DAY_MS } from "../../time/span.ts";
import type { Station } from "../station.ts";

/** Of the disk. It stays free above `keep_free`, or a day's recording if that is less, so nothing goes again at once. */
const MARGIN_SHARE = 0.05;

/** How much of what `keep_free` deleted a channel has room to take back. Channels with donors share that room. */
export async function refillMs({ settings }: Station, id: string): Promise<number> {
  const { channels } = settings;
  const { disks } = await surveyDisks(settings);
  const { ring, folders } = channels[id];
  const own = disks.filter((disk) => disk.folders.some((folder) => folders.includes(folder)));
  // Outside a ring, audio goes to the first folder for as long as it fits at all.
  const bytes = own.filter((disk) => ring || disk.folders.includes(folders[0])).reduce((sum, disk) => {
    const marginBytes = Math.min(disk.bytesPerDay, disk.totalBytes * MARGIN_SHARE);
    const takers = disk.channelIds.filter((each) =>
      each === id || channels[each].heal_from.length > 0 || channels[each].source?.mirror
    );
    return sum + Math.max(0, disk.freeBytes - disk.keepFreeBytes - marginBytes) / takers.length;
  }, 0);
  return bytes / bytesPerDay(channels[id]) * DAY_MS;
}
