// A disk that can be filled, unplugged and hung: a tmpfs, seen through a second mount.
import { existsSync } from "node:fs";
import { SMALL_DISK, smallDisk } from "../support/small_disk.ts";
import { run, runOk, until, which } from "../support/tools.ts";

/** Whether disks can be made at all. */
export const CAN_MOUNT = Object.values(SMALL_DISK).every(Boolean);
/** Whether they can hang. bindfs serves the second mount, and is stopped for that. */
export const CAN_HANG = CAN_MOUNT && !!which("bindfs") && existsSync("/dev/fuse");

/** A disk at `path`. Its files can also be reached at `medium`, whatever has become of it. */
export async function makeDisk(path: string, kilobytes: number, mayHang = false) {
  const medium = await smallDisk(`${path}.medium`, kilobytes);
  await Deno.mkdir(path);
  const servers: Deno.ChildProcess[] = [];
  let isPlugged = false;
  const disk = {
    medium: medium.path,
    fill: medium.fill,
    free: medium.free,
    setWritable: (isWritable: boolean) =>
      runOk("mount", ["-o", `remount,${isWritable ? "rw" : "ro"}`, medium.path]),
    async plug() {
      if (isPlugged) return;
      isPlugged = true;
      if (!mayHang) return void await runOk("mount", ["--bind", medium.path, path]);
      const { dev } = await Deno.stat(path);
      const args = ["-f", "-o", "nonempty", medium.path, path];
      servers.push(new Deno.Command("bindfs", { args, stdin: "null" }).spawn());
      await until("bindfs to mount", async () => (await Deno.stat(path)).dev !== dev);
    },
    async unplug() {
      if (!isPlugged) return;
      isPlugged = false;
      await runOk("umount", ["--lazy", "--no-canonicalize", path]);
    },
    setHung: (isHung: boolean) => servers.at(-1)!.kill(isHung ? "SIGSTOP" : "SIGCONT"),
    async [Symbol.asyncDispose]() {
      for (const server of servers) {
        try {
          server.kill("SIGKILL");
        } catch (error) {
          // It ended by itself when it was unplugged.
          if (!(error instanceof TypeError)) throw error;
        }
        await server.status;
      }
      await disk.unplug();
      await run("cp", ["-a", `${medium.path}/.`, `${path}.copy`]);
      await medium[Symbol.asyncDispose]();
    },
  };
  await disk.plug();
  return disk;
}

export type Disk = Awaited<ReturnType<typeof makeDisk>>;
