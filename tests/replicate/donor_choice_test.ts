import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { noteChecksum } from "../../src/archive/checksums/note.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { heal } from "../../src/replicate/heal.ts";
import { healingOf } from "../../src/station/replicas.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { NOON } from "../support/archive.ts";
import { quietSeconds, recordWithDeadAir, silentFrames, zeroPart } from "../support/damage.ts";
import { setUpMirror } from "../support/mirror.ts";
import { gapsOf, grow, nameAt, namesIn, playsSignal, record, recordFinished } from "../support/replicas.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const DEAD_AIR = 'dead_air_after = "5s"';

async function healing(path: string, donors: string[]) {
  const station = await stationIn(
    path,
    `timezone = "UTC"\n[channels.c]\nfolders = ["c"]\nsource = { tone = true }\n${DEAD_AIR}\n` +
      `heal_from = ${JSON.stringify(donors)}`,
  );
  const { target, donors: all } = healingOf(station, "c");
  return {
    channel: station.channel("c"),
    heal: () => heal(target, all, { fromMs: NOON, toMs: NOON + 30_000 }, { lateMs: 0 }),
  };
}

const plays = (channel: Channel, to: number) => until("the signal", () => playsSignal(channel, 0, to));

for (const kind of ["folder", "peer"]) {
  testWith(["ffmpeg"], `heal passes over a ${kind}'s file that fails its checksum`, async () => {
    using dir = scratch();
    for (const name of ["a", "b"]) await recordFinished(dir.at(name), [0, 15], [15, 30]);
    await zeroPart(dir.at("a", nameAt(0)));
    await Deno.mkdir(dir.at("peer"));
    await using peer = await serverIn(dir.at("peer"), 'timezone = "UTC"\n[channels.a]\nfolders = ["../a"]');
    const first = kind === "peer" ? `${peer.url}/a` : dir.at("a");

    const alone = await (await healing(dir.path, [first])).heal();
    assert.deepEqual(alone.filled.map(({ name }) => name), [nameAt(15)]);
    assert.match(alone.damage.join(), /20150101120000\.mp3 does not match its checksum/);

    const both = await healing(dir.path, [first, "b"]);
    const { filled, damage } = await both.heal();
    assert.deepEqual([filled.map(({ source }) => source), damage], [[`${dir.at("b")}/${nameAt(0)}`], []]);
    assert.ok(await playsSignal(both.channel, 0, 30));
  });
}

testWith(["ffmpeg"], "a mirror passes over damaged files, the newest one too", async () => {
  using it = await setUpMirror(30);
  for (const folder of [it.a, it.b]) await recordFinished(folder, [0, 9], [9, 18], [18, 30]);
  for (const at of [0, 18]) await zeroPart(`${it.a}/${nameAt(at)}`);
  await using _mirror = it.start();
  await until("three files", async () => (await it.sealed()).length === 3);
  for (const name of namesIn(it.b)) it.isSame(name, it.b);
});

testWith(["ffmpeg"], "a mirror does not resume from a file that was damaged while it was away", async () => {
  using it = await setUpMirror(3);
  await record(it.a, [0, 3]);
  {
    await using _mirror = it.start();
    await it.has(0, 3);
  }
  await grow(it.a, 0, 3, 15);
  await noteChecksum(new FolderStore(it.a), nameAt(0), "2015-01-01");
  await zeroPart(`${it.a}/${nameAt(0)}`);
  await recordFinished(it.b, [0, 15]);
  it.clock.advance(12_000);
  await using _mirror = it.start();
  await plays(it.channel, 15);
});

testWith(["ffmpeg"], "heal takes sound before dead air, and dead air before a gap", async () => {
  using dir = scratch();
  await recordWithDeadAir(dir.at("a"), [0, 30], [6, 27]);
  await recordWithDeadAir(dir.at("b"), [0, 30], [18, 27]);
  const it = await healing(dir.path, ["a", "b"]);
  const { filled, missing } = await it.heal();
  assert.deepEqual([filled.map(({ source }) => source.split("/").at(-2)), missing], [["a", "b", "a"], []]);
  assert.deepEqual(await gapsOf(it.channel, 0, 30), []);
  assert.deepEqual(await quietSeconds(it.channel, 0, 30), [18, 19, 20, 21, 22, 23, 24, 25, 26]);
  assert.deepEqual((await it.heal()).filled, []);
});

testWith(
  ["ffmpeg"],
  "healed dead air gives way to sound that comes later, but recorded dead air stays",
  async () => {
    using dir = scratch();
    await recordWithDeadAir(dir.at("c"), [0, 15], [3, 12]);
    await recordWithDeadAir(dir.at("a"), [15, 30], [15, 30]);
    const it = await healing(dir.path, ["a", "b"]);
    await it.heal();
    assert.equal((await quietSeconds(it.channel, 15, 30)).length, 15);
    await record(dir.at("b"), [0, 30]);
    assert.equal((await it.heal()).filled.length, 1);
    assert.deepEqual(await quietSeconds(it.channel, 0, 30), [3, 4, 5, 6, 7, 8, 9, 10, 11]);
    assert.deepEqual((await it.heal()).filled, []);
  },
);

testWith(["ffmpeg"], "the last seconds of dead air are covered too, when the rest already is", async () => {
  using dir = scratch();
  await recordWithDeadAir(dir.at("a"), [0, 15], [6, 15]);
  await recordWithDeadAir(dir.at("a"), [15, 30], [15, 18]);
  const it = await healing(dir.path, ["a", "b"]);
  await it.heal();
  for (const span of [[0, 15], [15, 30]]) {
    await record(dir.at("b"), span);
    await it.heal();
  }
  assert.deepEqual(await quietSeconds(it.channel, 0, 30), []);
  assert.deepEqual((await it.heal()).filled, []);
});

testWith(["ffmpeg"], "a mirror that catches up takes sound before dead air", async () => {
  using it = await setUpMirror(3600, DEAD_AIR);
  await recordWithDeadAir(it.a, [0, 15], [0, 15]);
  await recordWithDeadAir(it.a, [15, 30], [18, 27]);
  await record(it.b, [0, 15], [15, 30]);
  await using _mirror = it.start();
  await it.has(0, 30);
  assert.deepEqual(await quietSeconds(it.channel, 0, 30), []);
  it.isSame(nameAt(0), it.b);
});

testWith(
  ["ffmpeg"],
  "a live mirror turns from dead air to sound, covers what it had copied, and returns",
  async () => {
    using it = await setUpMirror(3, DEAD_AIR);
    for (const folder of [it.a, it.b]) await record(folder, [0, 3]);
    await using mirror = it.start();
    await it.has(0, 3);
    let now = 3;
    const runUntil = (upstream: string, isDead: boolean) =>
      until(`the turn to ${upstream}`, async () => {
        if (!isDead) await grow(it.a, 0, now, now + 0.6);
        else await Deno.writeFile(`${it.a}/${nameAt(0)}`, Buffer.concat(silentFrames(25)), { append: true });
        await grow(it.b, 0, now, now += 0.6);
        it.clock.advance(600);
        await it.has(0, now);
        await until("a look at the first", () => mirror.status().upstreams[0].isGrowing);
        return mirror.status().active === upstream;
      });
    await runUntil(it.b, true);
    assert.ok(now > 8);
    await runUntil(it.a, false);
    await it.eventually("sound throughout", async () =>
      (await quietSeconds(it.channel, 0, Math.floor(now - 2))).length === 0);
  },
);
