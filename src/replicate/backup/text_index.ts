import { readWhole } from "../../archive/stores/store.ts";
import { replaceFile } from "../../archive/stores/store_files.ts";
import { concatBytes, utf8 } from "../../audio/bytes.ts";
import { formatDuration, formatInstant } from "../../time/format.ts";
import type { BackupItem, BackupRequest } from "./request.ts";

const INDEX_PATH = "index.txt";

function lineOf({ name, span, size }: BackupItem, timeZone: string): string {
  const time = span
    ? [formatInstant(span.fromMs, timeZone), formatDuration(span.toMs - span.fromMs)]
    : ["-", "-"];
  return [name, ...time, size].join("\t");
}

/** Adds a section to the backup's list for people, with those of `items` that the list does not have yet. */
export async function addToIndex(
  { channel, from, to, dest }: BackupRequest,
  items: readonly BackupItem[],
): Promise<void> {
  const { id, title, calendar: { timeZone }, clock } = channel;
  const before: Uint8Array = await readWhole(dest, INDEX_PATH) ?? utf8("\uFEFF");
  const listed = new Set(new TextDecoder().decode(before).split(/\r?\n/));
  const lines = items.map((item) => lineOf(item, timeZone)).filter((line) => !listed.has(line));
  if (lines.length === 0) return;
  const made = formatInstant(Math.floor(clock.nowMs() / 1000) * 1000, timeZone);
  const heading = `${title.replace(/\s+/g, " ")} (${id}), ${from} to ${to}, backed up ${made}`;
  // The byte-order mark and the line ends are for Notepad.
  const section = [heading, "File\tStart\tLength\tBytes", ...lines, "", ""].join("\r\n");
  await replaceFile(dest, INDEX_PATH, concatBytes([before, utf8(section)]));
}
