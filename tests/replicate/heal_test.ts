import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readChecksums } from "../../src/archive/checksums/lists.ts";
import { noteRemoved } from "../../src/archive/checksums/note.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { keepHealing } from "../../src/replicate/auto_heal.ts";
import { heal } from "../../src/replicate/heal.ts";
import { verify } from "../../src/replicate/verify.ts";
import { healingOf } from "../../src/station/replicas.ts";
import type { Station } from "../../src/station/station.ts";
import { aircheck } from "../support/aircheck.ts";
import { NOON } from "../support/archive.ts";
import { decodeWithFfmpeg, worstDifference, writeForeign } from "../support/audio.ts";
import {
  clipOf,
  fakeAlarms,
  gapsOf,
  HeldClock,
  nameAt,
  namesIn,
  playsSignal,
  record,
  running,
} from "../support/replicas.ts";
import { stationIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const pair = (more = "") =>
  `timezone = "UTC"
[channels.b]
folders = ["b"]
source = { tone = true }
heal_from = ["a"]
[channels.a]
folders = ["a"]
source = { tone = true }
heal_from = ["b"]
${more}`;

function healNow(station: Station, id: string, toSeconds = 60, locations?: string[]) {
  const { target, donors, lateMs } = healingOf(station, id, locations);
  return heal(target, donors, { fromMs: NOON, toMs: NOON + toSeconds * 1000 }, { lateMs });
}

testWith(
  ["ffmpeg"],
  "healing adds just the missing frames, changes nothing, and notes where they came from",
  async () => {
    using dir = scratch();
    await record(dir.at("a"), [0, 10.5], [40.2, 60]);
    await record(dir.at("b"), [0, 30], [30, 60]);
    const before = namesIn(dir.at("a")).map((name) => Deno.readFileSync(dir.at("a", name)));
    const station = await stationIn(dir.path, pair());
    const { missing, failures } = await healNow(station, "a");
    assert.deepEqual([missing, failures], [[], []]);
    assert.deepEqual(namesIn(dir.at("a")), [0, 10, 30, 40].map((at) => nameAt(at)));
    assert.deepEqual([0, 40].map((at) => Deno.readFileSync(dir.at("a", nameAt(at)))), before);
    assert.ok(await playsSignal(station.channel("a"), 0, 60));
    const decoded = await Promise.all(
      namesIn(dir.at("a")).map((name) => decodeWithFfmpeg(dir.at("a", name))),
    );
    assert.equal(decoded.reduce((sum, samples) => sum + samples.length, 0), 60 * 48000 * 2);
    const store = new FolderStore(dir.at("a"));
    assert.equal((await readChecksums(store)).files.get(nameAt(30))?.source, `${dir.at("b")}/${nameAt(30)}`);
    assert.deepEqual((await verify(store)).findings, []);
  },
);

testWith(
  ["ffmpeg"],
  "two recorders that heal each other converge on all that either had, and then stay quiet",
  async () => {
    const cuts = fc.uniqueArray(fc.integer({ min: 0, max: 29 }), { minLength: 2, maxLength: 10 })
      .map((seconds) => seconds.sort((a, b) => a - b).map((second) => second + second % 7 / 10))
      .map((times) =>
        times.flatMap((time, index): [number, number][] => index % 2 ? [[times[index - 1], time]] : [])
      );
    await fc.assert(
      fc.asyncProperty(cuts, cuts, async (ofA, ofB) => {
        using dir = scratch();
        await record(dir.at("a"), ...ofA);
        await record(dir.at("b"), ...ofB);
        const station = await stationIn(dir.path, pair('[channels.both]\nfolders = ["a", "b"]'));
        const [gaps, audio] = [
          await gapsOf(station.channel("both"), 0, 30),
          await clipOf(station.channel("both"), 0, 30),
        ];
        for (const id of ["a", "b"]) await healNow(station, id);
        for (const id of ["a", "b"]) {
          assert.deepEqual((await healNow(station, id)).filled, []);
          assert.deepEqual(await gapsOf(station.channel(id), 0, 30), gaps);
          assert.ok(
            (await clipOf(station.channel(id), 0, 30)).subarray(-1250 * 384).equals(
              audio.subarray(-1250 * 384),
            ),
          );
        }
      }),
      { seed: 8, numRuns: 12 },
    );
  },
);

const FOREIGN: [string, string, string[], number][] = [
  ["an MP3 that uses the bit reservoir", "mp3", ["-b:a", "96k"], 48000],
  ["a 44.1 kHz MP3 of varying bitrate", "mp3", ["-q:a", "4"], 44100],
  ["a mono MPEG-2 MP3", "mp3", ["-ac", "1", "-b:a", "32k"], 22050],
  ["an MP2", "mp2", [], 48000],
  ["a 24-bit WAV", "wav", ["-c:a", "pcm_s24le"], 44100],
];

for (const [what, extension, options, rate] of FOREIGN) {
  testWith(["ffmpeg"], `${what} heals a gap with its own samples, in their place`, async () => {
    using dir = scratch();
    await record(dir.at("a"), [0, 3.3], [7.7, 12]);
    const donor = dir.at("b", `air_2015-01-01_12-00-00.${extension}`);
    await writeForeign(donor, 12, options, rate);
    const station = await stationIn(dir.path, pair());
    const { filled: [patch, ...others] } = await healNow(station, "a", 12);
    assert.deepEqual([others, await gapsOf(station.channel("a"), 0, 12)], [[], []]);
    assert.deepEqual((await healNow(station, "a", 12)).filled, []);
    assert.ok(Math.abs(patch.fromMs - NOON - 3312) < 0.05 && Math.abs(patch.toMs - NOON - 7704) < 0.1);
    const [ours, theirs] = await Promise.all(
      [dir.at("a", patch.name), donor].map((path) => decodeWithFfmpeg(path, ["-ac", "1"])),
    );
    const [first, end] = [patch.fromMs, patch.toMs].map((ms) => Math.round((ms - NOON) * rate / 1000));
    // An MP2 has no lead-in for the decoder's filter to settle on, and a patch may start up to a sample early.
    const [skip, within] = extension === "mp2" ? [512, 1] : [0, 0];
    const differences = [0, 1].map((early) =>
      worstDifference(ours.subarray(skip), theirs.subarray(first + early + skip, end + early))
    );
    assert.ok(Math.min(...differences) <= within, `off by ${differences}`);
  });
}

testWith(
  ["ffmpeg"],
  "another program's files that fall short of their names heal a gap with no slivers",
  async () => {
    using dir = scratch();
    await record(dir.at("a"), [0, 2], [28, 30]);
    await writeForeign(dir.at("b", nameAt(0)), 4.7);
    for (const at of [5, 10, 15, 20, 25, 30]) {
      await Deno.copyFile(
        dir.at("b", nameAt(0)),
        dir.at("b", nameAt(at)),
      );
    }
    const station = await stationIn(dir.path, pair());
    const { filled } = await healNow(station, "a", 30);
    assert.deepEqual(await gapsOf(station.channel("a"), 0, 30), []);
    // End to end, until that would put a file more than a second from its name.
    assert.deepEqual(
      filled.map(({ fromMs, source }) => [Math.round(fromMs - NOON), Number(source.slice(-6, -4))]),
      [[2016, 0], [4700, 5], [9400, 10], [14100, 15], [18800, 15], [19700, 20], [24400, 25]],
    );
  },
);

testWith(["ffmpeg"], "frames lost to damage are healed, and a name that is taken gets a suffix", async () => {
  using dir = scratch();
  await record(dir.at("a"), [0, 6]);
  await record(dir.at("b"), [0, 6]);
  const bytes = await Deno.readFile(dir.at("a", nameAt(0)));
  await Deno.writeFile(
    dir.at("a", nameAt(0)),
    new Uint8Array([
      ...bytes.subarray(0, -240 * 384),
      ...new Uint8Array(140 * 384 + 7),
      ...bytes.subarray(-100 * 384),
    ]),
  );
  const station = await stationIn(dir.path, pair());
  await healNow(station, "a", 6);
  assert.deepEqual(namesIn(dir.at("a")), [nameAt(0), "20150101120000_2.mp3"]);
  assert.ok(await playsSignal(station.channel("a"), 0, 6));
});

testWith(
  ["ffmpeg"],
  "what retention removed is not healed, and a donor that fails does not stop the next",
  async () => {
    using dir = scratch();
    await record(dir.at("a"), [30, 45]);
    await record(dir.at("b"), [0, 60]);
    await noteRemoved(new FolderStore(dir.at("a")), [{ path: nameAt(0), fromMs: NOON, toMs: NOON + 30_000 }]);
    const station = await stationIn(dir.path, pair());
    const { failures } = await healNow(station, "a", 60, [dir.at("gone"), dir.at("b")]);
    assert.deepEqual(failures, [`Cannot list ${dir.at("gone")}: there is no such folder`]);
    assert.deepEqual(await gapsOf(station.channel("a"), 0, 60), [[0, 30]]);
  },
);

testWith(["ffmpeg"], "a channel with an offset is healed in step with its own recordings", async () => {
  using dir = scratch();
  await record(dir.at("a"), [0, 9], [18, 30]);
  await record(dir.at("b"), [0, 30]);
  const station = await stationIn(dir.path, pair('offset = "-2.5s"\n[channels.raw]\nfolders = ["a"]'));
  await healNow(station, "a");
  assert.ok(await playsSignal(station.channel("raw"), 0, 30));
});

testWith(
  ["ffmpeg"],
  "healing runs after an outage and each day, and a donor that is away is an alarm until it is back",
  async () => {
    using dir = scratch();
    await record(dir.at("a"), [0, 9], [15, 30]);
    const clock = new HeldClock(NOON + 30_000);
    const station = await stationIn(dir.path, pair(), clock);
    const alarms = fakeAlarms();
    await using _ = running((signal) => keepHealing(healingOf(station, "a"), alarms, signal));
    assert.match(
      await until("the alarm", () => alarms.standing.get("replication-failed a heal")) ?? "",
      /no such folder/,
    );
    await record(dir.at("b"), [0, 60]);
    clock.advance(30_000);
    await until("the retry", () => alarms.standing.size === 0);
    // The recorder may still write the last half minute itself.
    assert.deepEqual(await gapsOf(station.channel("a"), 0, 60), [[30, 60]]);
    await record(dir.at("a"), [45, 60]);
    await until("the outage to be healed", () => alarms.notes.length === 2);
    assert.ok(await playsSignal(station.channel("a"), 0, 60));
    assert.match(alarms.notes[1], /^healed: Filled 15s between 2015-01-01T12:00:30\+00:00 and /);
    await record(dir.at("b"), [-13 * 86400, -13 * 86400 + 3], [-15 * 86400, -15 * 86400 + 3]);
    clock.advance(12 * 3_600_000);
    await until("the daily run", () => alarms.notes.length === 3);
    assert.equal(namesIn(dir.at("a"))[0], nameAt(-13 * 86400));
  },
);

Deno.test("stopping in the middle of a healing does not clear its alarm", async () => {
  using dir = scratch();
  const healing = healingOf(await stationIn(dir.path, pair(), new HeldClock(NOON)), "a");
  const [alarms, stop] = [fakeAlarms(), new AbortController()];
  alarms.raise("replication-failed", "a heal", "From before");
  healing.donors[0].failure = () => (stop.abort(), Promise.resolve("No answer"));
  await keepHealing(healing, alarms, stop.signal);
  assert.deepEqual([...alarms.standing.values()], ["From before"]);
});

testWith(
  ["ffmpeg"],
  "the heal command lists with --dry-run, fills without it, and refuses a read-only channel",
  async () => {
    using dir = scratch();
    await record(dir.at("a"), [0, 9], [15, 30]);
    await record(dir.at("b"), [0, 30]);
    await stationIn(dir.path, pair('[channels.c]\nfolders = ["a"]'));
    const run = (...args: string[]) =>
      aircheck(["heal", ...args, "--from", "2015-01-01", "--to", "2015-01-01"], { cwd: dir.path });
    assert.match((await run("a", "--dry-run")).stdout, /Would fill 6s/);
    assert.equal(namesIn(dir.at("a")).length, 2);
    const { code, stdout } = await run("a", "--json");
    assert.deepEqual([code, JSON.parse(stdout).filled], [0, [{
      from: "2015-01-01T12:00:09+00:00",
      to: "2015-01-01T12:00:15+00:00",
      file: nameAt(9),
      source: `${dir.at("b")}/${nameAt(0)}`,
    }]]);
    const refused = await run("c", "--donor", "b");
    assert.deepEqual([refused.code, refused.stderr], [2, "aircheck: c has no source, so it is read-only\n"]);
  },
);
