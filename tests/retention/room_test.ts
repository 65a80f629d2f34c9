// keep_free on real small disks.
import assert from "node:assert/strict";
import { heal } from "../../src/replicate/heal.ts";
import { healingOf } from "../../src/station/replicas.ts";
import { startRetention } from "../../src/station/retention.ts";
import { HOUR_MS, MINUTE_MS } from "../../src/time/span.ts";
import { passUntil } from "../monitor/book.ts";
import { putRecording } from "../monitor/recordings.ts";
import { SMALL_DISK, smallDisk } from "../support/small_disk.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { channel, daysAgo, leaveFree, names, stationWith } from "./rig.ts";

const ON_SMALL_DISK = ["mount", SMALL_DISK];
const SIXTY_DAYS = Array.from({ length: 60 }, (_, index) => 60 - index);

testWith(
  ON_SMALL_DISK,
  "while a snapshot keeps the files, deleting stops and says so, and goes on without it",
  async () => {
    using dir = scratch();
    await using _disk = await smallDisk(dir.at("a"), 4096);
    await using rig = await stationWith(dir, channel("a", 'keep_free = "1MiB"'));
    rig.put("a", ...SIXTY_DAYS);
    await Deno.mkdir(dir.at("a/.snapshot"));
    for (const name of rig.left("a")) await Deno.link(dir.at("a", name), dir.at("a/.snapshot", name));
    leaveFree(dir.at("a"), 900);
    for (let round = 0; round < 30; round++) {
      await rig.look();
      rig.clock.advance(2000);
    }
    assert.deepEqual(rig.left("a"), names(...SIXTY_DAYS.slice(2)));
    assert.deepEqual(rig.standing(), [`retention-failed ${dir.at("a")}`]);
    assert.match(rig.alarms.standing()[0].message, /made no room .* snapshot/);

    await Deno.remove(dir.at("a/.snapshot"), { recursive: true });
    await rig.look();
    assert.deepEqual(rig.left("a"), names(...SIXTY_DAYS.slice(9)));
    assert(!rig.alarms.isStanding("retention-failed", dir.at("a")));
  },
);

testWith(
  ON_SMALL_DISK,
  "room that comes late is waited for, with no alarm and no second deletion",
  async () => {
    using dir = scratch();
    await using _disk = await smallDisk(dir.at("a"), 2048);
    await using rig = await stationWith(dir, channel("a", 'keep_free = "1MiB"'));
    rig.put("a", 9, 8, 7, 1);
    leaveFree(dir.at("a"), 1020);
    {
      using _open = await Deno.open(dir.at("a", ...names(9)));
      for (let round = 0; round < 3; round++) await rig.look();
    }
    rig.clock.advance(MINUTE_MS);
    await rig.look();
    assert.deepEqual([rig.left("a"), rig.standing()], [names(8, 7, 1), []]);
  },
);

testWith(
  ON_SMALL_DISK,
  "another program that fills the disk raises alarms, and takes keep_days only slowly",
  async () => {
    using dir = scratch();
    await using _disk = await smallDisk(dir.at("a"), 8192);
    const rules = 'keep_days = 90\nkeep_free = "6MiB"\nbitrate = 32\nmode = "mono"';
    await using rig = await stationWith(dir, channel("a", rules));
    rig.put("a", ...SIXTY_DAYS);
    let leftAtAlarm = 0;
    const raise = rig.alarms.raise.bind(rig.alarms);
    rig.alarms.raise = (...alarm) => (leftAtAlarm ||= rig.left("a").length, raise(...alarm));
    leaveFree(dir.at("a"), 4000);
    for (let round = 0; round < 5; round++) await rig.look();
    assert.deepEqual([leftAtAlarm, rig.left("a").length], [60, 54]);
    assert.deepEqual(rig.standing(), ["retention-fast a", "retention-short a"]);

    // Ten minutes of recording are 2,344 KiB, and those are freed whatever the pace.
    leaveFree(dir.at("a"), 2300);
    await rig.look();
    assert.equal(rig.left("a").length, 51);
    await Deno.remove(dir.at("a/.other"));
    rig.clock.advance(HOUR_MS);
    await rig.look();
    assert.deepEqual([rig.left("a").length, rig.standing()], [51, ["retention-short a"]]);
  },
);

testWith(
  ON_SMALL_DISK,
  "a disk too small for keep_days is announced before anything goes, and no other is",
  async () => {
    using dir = scratch();
    await using _disk = await smallDisk(dir.at("a"), 1024);
    // Sizes are all that a tmpfs needs: this one has 2.5 days to go, and holds the day that is asked of it.
    await using _large = await smallDisk(dir.at("b"), 3_500_000);
    const rules = 'keep_free = "10%"\nkeep_days = ';
    await using rig = await stationWith(dir, channel("b", `${rules}1`) + channel("a", `${rules}90`));
    rig.put("a", 9, 1);
    await using _running = startRetention(rig);
    await until("the alarm", () => rig.alarms.isStanding("retention-short", "a"));
    assert.deepEqual([rig.left("a"), rig.standing()], [names(9, 1), ["retention-short a"]]);
    await Deno.writeTextFile(rig.station.settingsPath!, channel("a", 'keep_free = "10%"'));
    await rig.station.reload();
    await passUntil(rig.clock, 1000, "it to clear", () => rig.standing().length === 0);
  },
);

testWith(
  ON_SMALL_DISK,
  "a stalled listener never costs newer recordings, nor the recording of the present",
  async () => {
    using dir = scratch();
    await using _disk = await smallDisk(dir.at("a"), 1024);
    await using rig = await stationWith(dir, channel("a", 'keep_free = "100KiB"'));
    const days = SIXTY_DAYS.slice(-10);
    rig.put("a", ...days);
    using _listener = rig.station.channel("a").catalog.hold({ fromMs: daysAgo(10), toMs: daysAgo(6.5) });
    leaveFree(dir.at("a"), 80);
    await rig.look();
    assert.deepEqual(rig.left("a"), names(...days));
    leaveFree(dir.at("a"), 44);
    await rig.look();
    assert.deepEqual(rig.left("a"), names(...days.slice(4)));
  },
);

testWith(
  ON_SMALL_DISK,
  "what went for space is healed once there is room, newest first, and not before",
  async () => {
    using dir = scratch();
    await using _disk = await smallDisk(dir.at("a"), 2048);
    await using rig = await stationWith(dir, channel("a", 'keep_free = "1MiB"\nheal_from = ["donor"]'));
    for (const folder of ["a", "donor"]) {
      for (const days of [4, 3, 2, 1]) {
        putRecording(dir.at(folder), daysAgo(days), 9);
      }
    }
    const healNow = () => {
      const { target, donors, lateMs } = healingOf(rig.station, "a");
      return heal(target, donors, { fromMs: daysAgo(5), toMs: daysAgo(1) }, { lateMs });
    };
    leaveFree(dir.at("a"), 660);
    await rig.look();
    await healNow();
    assert.deepEqual(rig.left("a"), names(1));
    leaveFree(dir.at("a"), 1024 + 104 + 140);
    await healNow();
    assert.deepEqual(rig.left("a"), names(2, 1));
    await Deno.remove(dir.at("a/.other"));
    await healNow();
    assert.deepEqual(rig.left("a").filter((name) => names(4, 3, 2, 1).includes(name)), names(4, 3, 2, 1));
  },
);

testWith(ON_SMALL_DISK, "hard links to a few of the oldest recordings do not stop keep_free", async () => {
  using dir = scratch();
  await using _disk = await smallDisk(dir.at("a"), 4096);
  await using rig = await stationWith(dir, channel("a", 'keep_free = "1MiB"'));
  rig.put("a", ...SIXTY_DAYS);
  for (const name of names(60, 59, 58, 57)) await Deno.link(dir.at("a", name), dir.at("a", `.${name}`));
  leaveFree(dir.at("a"), 1000);
  await rig.look();
  assert.deepEqual(rig.left("a"), names(...SIXTY_DAYS.slice(6)));
});
