// A disk that has never been seen cannot be known to be missing. But its place can be, where systems mount disks.
import { AircheckError } from "../base/errors.ts";
import { nearestExisting } from "./disk_space.ts";
import { isWithin } from "./is_within.ts";
import { realPathOf } from "./mounts.ts";

/** Each holds mount points. */
const SHELVES = ["/mnt", "/media", "/run/media", "/Volumes"];

/** For a folder that would be on the system's disk: throws if it looks meant for a disk that is not mounted. */
export async function refuseBareMountPoint(
  folder: string,
  shelves: readonly string[] = SHELVES,
): Promise<void> {
  const real = await realPathOf(folder);
  const shelf = shelves.find((each) => isWithin(real, each));
  if (!shelf) return;
  const existing = await nearestExisting(real);
  const entries = await Array.fromAsync(Deno.readDir(existing)).catch(() => undefined);
  const isInUse = existing.length > shelf.length && entries?.length !== 0;
  if (isInUse) return;
  throw new AircheckError(
    "conflict",
    `No disk is mounted for ${folder}. Mount it. To use the system's disk, make that folder and put any file in it`,
  );
}
