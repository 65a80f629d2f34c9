import assert from "node:assert/strict";
import { dirname } from "node:path";
import { levelsPath } from "../../src/archive/levels_path.ts";
import { concatBytes } from "../../src/audio/bytes.ts";
import { levelsHeader } from "../../src/audio/levels.ts";
import { LevelMeter } from "../../src/audio/levels_meter.ts";
import { findPresence } from "../../src/analysis/presence.ts";
import { NOON, ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { ffmpeg, gridFrames, writeOwn } from "../support/audio.ts";
import { expression } from "../support/measure.ts";
import { serverIn } from "../support/server.ts";
import { testWith, until } from "../support/tools.ts";

/** A 997 Hz tone in both channels, which at -20 dBFS is -20 LUFS. `level` is an expression for its amplitude. */
const tone = (level, seconds) =>
  expression(`${level}*sin(2*PI*997*t)|${level}*sin(2*PI*997*t)`, seconds, 16000);
const at = (seconds) => new Date(NOON + seconds * 1000).toISOString();
const secondsOf = (spans) =>
  spans.map(({ from, to }) => [from, to].map((time) => (Date.parse(time) - NOON) / 1000));

async function levelsAt(server, query) {
  return await (await fetch(`${server.url}/api/channels/ch1/levels?${query}`)).json();
}

function measured(server, from, to, points) {
  return until("the levels to be measured", async () => {
    const levels = await levelsAt(server, `from=${at(from)}&to=${at(to)}&points=${points}`);
    return levels.pending.length === 0 && levels;
  });
}

testWith(
  ["ffmpeg"],
  "another program's files get a waveform at any zoom, with gaps and dead air, and are left alone",
  async () => {
    using archive = await scratchChannel();
    await ffmpeg([...tone("if(between(t,4.02,4.04),0.5,0.1*lt(t,10))", 20), archive.named(0, "wav")]);
    await ffmpeg([...tone("0.1*gte(t,5)", 10), archive.named(20)]);
    await using server = await serverIn(archive.path, `${ONE_CHANNEL}dead_air_after = "12s"\n`);

    const unread = await levelsAt(server, `from=${at(0)}&to=${at(40)}&points=4&measure=false`);
    assert.deepEqual([unread.peaks, secondsOf(unread.pending)], [[null, null, null, null], [[0, 30]]]);

    const levels = await measured(server, 0, 40, 8);
    assert.equal(levels.step_ms, 5000);
    assert.deepEqual([...levels.peaks.slice(0, 4), ...levels.peaks.slice(6)], [
      -6,
      -19.5,
      -120,
      -120,
      null,
      null,
    ]);
    assert.ok(Math.abs(levels.loudness[1] + 20) < 0.15, `${levels.loudness}`);
    assert.ok(Math.abs(levels.loudness[5] + 20) < 0.6, "LAME turns the level down a little");
    const [[from, to], ...more] = secondsOf(levels.dead_air);
    assert.ok(
      Math.abs(from - 10) < 0.15 && Math.abs(to - 25) < 0.15 && more.length === 0,
      "it runs on across files",
    );

    assert.deepEqual((await measured(server, 4, 4.04, 4)).peaks, [-19.5, -19.5, -6, -6]);
    assert.deepEqual(secondsOf((await measured(server, 24, 24.5, 10)).dead_air), [[24, 24.5]]);
    const day = await levelsAt(server, "from=2015-01-01&points=24");
    assert.deepEqual(day.peaks, Array.from({ length: 24 }, (_, hour) => hour === 12 ? -6 : null));
    assert.equal([...Deno.readDirSync(archive.at("rec"))].length, 2);
  },
);

testWith(
  ["ffmpeg"],
  "what was measured is cached, and holds when a file grows but not when another takes its name",
  async () => {
    using archive = await scratchChannel();
    const bare = async (level, seconds) =>
      (await ffmpeg([...tone(level, seconds), "-write_xing", "0", "-f", "mp3", "-"])).bytes;
    const [quiet, loud] = [await bare("0.1", 8), await bare("0.5", 12)];
    await Deno.writeFile(archive.named(0), quiet.subarray(0, quiet.length / 2));
    await using server = await serverIn(archive.path, ONE_CHANNEL);
    const first = await measured(server, 1, 3, 2);
    const entries = archive.at("state/cache/ch1/levels-1");
    await until(
      "the cache",
      () =>
        Array.fromAsync(Deno.readDir(entries)).then(
          (all) => all.some(({ name }) => !name.endsWith(".part")),
          () => false,
        ),
    );

    // A state folder by another name is one that this process remembers nothing of.
    await Deno.symlink(archive.at("state"), archive.at("same-state"), { type: "dir" });
    await using restarted = await serverIn(archive.path, `state_dir = "same-state"\n${ONE_CHANNEL}`);
    const knownAfterWriting = async (bytes) => {
      await Deno.writeFile(archive.named(0), bytes);
      restarted.services.station.channel("ch1").catalog.invalidate();
      return (await levelsAt(restarted, `from=${at(1)}&to=${at(3)}&points=2&measure=false`)).peaks;
    };
    assert.deepEqual(await knownAfterWriting(quiet), first.peaks);
    assert.deepEqual(await knownAfterWriting(loud), [null, null]);
    assert.ok((await measured(restarted, 1, 3, 2)).peaks.every((peak) => peak > -7));
  },
);

testWith(
  ["ffmpeg"],
  "our own recordings are drawn from their summaries, under the channel's offset",
  async () => {
    using archive = await scratchChannel();
    await writeOwn(archive.named(1), NOON + 1000, await gridFrames(4));
    // It differs from the audio, which shows where the answer came from, and stops early as after a power cut.
    const summary = new LevelMeter(48000, 1).add(new Float32Array(96_000).fill(0.01));
    const path = archive.at("rec", levelsPath("20150101120001.mp3"));
    await Deno.mkdir(dirname(path), { recursive: true });
    await Deno.writeFile(path, concatBytes([levelsHeader(NOON + 1000), summary]));
    await using server = await serverIn(archive.path, `${ONE_CHANNEL}offset = "10s"\n`);
    const { peaks } = await measured(server, 10, 15, 5);
    assert.deepEqual(peaks.slice(0, 3), [null, -40, -40]);
    assert.ok(peaks.slice(3).every((peak) => peak > -12 && peak < -8), `${peaks}`);
  },
);

Deno.test("a wrong question about levels is refused with the cause", async () => {
  using archive = await scratchChannel();
  await using server = await serverIn(archive.path, ONE_CHANNEL);
  for (
    const [query, cause] of [
      ["", /Give from and to/],
      ["from=2015-01-01&to=2015-01-09", /48 hours at most/],
      ["from=2015-01-01&points=10001", /from 1 to 10000/],
      ["from=2015-01-01&points=many", /from 1 to 10000/],
    ]
  ) assert.match((await levelsAt(server, query)).detail, cause);
});

testWith(["ffmpeg"], "a span is present, silent or missing", async () => {
  using archive = await scratchChannel();
  await ffmpeg([...tone("if(lt(t,10),0.1,0.002)", 80), archive.named(0, "wav")]);
  const presence = (from, to, options) =>
    findPresence(archive.channel, { fromMs: NOON + from * 1000, toMs: NOON + to * 1000 }, options);
  for (
    const [from, to, wanted] of [
      [0, 10, "present"],
      [5, 5, "present"],
      [4, 14, "present"],
      [-0.5, 9, "present"],
      [6, 16, "silent"],
      [0, 80, "silent"],
      [-2, 9, "missing"],
      [-0.4, 0.1, "missing"],
      [100, 130, "missing"],
    ]
  ) assert.equal(await presence(from, to), wanted, `${from} to ${to}`);
  assert.equal(await presence(20, 30, { thresholdDb: -60 }), "present");
});
