// What is written under the mount point of a missing disk vanishes when the disk returns. So each disk that a station
// writes to is noted, and nothing is written under its mount point while it is away.
import { hash } from "node:crypto";
import { dirname, join } from "node:path";
import { AircheckError } from "../base/errors.ts";
import { isWithin } from "./is_within.ts";
import { fstabMountPoints, identityOf, isMountPoint, type Mount, mountOf, realPathOf } from "./mounts.ts";

interface KnownDisk extends Mount {
  /** The file that says so. */
  readonly note?: string;
}

/** In an archive, it names the mount point. An archive that has it while no disk is there was copied off that disk. */
const ORIGIN = join(".aircheck", "disk");
const FSTAB = "/etc/fstab";

let noteFolders: readonly string[] = [];
/** The disks whose notes could not be written. */
const unwritten = new Map<string, KnownDisk>();

/** Says where this thread keeps its notes of disks: in the first of these folders that takes them. */
export function keepDiskNotesIn(folders: readonly string[]): void {
  noteFolders = folders;
}

/** What `keepDiskNotesIn` was given, to be passed to another thread. */
export function diskNoteFolders(): readonly string[] {
  return noteFolders;
}

const textOf = (path: string): Promise<string> => Deno.readTextFile(path).catch(() => "");

async function knownDisks(): Promise<KnownDisk[]> {
  const disks = [...unwritten.values()];
  for (const folder of noteFolders) {
    for (const { name } of await Array.fromAsync(Deno.readDir(folder)).catch(() => [])) {
      if (!name.startsWith("disk-")) continue;
      const note = join(folder, name);
      const [path, identity] = (await textOf(note)).split("\n");
      if (identity) disks.push({ path, identity, note });
    }
  }
  return disks;
}

async function wasCopiedOff(path: string, mountPath: string): Promise<boolean> {
  if (await textOf(join(path, ORIGIN)) === mountPath) return true;
  return path.length > mountPath.length && await wasCopiedOff(dirname(path), mountPath);
}

function notMounted(mountPath: string, wayOut: string | undefined): AircheckError {
  const advice = wayOut ? `Mount it, or if it is gone for good, ${wayOut}` : "Mount it";
  return new AircheckError("failed", `the disk of ${mountPath} is not mounted. ${advice}`);
}

/** Throws if a path belongs on a noted disk that is not mounted now. */
export async function checkDiskIsThere(path: string): Promise<void> {
  const disks = await knownDisks();
  if (disks.length === 0) return;
  const real = await realPathOf(path);
  for (const disk of disks.filter((each) => isWithin(real, each.path))) {
    // systemd mounts some folders on themselves, for the service alone.
    if (await identityOf(disk.path) === disk.identity || await isMountPoint(disk.path)) continue;
    if (!await wasCopiedOff(real, disk.path)) throw notMounted(disk.path, disk.note && `delete ${disk.note}`);
  }
}

async function note(disk: Mount): Promise<void> {
  const name = `disk-${hash("sha256", disk.path, "hex").slice(0, 16)}`;
  const text = `${disk.path}\n${disk.identity}\n`;
  unwritten.set(disk.path, disk);
  for (const folder of noteFolders) {
    try {
      if (await textOf(join(folder, name)) !== text) {
        await Deno.mkdir(folder, { recursive: true, mode: 0o700 });
        await Deno.writeTextFile(join(folder, name), text);
      }
      return void unwritten.delete(disk.path);
    } catch {
      // The next folder is tried, and failing that the note lasts as long as this thread.
    }
  }
}

/**
 * For a folder that is about to be filled: throws if its disk is missing, and otherwise notes and gives that disk. A
 * disk that has never been seen is known only if /etc/fstab names it.
 */
export async function claimDisk(folder: string): Promise<Mount | undefined> {
  await checkDiskIsThere(folder);
  const real = await realPathOf(folder);
  for (const point of fstabMountPoints(await textOf(FSTAB)).filter((each) => isWithin(real, each))) {
    // An archive that is already there may be meant to be.
    if (await isMountPoint(point) || await identityOf(dirname(join(real, ORIGIN)))) continue;
    throw notMounted(point, `take it out of ${FSTAB}`);
  }
  const disk = await mountOf(real);
  if (disk) await note(disk);
  return disk;
}

/** Writes in an archive which disk it is on. It can do without, so a full disk is no failure. */
export async function markOrigin(folder: string, disk: Mount): Promise<void> {
  const path = join(folder, ORIGIN);
  if (await textOf(path) !== disk.path) await Promise.allSettled([Deno.writeTextFile(path, disk.path)]);
}

/** Makes a folder and those above it, unless its disk is missing. */
export async function makeFolder(path: string): Promise<void> {
  await checkDiskIsThere(path);
  await Deno.mkdir(path, { recursive: true });
}
