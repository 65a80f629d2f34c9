import assert from "node:assert/strict";
import { FolderChain } from "../../src/record/writing/folder_chain.ts";
import { choosePlace } from "../../src/replicate/target.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { targetOf } from "../../src/station/replicas.ts";
import { startRetention } from "../../src/station/retention.ts";
import { passUntil } from "../monitor/book.ts";
import { namesIn } from "../support/replicas.ts";
import { serverIn } from "../support/server.ts";
import { adminOf } from "../support/admin.ts";
import { SMALL_DISK, smallDisk } from "../support/small_disk.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { channel, leaveFree, names, stationWith } from "./rig.ts";

const ON_SMALL_DISK = ["mount", SMALL_DISK];
const RING = 'keep_free = "500KiB"\nring = true';

testWith(
  ON_SMALL_DISK,
  "a ring deletes nothing while a disk has room, and then its oldest, wherever that is",
  async () => {
    using dir = scratch();
    await using _first = await smallDisk(dir.at("d1"), 1024);
    await using _second = await smallDisk(dir.at("d2"), 1024);
    // The other channel's alarm shows that a round has ended.
    await using third = await smallDisk(dir.at("d3"), 64);
    await using rig = await stationWith(dir, channel("a", RING, ["d1", "d2"]) + channel("z", "", ["d3"]));
    rig.put("d1", 4, 3, 1);
    rig.put("d2", 9, 8, 7);
    await Deno.mkdir(dir.at("d2/.aircheck"));
    leaveFree(dir.at("d1"), 100);
    await third.fill();
    await using _running = startRetention(rig);
    await until("a round", () => rig.standing().length > 0);
    assert.deepEqual([rig.left("d1"), rig.standing()], [names(4, 3, 1), [`disk-low ${dir.at("d3")}`]]);
    assert.equal((await choosePlace(targetOf(rig.station, "a"), 1)).store.folder, dir.at("d2"));

    leaveFree(dir.at("d2"), 480);
    await passUntil(rig.clock, 500, "room", () => rig.left("d2").length === 1);
    assert.deepEqual([rig.left("d1"), rig.left("d2")], [names(4, 3, 1), names(7)]);
  },
);

testWith(ON_SMALL_DISK, "room on a disk that is read-only or unplugged does not count", async () => {
  using dir = scratch();
  await using _first = await smallDisk(dir.at("d1"), 1024);
  await using second = await smallDisk(dir.at("d2"), 1024);
  await using rig = await stationWith(dir, channel("a", RING, ["d1", "d2", "unplugged/a"]));
  rig.put("d1", 4, 3, 1);
  await Deno.mkdir(dir.at("d2/.aircheck"));
  await second.makeReadOnly();
  leaveFree(dir.at("d1"), 496);
  await using _running = startRetention(rig);
  await until("room on the one good disk", () => rig.left("d1").length === 2);
  assert.deepEqual(rig.left("d1"), names(3, 1));
});

testWith(
  ON_SMALL_DISK,
  "a recorder goes round its ring, and the status tells what the ring holds",
  async () => {
    using dir = scratch();
    await using _first = await smallDisk(dir.at("d1"), 2048);
    await using _second = await smallDisk(dir.at("d2"), 2048);
    await using server = await serverIn(dir.path, `file_length = "5s"\n${channel("a", RING, ["d1", "d2"])}`);
    const folder = () => server.services.recording.status()[0].folder;
    await until("the first disk", () => folder() === dir.at("d1"));
    const [first] = namesIn(dir.at("d1"));
    leaveFree(dir.at("d1"), 480);
    await until("the second disk", () => folder() === dir.at("d2"));
    assert.equal(namesIn(dir.at("d1"))[0], first);
    const { disks } = await (await adminOf(server).fetch("/api/status")).json();
    assert.deepEqual(disks.map(({ ring, low, days_held }) => [ring, low, days_held]), [
      [true, false, 0],
      [true, false, 0],
      [false, false, null],
    ]);
  },
);

testWith(
  ON_SMALL_DISK,
  "when every disk is at its mark, the next recording goes where there is most room",
  async () => {
    using dir = scratch();
    await using _first = await smallDisk(dir.at("d1"), 1024);
    await using _second = await smallDisk(dir.at("d2"), 1024);
    leaveFree(dir.at("d1"), 100);
    leaveFree(dir.at("d2"), 300);
    using chain = new FolderChain([dir.at("d1"), dir.at("d2")], () => ({ percent: 50 }));
    await chain.claim({ timeZone: "UTC", dayStartMs: 0 });
    assert.equal(chain.next()!.path, dir.at("d2"));
  },
);

Deno.test("a ring needs keep_free, and says so if it shares a disk with a channel that is no ring", async () => {
  assert.throws(
    () => parseSettings(channel("a", "ring = true"), "/a.toml"),
    /channels.a.ring: needs keep_free/,
  );
  using dir = scratch();
  await using rig = await stationWith(dir, channel("a", RING) + channel("b", 'keep_free = "1kB"'));
  await rig.look();
  assert.match(rig.alarms.standing()[0].message, /Set ring on every channel/);
});
