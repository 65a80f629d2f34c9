// Which recordings go: by days, by number, and for room on the disk. A channel's newest file never does.
import { DAY_MS } from "../time/span.ts";
import type { RecordingFile } from "../archive/recording.ts";
import type { RetentionPass } from "./pass.ts";

/** Files known to be recordings, so that counting them again reads nothing. */
const counted = new WeakSet<RecordingFile>();

/** How many of `files` are older than the newest `keep` recordings. A stray file takes no recording's place. */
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
    if (isExcess) await pass.remove(recording, 0, `keep_files is ${keep_files}`);
    else await pass.remove(recording, keep_days, `keep_days is ${keep_days}`);
  }
}

interface Queue {
  readonly pass: RetentionPass;
  /** The oldest is last. */
  readonly files: RecordingFile[];
}

/** The files of several channels as one line, oldest first, so that all are left with the same stretch of time. */
function* inTurn(queues: readonly Queue[]): Generator<[RetentionPass, RecordingFile]> {
  while (true) {
    const heads = queues.filter(({ files }) => files.length > 0)
      .map((queue) => ({ ...queue, ageMs: queue.pass.ageMs(queue.files.at(-1)!) }));
    if (heads.length === 0) return;
    const { pass, files, ageMs } = heads.reduce((a, b) => b.ageMs > a.ageMs ? b : a);
    if (ageMs < pass.channel.rules.keep_min_days * DAY_MS) files.length = 0;
    else yield [pass, files.pop()!];
  }
}

/** Deletes `bytes` of the oldest recordings in `folders`, which are on one disk. Uploaded ones go first. */
export async function makeRoom(
  passes: readonly RetentionPass[],
  folders: readonly string[],
  bytes: number,
  signal: AbortSignal,
): Promise<void> {
  for (const onlyShipped of [true, false]) {
    const queues = await Promise.all(
      passes.filter(({ channel }) => channel.ships || !onlyShipped).map(async (pass) => ({
        pass,
        files: (await pass.oldestFirst()).slice(0, -1).filter(({ store }) => folders.includes(store.folder!))
          .reverse(),
      })),
    );
    for (const [pass, file] of inTurn(queues)) {
      if (bytes <= 0 || signal.aborted) return;
      if (onlyShipped && !await pass.isShipped(file)) continue;
      const recording = await pass.recordingOf(file);
      if (recording && await pass.remove(recording, 0, "keep_free needs the room")) bytes -= recording.size;
    }
  }
}
