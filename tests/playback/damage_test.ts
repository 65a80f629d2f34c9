import assert from "node:assert/strict";
import { aircheck } from "../support/aircheck.ts";
import { NOON, ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import {
  decodeWithFfmpeg,
  decodeWithMpg123,
  gridFrames,
  worstDifference,
  writeForeign,
  writeOwn,
} from "../support/audio.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { statesAt } from "../support/states.ts";
import { scratch, testWith } from "../support/tools.ts";
import { totalMs } from "../../src/time/span.ts";

/** Overwrites 32 KiB as rot does, with no change of size or date. */
async function rot(path: string, byteOffset: number, byteAt: (index: number) => number = () => 0) {
  const [bytes, { mtime }] = await Promise.all([Deno.readFile(path), Deno.stat(path)]);
  bytes.set(Uint8Array.from({ length: 32768 }, (_, index) => byteAt(index)), byteOffset);
  await Deno.writeFile(path, bytes);
  await Deno.utime(path, mtime!, mtime!);
}

const encoded = new Map<number, Promise<Uint8Array[]>>();
const framesAt = (rate: number) => encoded.getOrInsertComputed(rate, () => gridFrames(14, rate));

const noise = (index: number) => Math.imul(index + 1, 2654435761) >>> 24;
const CASES = [
  { name: "our recording", rate: 48000, at: 81920 },
  { name: "our recording at 44.1 kHz, with noise", rate: 44100, at: 81920, byteAt: noise },
  { name: "our recording's first frames", rate: 48000, at: 512 },
  { name: "our recording's tag", rate: 48000, at: 0 },
  { name: "a short foreign file", rate: 44100, at: 81920, options: ["-b:a", "128k"] },
  { name: "a long foreign file", rate: 44100, at: 90112, options: ["-b:a", "320k"] },
  { name: "a foreign file of variable bitrate", rate: 44100, at: 65536, options: ["-q:a", "2"] },
];

for (const { name, rate, at, byteAt, options } of CASES) {
  testWith(
    ["ffmpeg", "mpg123"],
    `a clip across damage in ${name} stays on time, and reports it`,
    async () => {
      using whole = await scratchChannel();
      using archive = await scratchChannel();
      if (options) await writeForeign(whole.named(0), 14, options, rate);
      else await writeOwn(whole.named(0), NOON, await framesAt(rate));
      await Deno.copyFile(whole.named(0), archive.named(0));
      await rot(archive.named(0), at, byteAt);
      const [good, bad] = [await whole.cut(1000, 13_000), await archive.cut(1000, 13_000)];
      assert.equal(bad.damaged.length, 1);
      assert.ok(totalMs(bad.damaged) > 500 && totalMs(bad.damaged) < 3000, `${totalMs(bad.damaged)} ms`);
      assert.equal(totalMs(bad.gaps), totalMs(bad.damaged));
      for (const decode of [decodeWithFfmpeg, decodeWithMpg123]) {
        const [wanted, heard] = await Promise.all([decode(good.path), decode(bad.path)]);
        assert.equal(heard.length, wanted.length);
        assert.ok(worstDifference(heard.subarray(-2 * rate), wanted.subarray(-2 * rate)) <= 2);
      }
    },
  );
}

testWith(
  ["ffmpeg"],
  "damage that only the reading meets keeps time, and is then an alarm that outlives a restart",
  async () => {
    using archive = await scratchChannel();
    await writeOwn(archive.named(0), NOON, await framesAt(48000));
    const intact = await Deno.readFile(archive.named(0));
    const wanted = await decodeWithFfmpeg((await archive.cut(0)).path);
    await rot(archive.named(0), 81920);
    {
      const clock = new SimulatedClock(Date.now());
      await using server = await serverIn(archive.path, ONE_CHANNEL, clock);
      const states = statesAt(server.url, clock);
      const stream = await states.clip(0);
      await Deno.writeFile(archive.at("stream.mp3"), stream.bytes);
      const heard = await decodeWithFfmpeg(archive.at("stream.mp3"));
      assert.equal(heard.length, wanted.length);
      assert.equal(worstDifference(heard.subarray(-96000), wanted.subarray(-96000)), 0);
      await states.alarm("audio-damaged");
    }
    const cut = await aircheck(["cut", "ch1", "2015-01-01T12:00:01", "12:00:10"], { cwd: archive.path });
    assert.match(cut.stderr, /damage of 2\.\d+s from 2015-01-01T12:00:05/);
    const clock = new SimulatedClock(Date.now());
    await using server = await serverIn(archive.path, ONE_CHANNEL, clock);
    const states = statesAt(server.url, clock);
    assert.match((await states.clip(0)).headers.get("Aircheck-Damaged-Seconds")!, /^2\./);
    assert.deepEqual(await states.coverage(0, 13), {
      spans: [[0, 5], [7, 13]],
      gaps: [[5, 7]],
      damaged: [[5, 7]],
    });
    await Deno.writeFile(archive.named(0), intact);
    await states.alarm("audio-damaged", false);
    assert.deepEqual(await states.coverage(0, 13), { spans: [[0, 13]] });
  },
);

testWith(
  ["ffmpeg"],
  "a file with no audio left is damage, and the catalog can examine a whole recording",
  async () => {
    using archive = await scratchChannel();
    await writeOwn(archive.named(0), NOON, await gridFrames(10));
    await Deno.writeFile(archive.named(20), new Uint8Array(160_000));
    const { catalog } = archive.channel;
    const [recording] = await catalog.recordings(await catalog.files());
    assert.equal(await catalog.examine(recording), false);
    await rot(archive.named(0), 81920);
    assert.equal(await catalog.examine(recording), true);
    assert.equal((await archive.spans(0, 10_000)).length, 2);
    await using server = await serverIn(archive.path, ONE_CHANNEL);
    const states = statesAt(server.url);
    assert.deepEqual(await states.coverage(15, 40), { gaps: [[15, 40]], damaged: [[20, 30]] });
    assert.match((await states.clip(21, 22)).problem.detail, /What was recorded there is damaged/);
  },
);

testWith(["ffmpeg"], "the first download of a long clip already tells of its damage", async () => {
  using dir = scratch();
  const path = dir.at("rec/20150101120000.mp3");
  const frames = (await framesAt(48000)).slice(0, 500);
  await writeOwn(path, NOON, Array.from({ length: 60 }, () => frames).flat());
  await rot(path, 5_000_000);
  await using server = await serverIn(dir.path, ONE_CHANNEL);
  const { headers } = await statesAt(server.url).clip(0, 720);
  assert.equal(Math.round(Number(headers.get("Aircheck-Damaged-Seconds"))), 2);
});
