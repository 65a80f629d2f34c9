import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { latestLink, parseLink } from "../../src/archive/checksums/link.ts";
import { readChecksums } from "../../src/archive/checksums/lists.ts";
import { noteChecksum, noteRemoved } from "../../src/archive/checksums/note.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { hashFile } from "../../src/archive/stores/store_files.ts";
import { verify } from "../../src/replicate/verify.ts";
import { aircheck } from "../support/aircheck.ts";
import { NOON } from "../support/archive.ts";
import { nameAt, record, recordFinished } from "../support/replicas.ts";
import { run, scratch, testWith } from "../support/tools.ts";

const DAY = 86400;
const listOf = (day: number) => `.aircheck/checksums/2015-01-0${day}.sha256`;

/** Two recordings on each of three days. */
async function setUp() {
  const dir = scratch();
  for (const day of [0, DAY, 2 * DAY]) await recordFinished(dir.path, [day, day + 1], [day + 3, day + 4]);
  const store = new FolderStore(dir.path);
  return {
    ...dir,
    store,
    async faults(link?: string) {
      const { findings } = await verify(store, { link: link ? parseLink(link) : undefined });
      return findings.map(({ fault, path }) => `${fault} ${path}`);
    },
    /** Changes a recording, and its checksum with it. */
    async forge(name: string, day: number) {
      const before = await hashFile(store, name);
      await Deno.writeFile(dir.at(name), (await Deno.readFile(dir.at(name))).with(5000, 0x55));
      const list = await Deno.readTextFile(dir.at(listOf(day)));
      await Deno.writeTextFile(dir.at(listOf(day)), list.replace(before, await hashFile(store, name)));
    },
  };
}

testWith(
  ["ffmpeg", "sha256sum"],
  "sha256sum accepts every list, with odd names, late files and notes in it",
  async () => {
    using it = await setUp();
    const odd = Deno.build.os === "windows" ? "朝 #1.txt" : "朝 \\n\n#1.txt";
    await Deno.writeTextFile(it.at(odd), "text");
    await Promise.all([
      noteChecksum(it.store, odd, "2015-01-01"),
      noteRemoved(it.store, [{ path: "x", fromMs: 0, toMs: 1 }]),
    ]);
    const lists = [1, 2, 3].map(listOf);
    const { code, stdout } = await run("sha256sum", ["--strict", "-c", ...lists], { cwd: it.path });
    assert.deepEqual([code, stdout.match(/: OK$/gm)?.length], [0, 9]);
    assert.deepEqual(await it.faults(), []);
  },
);

testWith(["ffmpeg"], "a line torn by a power cut is replaced by the next note", async () => {
  using it = await setUp();
  await Deno.writeTextFile(it.at(listOf(3)), "0123abc", { append: true });
  await recordFinished(it.path, [3 * DAY, 3 * DAY + 1]);
  assert.equal((await readChecksums(it.store)).files.size, 7);
  assert.deepEqual(await it.faults(), []);
  assert.ok(!(await Deno.readTextFile(it.at(listOf(3)))).includes("0123abc"));
});

testWith(
  ["ffmpeg"],
  "verify names every missing, changed and damaged file, but not one that retention removed",
  async () => {
    using it = await setUp();
    for (const at of [0, 3]) await Deno.remove(it.at(nameAt(at)));
    await noteRemoved(it.store, [{ path: nameAt(0), fromMs: NOON, toMs: NOON + 1000 }]);
    await Deno.truncate(it.at(nameAt(DAY)), 9000);
    await Deno.writeFile(it.at(nameAt(DAY + 3)), new Uint8Array(9000));
    await record(it.path, [9, 10]);
    assert.deepEqual(await it.faults(), [
      `missing ${nameAt(3)}`,
      `changed ${nameAt(DAY)}`,
      `damaged ${nameAt(DAY + 3)}`,
    ]);
    const { intact, unlisted, findings } = await verify(it.store, { from: "2015-01-03" });
    assert.deepEqual([intact, unlisted, findings], [2, [], []]);
    assert.deepEqual((await verify(it.store)).unlisted, [nameAt(9)]);
  },
);

testWith(
  ["ffmpeg"],
  "editing a file and its list together breaks the chain, and so does removing a list",
  async () => {
    using it = await setUp();
    await it.forge(nameAt(DAY), 2);
    assert.deepEqual(await it.faults(), [`changed ${listOf(2)}`]);
    await Deno.remove(it.at(listOf(2)));
    assert.deepEqual(await it.faults(), [`missing ${listOf(2)}`]);
  },
);

testWith(
  ["ffmpeg"],
  "a link noted elsewhere holds as the archive grows, and shows what the chain alone cannot",
  async () => {
    using it = await setUp();
    const link = await latestLink(it.store);
    await recordFinished(it.path, [2 * DAY + 6, 2 * DAY + 7]);
    assert.deepEqual(await it.faults(link), []);
    await Deno.truncate(it.at(nameAt(0)), 9000);
    await noteRemoved(it.store, [{ path: nameAt(0), fromMs: NOON, toMs: NOON + 1000 }]);
    await noteChecksum(it.store, nameAt(0), "2015-01-01");
    assert.deepEqual([await it.faults(), await it.faults(link)], [[], [`changed ${nameAt(0)}`]]);
    await it.forge(nameAt(2 * DAY), 3);
    assert.deepEqual([await it.faults(), (await it.faults(link))[0]], [[], `changed ${listOf(3)}`]);
    await Deno.remove(it.at(listOf(3)));
    assert.equal((await it.faults(link))[0], `missing ${listOf(3)}`);
  },
);

testWith(
  ["ffmpeg"],
  "the verify command exits 0 for a sound folder, and 1 for a fault or for nothing to check",
  async () => {
    using dir = scratch();
    await recordFinished(dir.at("all", "ch1"), [0, 1], [3, 4]);
    await record(dir.at("bare"), [0, 1]);
    await Deno.writeTextFile(dir.at("aircheck.toml"), '[channels.ch1]\nfolders = ["all/ch1"]');
    const verifying = (...args: string[]) => aircheck(["verify", ...args], { cwd: dir.path });
    const [sound, bare] = await Promise.all([verifying("all"), verifying("bare")]);
    assert.deepEqual([sound.code, bare.code], [0, 1]);
    assert.match(sound.stdout, /ch1: 2 intact, 0 wrong\. Latest link: 2015-01-01:\d+:[\da-f]{64}\n$/);
    assert.match(bare.stdout, /has no checksums/);
    await Deno.remove(dir.at("all", "ch1", nameAt(3)));
    const { code, stdout } = await verifying("--json");
    assert.deepEqual([code, JSON.parse(stdout).archives[0].findings], [1, [{
      path: nameAt(3),
      fault: "missing",
      detail: "it is not there",
    }]]);
    assert.deepEqual(readdirSync(dir.path).sort(), ["aircheck.toml", "all", "bare"]);
  },
);
