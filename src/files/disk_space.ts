import { statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { statIfExists } from "./write_whole.ts";

/** The size of a file system, and the room on it for a user who is not root. */
export interface DiskSpace {
  readonly totalBytes: number;
  readonly freeBytes: number;
}

/** The folder itself, or if it has not been made yet, the nearest thing above it that is there. */
export async function nearestExisting(folder: string): Promise<string> {
  return await statIfExists(folder) || dirname(folder) === folder ? folder : nearestExisting(dirname(folder));
}

/** Measures the disk that a folder is on, or would be on once made. Undefined if it does not tell its size. */
export async function diskSpace(folder: string): Promise<DiskSpace | undefined> {
  const stats = await statfs(await nearestExisting(folder));
  // POSIX counts blocks in fragments, which on network and FUSE mounts are smaller than the block size.
  const unitBytes = (stats as { frsize?: number }).frsize || stats.bsize;
  if (stats.blocks === 0) return undefined;
  return { totalBytes: stats.blocks * unitBytes, freeBytes: stats.bavail * unitBytes };
}
