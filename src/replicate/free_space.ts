import { statfs } from "node:fs/promises";
import { dirname } from "node:path";
import { statIfExists } from "../files/write_whole.ts";

/** The room on the disk that a folder is on, or would be on once made. */
export async function freeBytes(folder: string): Promise<number> {
  while (!await statIfExists(folder) && dirname(folder) !== folder) folder = dirname(folder);
  const { bavail, bsize } = await statfs(folder);
  return bavail * bsize;
}
