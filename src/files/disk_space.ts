import { dirname } from "node:path";
import { type DiskSpace, measureVolume } from "./volume_size.ts";
import { statIfExists } from "./write_whole.ts";

export type { DiskSpace };

/** So many bytes, or a share of the disk. */
export type Space = { readonly bytes: number } | { readonly percent: number };

/** What an amount comes to on a disk of `totalBytes`. */
export function bytesOf(amount: Space, totalBytes: number): number {
  return "bytes" in amount ? amount.bytes : totalBytes * amount.percent / 100;
}

/** The folder itself, or if it has not been made yet, the nearest thing above it that is there. */
export async function nearestExisting(folder: string): Promise<string> {
  return await statIfExists(folder) || dirname(folder) === folder ? folder : nearestExisting(dirname(folder));
}

/** Measures the disk that a folder is on, or would be on once made. Undefined if it does not tell its size. */
export async function diskSpace(folder: string): Promise<DiskSpace | undefined> {
  const space = await measureVolume(await nearestExisting(folder));
  return space.totalBytes === 0 ? undefined : space;
}

/** How much more than `mark` is free on a folder's disk. It is negative below the mark. */
export async function spareBytes(folder: string, mark: Space): Promise<number> {
  const space = await diskSpace(folder);
  return space ? space.freeBytes - bytesOf(mark, space.totalBytes) : Infinity;
}
