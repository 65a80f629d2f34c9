// Shipping uploads each finished recording and reads it back. Only then may the local file be deleted.
import { isBackup } from "../archive/backup_info.ts";
import { type ChecksumEntry, readChecksums } from "../archive/checksums/lists.ts";
import { noteChecksum, noteLines, noteRemoved } from "../archive/checksums/note.ts";
import { portableNames } from "../archive/names/portable_name.ts";
import type { Recording } from "../archive/recording.ts";
import type { AgeGuard } from "../retention/age_guard.ts";
import type { Store } from "../archive/stores/store.ts";
import { hashFile } from "../archive/stores/store_files.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { removeCompanions } from "../retention/companions.ts";
import type { Obstacle } from "../retention/pass.ts";
import { broadcastDate } from "../time/broadcast_day.ts";
import { HOUR_MS, MINUTE_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { claimDestination } from "./backup/destination.ts";
import { copyFile, copyLevels } from "./copy_file.ts";
import { journalPath } from "./mirror/journal.ts";
import { presentMs } from "./target.ts";

/** Where a channel ships to. `dest` is one of its catalog's stores. */
export interface Shipping {
  readonly channel: Channel;
  readonly dest: Store;
  /** How long after its end a shipped recording is dropped. Without it, retention decides. */
  readonly keepLocalMs?: number;
  readonly guard: AgeGuard;
  /** Makes a check of whether a recording must stay for a hold or for another channel. */
  keeperCheck?(): (recording: Recording) => Promise<Obstacle | undefined>;
}

/** What a pass leaves to be done. */
export interface ShipReport {
  readonly problems: string[];
  /** When, on the channel's time scale, the next local recording can be dropped. */
  nextDropMs: number;
}

const MAX_FAILURES_IN_A_ROW = 3;

/** The folders that a channel ships from. */
export async function localFolders({ channel, dest }: Shipping): Promise<Store[]> {
  const folders: Store[] = [];
  for (const store of channel.catalog.stores) {
    if (store.folder && store !== dest && !await isBackup(store)) folders.push(store);
  }
  return folders;
}

/** Adds a checksum for a recording made before aircheck was used, once nothing can still be writing it. */
async function adopt({ calendar }: Channel, recording: Recording): Promise<ChecksumEntry | undefined> {
  const { store, path, modifiedMs, startMs } = recording;
  if (Date.now() - modifiedMs < HOUR_MS || await store.stat(journalPath(path))) return undefined;
  const sha256 = await hashFile(store, path);
  await noteChecksum(store, path, broadcastDate(startMs, calendar), sha256);
  return { sha256 };
}

async function upload(
  { channel, dest }: Shipping,
  timeZone: string,
  recording: Recording,
  sha256: string,
  signal: AbortSignal,
): Promise<void> {
  const { store, path, namedMs, size, startMs } = recording;

  for (const name of portableNames(path, namedMs - channel.catalog.offsetMs, timeZone)) {
    const copy = { store: dest, path: name };
    const result = await copyFile(recording, size, copy, { compare: "hash", signal });
    if (result.outcome === "different") continue;
    await noteChecksum(dest, name, broadcastDate(startMs, channel.calendar), sha256);
    if (result.sha256 !== sha256) throw new AircheckError("conflict", "it has changed since it was recorded");
    await copyLevels(recording, copy);
    return await noteLines(store, [{ kind: "shipped", path, location: `${dest.location}/${name}` }]);
  }
}

/** Removes a local recording if the channel can be seen to play it from `dest`. */
async function drop({ channel: { catalog }, dest }: Shipping, recording: Recording): Promise<boolean> {
  const { store, path, startMs: fromMs, endMs: toMs } = recording;
  const twins = (await catalog.files()).filter((file) =>
    file.store === dest && file.namedMs === recording.namedMs
  );
  const isThere = (await catalog.recordings(twins)).some((twin) =>
    twin.size === recording.size && twin.startMs === fromMs
  );
  if (!isThere || catalog.isHeld({ fromMs, toMs })) return false;
  await noteRemoved(store, [{ path, fromMs, toMs }]);
  await store.remove(path);
  await removeCompanions(recording);
  return true;
}

/** Uploads what is finished and not shipped yet, then drops what is old enough. */
export async function ship(shipping: Shipping, signal: AbortSignal): Promise<ShipReport> {
  const { channel, dest, keepLocalMs = Infinity } = shipping;
  const { catalog } = channel;
  const report: ShipReport = { problems: [], nextDropMs: Infinity };
  const droppable: Recording[] = [];
  let failuresInARow = 0;
  const timeZone = await claimDestination(dest, channel);
  catalog.invalidate();
  const files = await catalog.files();
  const uploaded = new Set(
    files.filter((file) => file.store === dest).map((file) => `${dest.location}/${file.path}`),
  );
  for (const store of await localFolders(shipping)) {
    const entries = (await readChecksums(store)).files;
    for (const file of files.filter((file) => file.store === store)) {
      const entry = entries.get(file.path);
      const shippedTo = entry?.shippedTo?.startsWith(`${dest.location}/`) ? entry.shippedTo : undefined;
      const isOld = file.namedMs + keepLocalMs <= presentMs(channel);
      if (!isOld) report.nextDropMs = Math.min(report.nextDropMs, file.namedMs + keepLocalMs);
      const [recording] = shippedTo && !isOld ? [] : await catalog.recordings([file]);
      try {
        const finished = recording && (entry ?? await adopt(channel, recording));
        if (!finished) continue;
        if (!shippedTo || !uploaded.has(shippedTo)) {
          await upload(shipping, timeZone, recording, finished.sha256, signal);
        }
        if (isOld) droppable.push(recording);
        failuresInARow = 0;
      } catch (error) {
        const isConflict = error instanceof AircheckError && error.kind === "conflict";
        if (signal.aborted || (!isConflict && ++failuresInARow === MAX_FAILURES_IN_A_ROW)) throw error;
        report.problems.push(`${file.path}: ${messageOf(error)}`);
      }
    }
  }
  catalog.invalidate();
  const findKeeper = shipping.keeperCheck?.();
  for (const recording of droppable) {
    signal.throwIfAborted();
    if (await findKeeper?.(recording)) {
      report.nextDropMs = Math.min(report.nextDropMs, presentMs(channel) + HOUR_MS);
      continue;
    }
    const waitMs = keepLocalMs - shipping.guard.ageMs(recording.endMs - catalog.offsetMs);
    if (waitMs <= 0 && await drop(shipping, recording)) continue;
    report.nextDropMs = Math.min(report.nextDropMs, presentMs(channel) + (waitMs > 0 ? waitMs : MINUTE_MS));
  }
  catalog.invalidate();
  return report;
}
