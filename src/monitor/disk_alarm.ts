import { formatBytes } from "../base/sizes.ts";
import { type Phrase, say } from "../base/words/phrase.ts";
import { formatDuration } from "../time/format.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";
import type { AlarmBook } from "./alarm_book.ts";
import type { Disk, DiskSurvey } from "./disks.ts";

/** The alarm clears only this far above its mark, so that a disk hovering there raises it once. */
const CLEAR_FACTOR = 1.1;

/** A disk's free space in words. */
function describeFree(
  { folders, freeBytes, totalBytes, bytesPerDay }: Disk,
): [message: string, phrase: Phrase] {
  const [free, total] = [formatBytes(freeBytes), formatBytes(totalBytes)];
  const message = `The disk of ${folders[0]} has ${free} free of ${total}`;
  if (bytesPerDay === 0) return [message, say("disk-low", { free, total })];
  const leftMs = freeBytes / bytesPerDay * DAY_MS;
  const unitMs = leftMs > 2 * DAY_MS ? DAY_MS : MINUTE_MS;
  const duration = formatDuration(Math.floor(leftMs / unitMs) * unitMs);
  return [`${message}, enough for ${duration}`, say("disk-low.recording", { free, total, duration })];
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
      book.raise("disk-low", subject, ...describeFree(disk));
    } else if (freeBytes >= lowBytes * CLEAR_FACTOR) book.clear("disk-low", subject);
  }
  book.clearOthers("disk-low", [
    ...disks.map(({ folders }) => folders[0]),
    ...unreachable.map(({ folder }) => folder),
  ]);
}
