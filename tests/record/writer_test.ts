import assert from "node:assert/strict";
import * as fc from "fast-check";
import { levelsPath } from "../../src/archive/levels_path.ts";
import { concatBytes } from "../../src/audio/bytes.ts";
import { loadEncoder } from "../../src/audio/codecs/encoder.ts";
import { frameAtOrAfter } from "../../src/audio/grid.ts";
import { parseSummary, peakDb, RECORD_BYTES, recordPeak } from "../../src/audio/levels.ts";
import { silentFrame } from "../../src/audio/mpeg/frame.ts";
import { HOUR_MS, MINUTE_MS } from "../../src/time/span.ts";
import { findCoverage } from "../../src/timeline/coverage.ts";
import { findStoredEnd } from "../../src/record/stored_end.ts";
import { NOON, scratchChannel } from "../support/archive.ts";
import { decodeWithFfmpeg, probe, worstDifference } from "../support/audio.ts";
import { stationIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { checkedBySha256sum, recordingsIn, rig, seededRandom, specFor, stereo } from "./support/rig.ts";

testWith(
  ["ffmpeg", "sha256sum"],
  "WAV files rotate with no sample lost or repeated, wherever a run starts",
  async () => {
    const cases = fc.record({
      sampleRate: fc.constantFrom(32000, 44100, 48000),
      startMs: fc.integer({ min: 0, max: 999 }).map((step) => step * 10),
    });
    await fc.assert(
      fc.asyncProperty(cases, async ({ sampleRate, startMs }) => {
        using archive = await scratchChannel();
        const bench = rig(specFor([archive.at("rec")], { sampleRate }));
        const random = seededRandom(startMs);
        const input = stereo(11 * sampleRate, () => 60000 * (random() - 0.5));
        bench.track.open(NOON + startMs, false);
        bench.play(input);
        await bench.close();
        const clip = await archive.cut(startMs, startMs + 11_000);
        assert.equal(worstDifference(await decodeWithFfmpeg(clip.path), input), 0);
        assert.deepEqual(await checkedBySha256sum(archive.at("rec")), recordingsIn(archive.at("rec")));
        assert.deepEqual(bench.warnings, []);
      }),
      { seed: 2, numRuns: 4 },
    );
  },
);

for (
  const [encoder, sampleRate] of [["libmp3lame", 44100], ["libmp3lame", 48000], ["lamejs", 44100]] as const
) {
  testWith(
    ["ffmpeg", "sha256sum"],
    `${encoder} at ${sampleRate} Hz keeps each sample's time across files`,
    async () => {
      using archive = await scratchChannel();
      const bench = rig(specFor([archive.at("rec")], { encoder, sampleRate }), await loadEncoder(encoder));
      const sweep = (t: number, side: number) =>
        12000 * Math.sin(2 * Math.PI * t * (400 + 300 * side + 40 * t));
      const input = stereo(7 * sampleRate, (index, side) => sweep(index / sampleRate, side));
      bench.track.open(NOON + 3770, false);
      bench.play(input);
      await bench.close();

      const names = recordingsIn(archive.at("rec"));
      assert.deepEqual(names, ["20150101120003.mp3", "20150101120005.mp3", "20150101120010.mp3"]);
      assert.deepEqual(await checkedBySha256sum(archive.at("rec")), names);
      assert.ok(Math.abs((await probe(archive.at("rec", names[1]))).seconds - 5) < 0.03);
      const heard = await decodeWithFfmpeg((await archive.cut(3870, 10_670)).path);
      // A slip of one sample would give twice this.
      assert.ok(worstDifference(heard, input.subarray(sampleRate / 5, -sampleRate / 5)) < 700);
    },
  );
}

testWith(["ffmpeg"], "take, mode and gain_db shape what is stored, and clip without wrapping", async () => {
  const cases = [
    [2, "both", 0, [1000, -20000]],
    [2, "left", 0, [1000, 1000]],
    [1, "right", 0, [-20000]],
    [1, "both", 0, [-9500]],
    [2, "both", 20, [10000, -32768]],
  ] as const;
  for (const [channels, take, gainDb, expected] of cases) {
    using archive = await scratchChannel();
    const bench = rig(specFor([archive.at("rec")], { channels }, { take, gainDb }));
    bench.track.open(NOON, false);
    bench.play(stereo(4800, (_, side) => side ? -20000 : 1000));
    await bench.close();
    const stored = await decodeWithFfmpeg(archive.named(0, "wav"));
    assert.deepEqual([...stored.subarray(100, 100 + channels)], expected);
    assert.equal(stored.length, 5 * 1152 * channels);
  }
});

Deno.test("each file's level summary covers it, and has each level at its time", async () => {
  using dir = scratch();
  const bench = rig(specFor([dir.path], { encoder: "libmp3lame", sampleRate: 44100 }), await loadEncoder());
  // Each tenth of a second is half a decibel softer than the one before.
  const dbAt = (timeMs: number) => -Math.floor((timeMs - NOON) / 100) / 2;
  bench.track.open(NOON + 2500, false);
  bench.play(
    stereo(
      8 * 44100,
      (index) => 32767 * 10 ** (dbAt(NOON + 2500 + index / 44.1) / 20) * (index % 2 - 0.5) * 2,
    ),
  );
  await bench.close();
  const covered = new Set();
  for (const name of recordingsIn(dir.path)) {
    const { startMs, records } = parseSummary(await Deno.readFile(dir.at(levelsPath(name))))!;
    for (let offset = 0, timeMs = startMs; offset < records.length; offset += RECORD_BYTES, timeMs += 100) {
      if (timeMs < NOON + 2500 || timeMs >= NOON + 10_500) continue;
      covered.add(timeMs);
      assert.ok(Math.abs(peakDb(recordPeak(records, offset)) - dbAt(timeMs)) <= 0.5, `${name} at ${timeMs}`);
    }
  }
  assert.equal(covered.size, 80);
});

testWith(
  ["ffmpeg"],
  "when the clock goes back, both passes are kept whole and nothing is overwritten",
  async () => {
    using dir = scratch();
    const bench = rig(specFor([dir.path]));
    for (const level of [1111, 2222]) {
      bench.track.open(NOON, false);
      bench.play(stereo(24 * 1152, () => level));
    }
    await bench.close();
    assert.deepEqual(recordingsIn(dir.path), ["20150101120000.wav", "20150101120000_2.wav"]);
    for (const [index, name] of recordingsIn(dir.path).entries()) {
      assert.deepEqual(await decodeWithFfmpeg(dir.at(name)), stereo(24 * 1152, () => 1111 * (index + 1)));
    }
  },
);

testWith(
  ["ffmpeg"],
  "a stream's burst after a reconnect fills the outage, and what it repeats is left out",
  async () => {
    using archive = await scratchChannel();
    const bench = rig(specFor([archive.at("rec")]));
    const input = stereo(4 * 48000, (index) => index % 30011);
    bench.track.open(NOON, true);
    bench.play(input.subarray(0, 2 * 115_200));
    bench.track.open(NOON + 1000, true);
    bench.play(input.subarray(2 * 48000));
    await bench.close();
    assert.deepEqual(recordingsIn(archive.at("rec")), ["20150101120000.wav", "20150101120002.wav"]);
    assert.equal(worstDifference(await decodeWithFfmpeg((await archive.cut(0, 4000)).path), input), 0);
  },
);

Deno.test("a stream that reconnects after the clock went back is not taken for a repeat", async () => {
  using archive = await scratchChannel();
  const bench = rig(specFor([archive.at("rec")]));
  for (const startMs of [NOON + HOUR_MS, NOON]) {
    bench.track.open(startMs, true);
    bench.play(stereo(50 * 1152, () => 1));
    bench.clock.step(-HOUR_MS);
  }
  await bench.close();
  assert.deepEqual(await archive.spans(0, 2 * HOUR_MS), [[0, 1200], [HOUR_MS, HOUR_MS + 1200]]);
});

Deno.test("a folder keeps naming files in the zone that it was begun in", async () => {
  using dir = scratch();
  for (const [timeZone, startMs] of [["Asia/Tokyo", NOON], ["Europe/London", NOON + 6000]] as const) {
    const bench = rig(specFor([dir.path], {}, { calendar: { timeZone, dayStartMs: 22 * HOUR_MS } }));
    bench.track.open(startMs, false);
    bench.play(stereo(4800, () => 0));
    await bench.close();
  }
  assert.deepEqual(recordingsIn(dir.path), ["20141231450000.wav", "20141231450006.wav"]);
});

const NIGHTS = [
  ["back", "2026-10-24T23:30:00Z", [
    "20261024253000",
    "20261024260000",
    "20261024260000+0100",
    "20261024270000",
  ]],
  ["forward", "2026-03-28T23:30:00Z", [
    "20260328243000",
    "20260328250000",
    "20260328270000",
    "20260328280000",
  ]],
] as const;

for (const [direction, start, stems] of NIGHTS) {
  testWith(["sha256sum"], `the night the clocks go ${direction} is stored whole, with no gap`, async () => {
    using dir = scratch();
    const calendar = { timeZone: "Europe/Berlin", dayStartMs: 5 * HOUR_MS };
    const { writer } = rig(
      specFor([dir.at("rec")], { encoder: "libmp3lame" }, { calendar, fileLengthMs: HOUR_MS }),
    );
    const frame = silentFrame({ codec: "mp3", sampleRate: 48000, channels: 1, bitrate: 32 });
    const nineMinutes = {
      run: Symbol(),
      gridRate: 48000,
      bytes: concatBytes(Array(22_500).fill(frame)),
      levels: new Uint8Array(0),
    };
    const night = { fromMs: Date.parse(start), toMs: Date.parse(start) + 3 * HOUR_MS };
    for (let count = 0; count < 20; count++) {
      const firstFrame = frameAtOrAfter(night.fromMs + count * 9 * MINUTE_MS, 48000);
      writer.add({ ...nineMinutes, firstFrame, endFrame: firstFrame + 22_500, isLast: count === 19 });
    }
    // Closing waits only a few seconds for the disk.
    await until("the night to be written", () => writer.status.framesWritten === 20 * 22_500);
    await writer.close();

    assert.deepEqual(await checkedBySha256sum(dir.at("rec")), stems.map((stem) => `${stem}.mp3`).sort());
    const station = await stationIn(
      dir.path,
      `timezone = "Europe/Berlin"\n[channels.ch1]\nfolders = ["rec"]`,
    );
    const { spans, gaps } = await findCoverage(station.channel("ch1").catalog, night);
    assert.deepEqual({ spans, gaps }, { spans: [night], gaps: [] });
  });
}

Deno.test("a burst after a restart does not cover what the last process stored", async () => {
  using archive = await scratchChannel();
  const spec = { ...specFor([archive.at("rec")]), source: { url: "http://studio/air" } };
  for (const startMs of [NOON, NOON + 1000]) {
    const bench = rig(spec);
    await findStoredEnd(spec, bench.track, NOON + 3000);
    bench.track.open(startMs, true);
    bench.play(stereo(100 * 1152, () => 1));
    await bench.close();
  }
  assert.deepEqual(recordingsIn(archive.at("rec")), ["20150101120000.wav", "20150101120002.wav"]);
  assert.deepEqual(await archive.spans(0, 3400), [[0, 3400]]);
});

Deno.test("a burst after a restart is kept if the last process's clock was ahead of this one's", async () => {
  using archive = await scratchChannel();
  const spec = { ...specFor([archive.at("rec")]), source: { url: "http://studio/air" } };
  for (const startMs of [NOON + 1000, NOON]) {
    const bench = rig(spec);
    await findStoredEnd(spec, bench.track, NOON + 2000);
    bench.track.open(startMs, true);
    bench.play(stereo(150 * 1152, () => 1));
    await bench.close();
  }
  assert.deepEqual(await archive.spans(0, 4600), [[0, 4600]]);
});
