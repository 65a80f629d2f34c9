import { join } from "node:path";
import type { Checksums } from "../../archive/checksums/lists.ts";
import { noteChecksum, noteLines } from "../../archive/checksums/note.ts";
import { META_FOLDER } from "../../archive/folder_info.ts";
import type { Store } from "../../archive/stores/store.ts";
import { hashFile } from "../../archive/stores/store_files.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { broadcastDate } from "../../time/broadcast_day.ts";
import { copyFile, copyLevels, type CopyOptions } from "../copy_file.ts";
import type { BackupItem, BackupRequest, BackupResult } from "./request.ts";

/** Frees `item`'s name. The existing file is kept under `.aircheck/replaced/`, unless `item` only adds to it. */
async function makeWay({ dest }: BackupRequest, item: BackupItem, signal?: AbortSignal): Promise<string> {
  const { name: path } = item;
  const size = (await dest.stat(path))?.size ?? 0;
  const sha256 = await hashFile(dest, path, { signal });
  const hasGrown = size < item.size &&
    sha256 === await hashFile(item.store, item.path, { end: size, signal });
  const aside = `${META_FOLDER}/replaced/${sha256.slice(0, 16)}/${path}`;
  if (!hasGrown) {
    await copyFile({ store: dest, path }, size, { store: dest, path: aside }, { compare: "hash", signal });
  }
  await noteLines(dest, [{ kind: "removed", path }]);
  await dest.remove(path);
  return hasGrown
    ? `${path} has grown, and is copied again`
    : `${path} was different; the old one is now ${aside}`;
}

/** A log with no date in its name or lines is dated by its file. */
async function keepDate({ store, path, name }: BackupItem, { folder }: Store): Promise<void> {
  const stat = folder && await store.stat(path);
  if (stat) await Deno.utime(join(folder, name), new Date(), new Date(stat.modifiedMs));
}

/** Copies one file with its checksum and levels, and counts it in `result`. */
export async function backUpItem(
  request: BackupRequest,
  item: BackupItem,
  checksumsOf: (store: Store) => Promise<Checksums>,
  options: CopyOptions,
  result: BackupResult,
): Promise<void> {
  const { dest, channel, force, to } = request;
  const copy = { store: dest, path: item.name };
  let { outcome, sha256 } = await copyFile(item, item.size, copy, options);
  let noted = (await checksumsOf(dest)).files.get(item.name)?.sha256;
  if (outcome === "different") {
    // Logs are written to and corrected after their day, so a changed one is no fault.
    if (item.kind === "recording" && !force) {
      throw new AircheckError("conflict", "a different file of that name is there, and is left as it is");
    }
    result.warnings.push(await makeWay(request, item, options.signal));
    ({ outcome, sha256 } = await copyFile(item, item.size, copy, options));
    noted = undefined;
  }
  const original = item.kind === "recording"
    ? (await checksumsOf(item.store)).files.get(item.path)?.sha256
    : undefined;
  if (!noted) {
    // Pass on the checksum from the day of recording. A new one would make a changed file look correct.
    const date = item.span ? broadcastDate(item.span.fromMs, channel.calendar) : to;
    await noteChecksum(
      dest,
      item.name,
      date,
      original ?? sha256 ?? await hashFile(item.store, item.path, { end: item.size }),
    );
  }
  if (item.kind === "recording") await copyLevels(item, copy);
  if (outcome === "copied") {
    await keepDate(item, dest).catch((error) => result.warnings.push(`${item.name}: ${messageOf(error)}`));
  }
  result[outcome === "copied" ? "copied" : "present"]++;
  result.bytes += item.size;
  if (original && sha256 && original !== sha256) {
    result.problems.push(`${item.name}: it is copied, but has changed since it was recorded`);
  }
}
