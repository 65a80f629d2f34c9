import assert from "node:assert/strict";
import { refuseBareMountPoint } from "../../src/files/bare_mount_point.ts";
import { scratch } from "../support/tools.ts";

Deno.test("an empty or missing folder where disks are mounted is refused, and one in use is not", async () => {
  using dir = scratch();
  for (const name of ["mnt/usb", "mnt/used/ch1", "elsewhere"]) {
    await Deno.mkdir(dir.at(name), { recursive: true });
  }
  await Deno.writeTextFile(dir.at("mnt/used/ch1/keep"), "");
  const shelves = [await Deno.realPath(dir.at("mnt"))];
  for (const name of ["mnt/usb", "mnt/usb/ch1/2015", "mnt/unplugged/ch1"]) {
    await assert.rejects(refuseBareMountPoint(dir.at(name), shelves), /No disk is mounted/);
  }
  for (const name of ["mnt/used/ch1", "mnt/used/ch2", "elsewhere/ch1"]) {
    await refuseBareMountPoint(dir.at(name), shelves);
  }
});
