import assert from "node:assert/strict";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { Listing } from "../../src/archive/listing.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { scratch } from "../support/tools.ts";

Deno.test("folders whose 64-bit ids round alike are no loop, and a real loop is still found", async () => {
  using dir = scratch();
  mkdirSync(dir.at("2015/01"), { recursive: true });
  writeFileSync(dir.at("2015/01/20150101120000.mp3"), "");
  symlinkSync(dir.path, dir.at("2015/again"), "junction");

  // NTFS: the number of times that a record was used, above 48 bits of its index. Deno gives the nearest double.
  const { stat } = Deno;
  const indexes: unknown[] = [];
  using stack = new DisposableStack();
  stack.defer(() => void (Deno.stat = stat));
  Deno.stat = async (path) => {
    const info = await stat(path);
    if (!indexes.includes(info.ino)) indexes.push(info.ino);
    return { ...info, ino: Number(4096n << 48n | BigInt(indexes.indexOf(info.ino))) };
  };

  const listing = new Listing(new FolderStore(dir.path), { timeZone: "UTC", offsetMs: 0 });
  await listing.update();
  assert.deepEqual(listing.files().map(({ path }) => path), ["2015/01/20150101120000.mp3"]);
  assert.deepEqual(listing.ignored().map(({ path, reason }) => [path, reason]), [
    ["2015/again", "it is a link to a folder above it"],
  ]);
});
