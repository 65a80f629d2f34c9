// Deno's `statfs` is wrong in two cases. On Windows it measures the root of the drive, and not a volume that is mounted
// in a folder. On Linux it gives the block size as the fragment size, in which the counts are, and on FUSE and
// container mounts the two can differ by hundreds of times. So those systems are asked directly.
import { Buffer } from "node:buffer";
import { statfs } from "node:fs/promises";
import { toNamespacedPath } from "node:path";

/** The size of a file system, and the room on it for a user who is not root. */
export interface DiskSpace {
  readonly totalBytes: number;
  readonly freeBytes: number;
}

type Measure = (folder: string) => Promise<DiskSpace>;

async function byRuntime(folder: string): Promise<DiskSpace> {
  const { bsize, blocks, bavail } = await statfs(folder);
  return { totalBytes: blocks * bsize, freeBytes: bavail * bsize };
}

function loadLinux(): Measure {
  const { statvfs } = Deno.dlopen("libc.so.6", {
    statvfs: { parameters: ["buffer", "buffer"], result: "i32", nonblocking: true },
  }).symbols;
  return async (folder) => {
    // `struct statvfs` opens with f_bsize, f_frsize, f_blocks, f_bfree and f_bavail, and is 112 bytes long.
    const fields = new BigUint64Array(32);
    // The runtime's own call fails in the same way, and says why.
    if (await statvfs(Buffer.from(`${folder}\0`), fields) !== 0) return await byRuntime(folder);
    const [, fragmentBytes, total, , available] = fields;
    return { totalBytes: Number(total * fragmentBytes), freeBytes: Number(available * fragmentBytes) };
  };
}

function loadWindows(): Measure {
  const { GetDiskFreeSpaceExW } = Deno.dlopen("kernel32.dll", {
    GetDiskFreeSpaceExW: {
      parameters: ["buffer", "buffer", "buffer", "pointer"],
      result: "i32",
      nonblocking: true,
    },
  }).symbols;
  return async (folder) => {
    const [free, total] = [new BigUint64Array(1), new BigUint64Array(1)];
    // The name of a share must end in a backslash.
    const name = Buffer.from(`${toNamespacedPath(folder).replace(/\\?$/, "\\")}\0`, "utf16le");
    if (!await GetDiskFreeSpaceExW(name, free, total, null)) throw new Error("Windows cannot tell its size");
    return { totalBytes: Number(total[0]), freeBytes: Number(free[0]) };
  };
}

function load(): Measure {
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return byRuntime;
  if (Deno.build.os === "windows") return loadWindows();
  try {
    return Deno.build.os === "linux" ? loadLinux() : byRuntime;
  } catch {
    // There is no glibc.
    return byRuntime;
  }
}

let measure: Measure | undefined;

/** Measures the file system that an existing folder is on. */
export function measureVolume(folder: string): Promise<DiskSpace> {
  return (measure ??= load())(folder);
}
