import { formatBytes } from "../base/sizes.ts";
import { formatDuration } from "../time/format.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";
import type { AlarmBook } from "./alarm_book.ts";
import type { Disk, DiskSurvey } from "./disks.ts";

/** The alarm clears only this far above its mark, so that a disk hovering there raises it once. */
const CLEAR_FACTOR = 1.1;

/** A disk's free space in words. */
function describeFree({ freeBytes, totalBytes, bytesPerDay }: Disk): string {
  const free = `${formatBytes(freeBytes)} free of ${formatBytes(totalBytes)}`;
  if (bytesPerDay === 0) return free;
  const leftMs = freeBytes / bytesPerDay * DAY_MS;
  const unitMs = leftMs > 2 * DAY_MS ? DAY_MS : MINUTE_MS;
  return `${free}, enough for ${formatDuration(Math.floor(leftMs / unitMs) * unitMs)}`;
}

/**
 * Raises and clears `disk-low`. The alarm of a disk that does not answer stays as it is. The disks named in `relieved`
 * are full on purpose, while their ring records on another.
 */
export function judgeDisks(
  { disks, unreachable }: DiskSurvey,
  book: AlarmBook,
  relieved: readonly string[] = [],
): void {
  for (const disk of disks) {
    const { folders: [subject], freeBytes, lowBytes } = disk;
    if (relieved.includes(subject)) book.clear("disk-low", subject);
    else if (freeBytes < lowBytes) {
      book.raise("disk-low", subject, `The disk of ${subject} has ${describeFree(disk)}`);
    } else if (freeBytes >= lowBytes * CLEAR_FACTOR) book.clear("disk-low", subject);
  }
  book.clearOthers("disk-low", [
    ...disks.map(({ folders }) => folders[0]),
    ...unreachable.map(({ folder }) => folder),
  ]);
}
