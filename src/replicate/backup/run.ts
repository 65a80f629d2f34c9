import { join } from "node:path";
import { type Checksums, readChecksums } from "../../archive/checksums/lists.ts";
import { META_FOLDER } from "../../archive/folder_info.ts";
import { copyNotes } from "../../archive/notes/note_book.ts";
import type { Store } from "../../archive/stores/store.ts";
import { replaceFile } from "../../archive/stores/store_files.ts";
import { utf8 } from "../../audio/bytes.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { formatBytes } from "../../base/sizes.ts";
import { waitForLock } from "../../files/file_lock.ts";
import { claimDestination } from "./destination.ts";
import { findLeftovers } from "./leftovers.ts";
import type { BackupPlan } from "./plan.ts";
import type { BackupItem, BackupResult } from "./request.ts";
import { addToIndex } from "./text_index.ts";
import { backUpItem } from "./back_up_item.ts";

/** How far a backup has come. */
export interface BackupProgress {
  readonly name: string;
  readonly doneBytes: number;
  readonly totalBytes: number;
}

/** Beside the files: checksums, levels, the index and the file system's own needs. */
const SPARE_SHARE = 0.01;
/** One bad file must not stop the backup of the others, but this many failures in a row mean that a disk has gone. */
const MAX_FAILURES_IN_A_ROW = 3;

/** Throws if the plan has no recording, or its files do not fit. */
export function checkPlan({ request, items, neededBytes, freeBytes = Infinity, warnings }: BackupPlan): void {
  const { channel, from, to, dest } = request;
  if (!items.some((item) => item.kind === "recording")) {
    const nothing = `${channel.id} has no finished recordings from ${from} to ${to}`;
    throw new AircheckError("not-found", [nothing, ...warnings].join(". "));
  }
  const withSpare = neededBytes * (1 + SPARE_SHARE);
  if (withSpare <= freeBytes) return;
  const room = `${formatBytes(withSpare)} are needed and ${formatBytes(freeBytes)} are free`;
  throw new AircheckError("conflict", `There is not enough room in ${dest.location}: ${room}`);
}

/** Keeps other backups out of a folder, and clears away the half-written file of one that was killed. */
async function takeFolder(folder: string, signal?: AbortSignal): Promise<Disposable> {
  using stack = new DisposableStack();
  stack.use(await waitForLock(join(folder, META_FOLDER, "backup.lock"), signal));
  for (const { path } of await findLeftovers(folder)) await Deno.remove(path);
  return stack.move();
}

/** Carries out a plan. Run again after an interruption, it goes on with the files that are not there yet. */
export async function runBackup(
  plan: BackupPlan,
  signal?: AbortSignal,
  onProgress?: (progress: BackupProgress) => void,
): Promise<BackupResult> {
  checkPlan(plan);
  const { request, items } = plan;
  const { channel, dest, compare } = request;
  const spans = items.flatMap((item) => item.span ?? []);
  const whole = { fromMs: spans.at(0)?.fromMs ?? 0, toMs: spans.at(-1)?.toMs ?? 0 };
  using _held = channel.catalog.hold(whole);
  await claimDestination(dest, channel);
  using _lock = dest.folder ? await takeFolder(dest.folder, signal) : undefined;
  const checksums = new Map<Store, Promise<Checksums>>();
  const checksumsOf = (store: Store): Promise<Checksums> =>
    checksums.getOrInsertComputed(store, () => readChecksums(store));
  const result: BackupResult = {
    copied: 0,
    present: 0,
    bytes: 0,
    warnings: [...plan.warnings],
    problems: [],
  };
  const totalBytes = items.reduce((sum, item) => sum + item.size, 0);
  const done: BackupItem[] = [];
  let [doneBytes, failuresInARow] = [0, 0];
  for (const item of items) {
    let movedBytes = 0;
    const onBytes = (count: number): void => {
      movedBytes = Math.min(item.size, movedBytes + count / (compare === "hash" ? 2 : 1));
      onProgress?.({ name: item.name, doneBytes: Math.round(doneBytes + movedBytes), totalBytes });
    };
    try {
      signal?.throwIfAborted();
      await backUpItem(request, item, checksumsOf, { compare, signal, onBytes }, result);
      done.push(item);
      failuresInARow = 0;
    } catch (error) {
      const isConflict = error instanceof AircheckError && error.kind === "conflict";
      if (signal?.aborted || (!isConflict && ++failuresInARow === MAX_FAILURES_IN_A_ROW)) throw error;
      result.problems.push(`${item.name}: ${messageOf(error)}`);
    }
    onBytes(Infinity);
    doneBytes += item.size;
  }
  for (const { backupPath, text } of plan.notes) await replaceFile(dest, backupPath, utf8(text));
  const { noteBook, takesAllNotes } = request;
  if (noteBook) result.problems.push(...await copyNotes(noteBook, dest, takesAllNotes ? undefined : whole));
  await addToIndex(request, done);
  return result;
}
