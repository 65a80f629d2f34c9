import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { diskSpace } from "../../src/files/disk_space.ts";
import { SMALL_DISK } from "../support/small_disk.ts";
import { run, runOk, scratch, testWith, until } from "../support/tools.ts";

const FUSE = { "/dev/fuse": existsSync("/dev/fuse") };

testWith(
  ["mount", SMALL_DISK, FUSE],
  "a disk whose blocks are larger than its fragments measures as df says",
  async () => {
    using dir = scratch();
    const script =
      'exec 0<>/dev/fuse; mount -i -t fuse -o fd=0,rootmode=40000,user_id=0,group_id=0 test "$1" && exec "$2" run -A "$3"';
    const served = run("sh", [
      "-c",
      script,
      "sh",
      dir.path,
      Deno.execPath(),
      `${import.meta.dirname}/fuse_disk.ts`,
    ]);
    await until("the mount", () => readFileSync("/proc/mounts", "utf8").includes(dir.path));
    try {
      const { stdout } = await runOk("df", ["-B1", "--output=size,avail", dir.path]);
      const [totalBytes, freeBytes] = stdout.match(/\d{6,}/g)!.map(Number);
      assert.equal(totalBytes, 4_096_000);
      assert.deepEqual(await diskSpace(dir.path), { totalBytes, freeBytes });
    } finally {
      await runOk("umount", ["-l", dir.path]);
      await served;
    }
  },
);
