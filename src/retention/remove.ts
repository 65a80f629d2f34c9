// Deletes recordings by age and by count. A channel's newest file is never deleted.
import { DAY_MS } from "../time/span.ts";
import type { RecordingFile } from "../archive/recording.ts";
import type { RetentionPass } from "./pass.ts";

/** Files known to be recordings, so that counting them again reads nothing. */
const counted = new WeakSet<RecordingFile>();

/** How many of `files` are older than the newest `keep` recordings. Other files do not count towards `keep`. */
async function countExcess(
  pass: RetentionPass,
  files: readonly RecordingFile[],
  keep: number,
): Promise<number> {
  if (keep === 0 || files.length <= keep) return 0;
  let index = files.length;
  for (let kept = 0; kept < keep && index > 0;) {
    const file = files[--index];
    if (!counted.has(file) && await pass.recordingOf(file)) counted.add(file);
    if (counted.has(file)) kept++;
  }
  return index;
}

/** Applies a channel's `keep_days` and `keep_files`. */
export async function removeExpired(pass: RetentionPass, signal: AbortSignal): Promise<void> {
  const { catalog, ships, rules: { keep_days, keep_files } } = pass.channel;
  for (const store of catalog.stores) await pass.note(store);
  if (keep_days === 0 && keep_files === 0) return;
  const files = await pass.oldestFirst();
  const excess = await countExcess(pass, files, keep_files);
  for (const [index, file] of files.slice(0, -1).entries()) {
    const isExcess = index < excess;
    if (signal.aborted || !(isExcess || (keep_days > 0 && pass.ageMs(file) > keep_days * DAY_MS))) return;
    if (ships && !await pass.isShipped(file)) continue;
    const recording = await pass.recordingOf(file);
    if (!recording) continue;
    if (isExcess) await pass.remove(recording, "keep_files");
    else if (pass.isOlder(recording, keep_days)) await pass.remove(recording, "keep_days");
  }
}
