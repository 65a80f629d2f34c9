import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { noteChecksum } from "../../src/archive/checksums/note.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { paceOf } from "../../src/replicate/scrub/pace.ts";
import { keepScrubbing } from "../../src/replicate/scrub/scrub.ts";
import { ship } from "../../src/replicate/ship.ts";
import { verify } from "../../src/replicate/verify.ts";
import { ageGuardOf } from "../../src/retention/stored_guard.ts";
import { scrubbingOf } from "../../src/station/scrubbing.ts";
import { DAY_MS, HOUR_MS, totalMs } from "../../src/time/span.ts";
import { findCoverage } from "../../src/timeline/coverage.ts";
import { NOON } from "../support/archive.ts";
import { writeOwn } from "../support/audio.ts";
import { recordWithDeadAir, zeroPart } from "../support/damage.ts";
import {
  fakeAlarms,
  framesBetween,
  HeldClock,
  nameAt,
  namesIn,
  playsSignal,
  recordFinished,
  running,
} from "../support/replicas.ts";
import { startS3 } from "../support/s3.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const SPANS: [number, number][] = [[0, 9], [9, 18], [18, 30]];
const NAME = nameAt(9);
const ALARM = "checksum-failed a";

async function setUp(more = "") {
  const dir = scratch();
  await recordFinished(dir.at("a"), ...SPANS);
  const clock = new HeldClock(NOON + HOUR_MS);
  const toml =
    `timezone = "UTC"\n[channels.a]\nfolders = ["a"]\nsource = { tone = true }\ndead_air_after = "5s"\n`;
  const station = await stationIn(dir.path, toml + more, clock);
  const alarms = fakeAlarms();
  const path = dir.at("a", NAME);
  const reads = { bytes: 0 };
  const pace = (bytes: number) => Promise.resolve(void (reads.bytes += bytes));
  return {
    ...dir,
    ...{
      station,
      clock,
      alarms,
      path,
      reads,
      good: await Deno.readFile(path),
      channel: station.channel("a"),
    },
    aside: dir.at("a", ".aircheck", "damaged", NAME),
    start: (each = pace) =>
      running((signal) => keepScrubbing(scrubbingOf(station, "a", each), alarms, signal)),
    noted: (kind: string) =>
      until(kind, () => (clock.advance(HOUR_MS), alarms.notes.find((note) => note.startsWith(`${kind}:`)))),
    findings: async () => (await verify(new FolderStore(dir.at("a")))).findings,
  };
}

testWith(
  ["ffmpeg"],
  "rot raises an alarm that stands through a restart, until a good copy is put back",
  async () => {
    using it = await setUp();
    await zeroPart(it.path, 1);
    {
      await using _scrub = it.start();
      assert.match(await it.noted("not-repaired"), /120009\.mp3 does not match its checksum.*no good copy/);
    }
    it.alarms.standing.clear();
    await using _scrub = it.start();
    assert.match(
      await until("the alarm", () => it.alarms.standing.get(ALARM)),
      /120009\.mp3.*Check the disk/,
    );
    await Deno.writeFile(it.path, it.good);
    await until("its end", () => (it.clock.advance(HOUR_MS), it.alarms.standing.size === 0));
  },
);

testWith(
  ["ffmpeg"],
  "the scrub goes on where it stopped, rests, and finds new rot in its next pass",
  async () => {
    using it = await setUp();
    const sizes = namesIn(it.at("a")).map((name) => Deno.statSync(it.at("a", name)).size);
    {
      let count = 0;
      await using _scrub = it.start((_bytes, signal) =>
        ++count === 2
          ? new Promise((_, reject) => signal.addEventListener("abort", reject))
          : Promise.resolve()
      );
      await until("the second file", () => count === 2);
    }
    await using _scrub = it.start();
    const progress = `${it.channel.cacheDir}/scrub.json`;
    await until("the end of the pass", () => !Deno.readTextFileSync(progress).includes("nextMs"));
    assert.deepEqual([it.reads.bytes, it.alarms.standing.size], [sizes[1] + sizes[2], 0]);
    await zeroPart(it.path);
    it.clock.advance(30 * DAY_MS);
    await until("the alarm", () => it.alarms.standing.has(ALARM));
  },
);

testWith(
  ["ffmpeg"],
  "rot is repaired from the bucket, byte for byte, and the damaged file is kept",
  async () => {
    using dir = scratch();
    await using s3 = await startS3(dir.path);
    using it = await setUp(`ship = { to = "s3://logs/a" }${s3.toml}`);
    const { channel, station } = it;
    await ship(
      { channel, dest: channel.catalog.stores[1], guard: ageGuardOf(station) },
      new AbortController().signal,
    );
    await zeroPart(it.path);
    const rotten = await Deno.readFile(it.path);
    await using _scrub = it.start();
    assert.match(await it.noted("repaired"), /from s3:\/\/logs\/a\/20150101120009\.mp3/);
    assert.deepEqual([await Deno.readFile(it.path), await Deno.readFile(it.aside)], [it.good, rotten]);
    assert.deepEqual([await it.findings(), it.alarms.standing.size], [[], 0]);
  },
);

testWith(
  ["ffmpeg"],
  "what the scrub finds is damage in coverage, until it is repaired from the backup",
  async () => {
    using it = await setUp('[backup]\ndest = "usb"\n');
    await zeroPart(it.path);
    const damagedMs = async () => {
      it.channel.catalog.invalidate();
      return totalMs((await findCoverage(it.channel.catalog, { fromMs: NOON, toMs: NOON + 30_000 })).damaged);
    };
    assert.equal(await damagedMs(), 0);
    await using _scrub = it.start();
    await it.noted("not-repaired");
    // 32 KiB at 128 kbit/s, and the frames that it touches at each end.
    assert.ok(Math.abs(await damagedMs() - 2048) < 50);
    await recordFinished(it.at("usb", "a"), SPANS[1]);
    await it.noted("repaired");
    assert.deepEqual([await damagedMs(), await Deno.readFile(it.path)], [0, it.good]);
  },
);

const HARMS: Record<string, (path: string) => Promise<void>> = {
  "zeroed in part": zeroPart,
  "cut to nothing": (path) => Deno.truncate(path),
  "cut short": (path) => Deno.truncate(path, 50_000),
};

for (const [harm, cause] of Object.entries(HARMS)) {
  testWith(["ffmpeg"], `a file ${harm} is replaced by the audio of a peer whose files differ`, async () => {
    using dir = scratch();
    await writeOwn(dir.at("b", nameAt(0)), NOON, await framesBetween(0, 30), "other");
    await using peer = await serverIn(dir.path, 'timezone = "UTC"\n[channels.b]\nfolders = ["b"]');
    using it = await setUp(`heal_from = ["${peer.url}/b"]`);
    await cause(it.path);
    await using _scrub = it.start();
    await it.noted("repaired");
    assert.ok(await playsSignal(it.channel, 0, 30));
    assert.deepEqual([existsSync(it.path), existsSync(it.aside), await it.findings()], [false, true, []]);
  });
}

const BAD_DONORS: Record<string, (folder: string) => Promise<unknown>> = {
  "has only a part": (folder) => recordFinished(folder, [0, 15]),
  "has dead air": (folder) => recordWithDeadAir(folder, [0, 30], [6, 24]),
  "has rotted too": async (folder) => {
    await writeOwn(`${folder}/${NAME}`, NOON + 9000, await framesBetween(9, 18), "other");
    await noteChecksum(new FolderStore(folder), NAME, "2015-01-01");
    await zeroPart(`${folder}/${NAME}`, 1);
  },
};

for (const [fault, make] of Object.entries(BAD_DONORS)) {
  testWith(["ffmpeg"], `a damaged file stays where it is when the donor ${fault}`, async () => {
    using it = await setUp('heal_from = ["b"]');
    await make(it.at("b"));
    await zeroPart(it.path, 1);
    await using _scrub = it.start();
    assert.match(await it.noted("not-repaired"), /no donor has/);
    assert.deepEqual(namesIn(it.at("a")), SPANS.map(([from]) => nameAt(from)));
    assert.ok(it.alarms.standing.has(ALARM));
  });
}

Deno.test("channels share the scrub's rate", async () => {
  const clock = new SimulatedClock(NOON);
  const pace = paceOf(clock, 1000);
  const waits = [1, 2].map(() => pace(500, new AbortController().signal).then(clock.monotonicMs.bind(clock)));
  clock.advance(500);
  await waits[0];
  clock.advance(500);
  assert.deepEqual(await Promise.all(waits), [500, 1000]);
});
