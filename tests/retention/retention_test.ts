import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { BACKUP_INFO_PATH } from "../../src/archive/backup_info.ts";
import { readChecksums } from "../../src/archive/checksums/lists.ts";
import { noteChecksum, noteLines } from "../../src/archive/checksums/note.ts";
import { levelsPath } from "../../src/archive/levels_path.ts";
import { openAnswer } from "../../src/playback/open_answer.ts";
import { readAnswer } from "../../src/playback/read_answer.ts";
import { surveyDisks } from "../../src/monitor/disks.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { startRetention } from "../../src/station/retention.ts";
import { DAY_MS, HOUR_MS } from "../../src/time/span.ts";
import { passUntil, story } from "../monitor/book.ts";
import { putRecording } from "../monitor/recordings.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";
import { channel, daysAgo, names, NOW, stationWith } from "./rig.ts";

Deno.test("keep_days deletes what ended too long ago, with its levels, and tells the checksum lists", async () => {
  using dir = scratch();
  await using rig = await stationWith(dir, channel("a", "keep_days = 7"));
  rig.put("a", 30, 8, 6, 1);
  const straddling = putRecording(dir.at("a"), daysAgo(7) - 2000, 4);
  const [store] = rig.station.channel("a").catalog.stores;
  const [old] = names(30);
  await noteChecksum(store, old, "2026-05-31");
  await store.add(levelsPath(old), "levels", 6);
  await rig.expire();
  assert.deepEqual(rig.left("a"), [straddling, ...names(6, 1)]);
  assert.equal(await store.stat(levelsPath(old)), undefined);
  const { files, removedSpans } = await readChecksums(store);
  assert.deepEqual([files.size, removedSpans.map(({ fromMs }) => fromMs)], [0, [daysAgo(30), daysAgo(8)]]);
});

Deno.test("nothing is deleted by default, nor from a channel without a source", async () => {
  using dir = scratch();
  const readOnly = '[channels.b]\nfolders = ["b"]\nkeep_days = 1\nkeep_files = 1\nkeep_free = "99%"\n';
  await using rig = await stationWith(dir, channel("a") + readOnly + channel("c", "keep_files = 1"));
  for (const id of "abc") rig.put(id, 4000, 30, 8);
  await using _running = startRetention(rig);
  await until("the one channel with a rule", () => rig.left("c").length === 1);
  await rig.expire("a");
  await rig.expire("b");
  await rig.free(100);
  assert.deepEqual([rig.left("a"), readdirSync(dir.at("b"))], [names(4000, 30, 8), names(4000, 30, 8)]);
});

Deno.test("only the channel's own recordings go, whatever else lies in its folders", async () => {
  using dir = scratch();
  const nested = '[channels.b]\nfolders = ["a/theirs"]\n';
  await using rig = await stationWith(
    dir,
    channel("a", 'keep_days = 1\nkeep_free = "1GB"', ["a", "usb"]) + nested,
  );
  rig.put("a", 50, 0.5);
  for (const folder of ["a/theirs", "elsewhere", "usb", "a/.trash"]) rig.put(folder, 40);
  await Deno.symlink(dir.at("elsewhere"), dir.at("a/link"));
  await Deno.mkdir(dirname(dir.at("usb", BACKUP_INFO_PATH)));
  const others = [
    "a/notes.txt",
    "a/jingle.mp3",
    "a/20150101120000.txt",
    "a/20150101120000.mp3",
    `usb/${BACKUP_INFO_PATH}`,
  ];
  for (const path of others) await Deno.writeTextFile(dir.at(path), "not audio");
  // These play, but no recorder of ours wrote them.
  for (const path of ["a/25-03-2015 10.00 keep.mp3", "a/1425441600.mp3", "a/20150101130000.ogg"]) {
    await Deno.copyFile(dir.at("a", names(50)[0]), dir.at(path));
    others.push(path);
  }
  await rig.expire();
  await rig.free(100);
  const kept = [
    ...others,
    ...["a/theirs", "elsewhere", "usb", "a/.trash"].map((folder) => `${folder}/${names(40)}`),
  ];
  assert.deepEqual(kept.filter((path) => !existsSync(dir.at(path))), []);
  assert.deepEqual(names(50, 0.5).map((name) => existsSync(dir.at("a", name))), [false, true]);
});

Deno.test("keep_files counts recordings across folders, and neither an empty nor a future file takes a place", async () => {
  using dir = scratch();
  await using rig = await stationWith(dir, channel("a", "keep_files = 3", ["a", "spare"]));
  rig.put("a", 9, 7, 2, -400);
  rig.put("spare", 8, 4);
  await Deno.writeTextFile(dir.at("a", ...names(3)), "");
  await rig.expire();
  assert.deepEqual([rig.left("a"), rig.left("spare")], [names(7, 3, 2, -400), names(4)]);
});

Deno.test("the file being written, the newest file and a download under way are spared", async () => {
  using dir = scratch();
  await using rig = await stationWith(dir, channel("a", "keep_days = 1"));
  rig.put("a", 9, 8, 7, 6);
  rig.statuses.push({ id: "a", folder: dir.at("a"), file: names(7)[0] });
  const a = rig.station.channel("a");
  const answer = await openAnswer(a, { fromMs: daysAgo(9), toMs: daysAgo(9) + 900 });
  const download = readAnswer(a, answer);
  let bytes = (await download.next()).value.length;
  await rig.expire();
  assert.deepEqual(rig.left("a"), names(9, 7, 6));
  for await (const chunk of download) bytes += chunk.length;
  assert.equal(bytes, answer.byteLength);
  await rig.expire();
  assert.deepEqual(rig.left("a"), names(7, 6));
});

Deno.test("keep_free takes the oldest of all who have it, only what is needed, and never below keep_min_days", async () => {
  using dir = scratch();
  const rule = 'keep_free = "1GB"';
  await using rig = await stationWith(
    dir,
    channel("a", rule) + channel("b", `${rule}\nkeep_min_days = 5`) + channel("c"),
  );
  rig.put("a", 9, 8, 7, 3, 1);
  rig.put("b", 8.5, 6, 4, 1);
  rig.put("c", 99, 1);
  await rig.free(3);
  assert.deepEqual([rig.left("a"), rig.left("b")], [names(7, 3, 1), names(6, 4, 1)]);
  await rig.free(100);
  assert.deepEqual([rig.left("a"), rig.left("b"), rig.left("c")], [names(1), names(4, 1), names(99, 1)]);
});

Deno.test("a keep_free larger than the disk deletes nothing and raises an alarm", async () => {
  using dir = scratch();
  await using rig = await stationWith(dir, channel("a", 'keep_free = "900PB"'));
  rig.put("a", 9, 1);
  await rig.free(100);
  assert.deepEqual([rig.left("a"), story(rig.alarms)], [names(9, 1), [
    `raised retention-failed ${dir.at("a")}`,
  ]]);
});

Deno.test("a recording that waits for its upload outlasts keep_days, and is the last to go for room", async () => {
  using dir = scratch();
  await using rig = await stationWith(
    dir,
    channel("a", 'keep_days = 7\nkeep_free = "1GB"\nship = { to = "far" }'),
  );
  rig.put("a", 9, 8, 3, 1);
  const [store] = rig.station.channel("a").catalog.stores;
  for (const path of names(8, 3)) {
    await noteChecksum(store, path, "2026-06-01");
    await noteLines(store, [{ kind: "shipped", path, location: "far" }]);
  }
  await rig.expire();
  assert.deepEqual(rig.left("a"), names(9, 3, 1));
  await rig.free(1);
  assert.deepEqual(rig.left("a"), names(9, 1));
});

Deno.test("a clock that steps, or boots, years out deletes nothing, and real days still do", async () => {
  using dir = scratch();
  const toml = channel("a", "keep_days = 7");
  {
    await using rig = await stationWith(dir, toml);
    rig.put("a", 6.5, 3, 1);
    rig.clock.step(3650 * DAY_MS);
    await rig.expire();
    await passUntil(rig.clock, 1000, "the note", () => story(rig.alarms).includes("note clock-step clock"));
  }
  await using rig = await stationWith(dir, toml, new SimulatedClock(DAY_MS));
  const in1970 = putRecording(dir.at("a"), DAY_MS);
  rig.clock.advance(HOUR_MS);
  await rig.expire();
  rig.clock.step(NOW);
  rig.put("a", -1);
  await rig.expire();
  assert.deepEqual(rig.left("a"), [in1970, ...names(6.5, 3, 1, -1)]);
  rig.clock.advance(DAY_MS);
  await rig.expire();
  assert.deepEqual(rig.left("a"), [in1970, ...names(3, 1, -1)]);
});

const isRoot = { "root on Linux": Deno.build.os === "linux" && Deno.uid() === 0 };

testWith(
  ["mount", isRoot],
  "a full disk is brought back to keep_free, and is low when that cannot be done",
  async () => {
    using dir = scratch();
    await Deno.mkdir(dir.at("a"));
    await runOk("mount", ["-t", "tmpfs", "-o", "size=1m", "tmpfs", dir.at("a")]);
    await using _mounted = {
      [Symbol.asyncDispose]: async () => void await runOk("umount", ["-l", dir.at("a")]),
    };
    await using rig = await stationWith(dir, channel("a", 'keep_free = "30%"\nkeep_min_days = 5'));
    const fill = () =>
      assert.throws(() => Deno.writeFileSync(dir.at("a/filler"), new Uint8Array(2e6)), /space/);
    const free = async () => (await surveyDisks(rig.station.settings)).disks[0].freeBytes;
    for (let days = 1; days <= 8; days++) putRecording(dir.at("a"), daysAgo(days), 7);
    fill();
    await using _running = startRetention(rig);
    await until("room", async () => await free() > 0.3 * 2 ** 20);
    assert.deepEqual(rig.left("a"), [...names(5, 4, 3, 2, 1), "filler"]);
    fill();
    await passUntil(rig.clock, 100, "the alarm", () => rig.alarms.isStanding("disk-low", dir.at("a")));
    await Deno.remove(dir.at("a/filler"));
    await passUntil(rig.clock, 1000, "it to clear", () => rig.alarms.standing().length === 0);
    assert.deepEqual(rig.left("a").slice(-4), names(4, 3, 2, 1));
  },
);

Deno.test("sizes are read as people write them, and a bare number is refused", () => {
  const read = (value: string) =>
    parseSettings(channel("a", `keep_free = ${value}`), "/a.toml").channels.a.keep_free;
  assert.deepEqual(['"20GB"', '"1.5 tb"', '"2MiB"', '"10 %"', '"５Ｇ"'].map(read), [
    { bytes: 20e9 },
    { bytes: 1.5e12 },
    { bytes: 2097152 },
    { percent: 10 },
    { bytes: 5e9 },
  ]);
  for (const bad of ["20", '"20"', '"100%"', '"-1GB"']) {
    assert.throws(() => read(bad), /channels.a.keep_free: must be/);
  }
});
