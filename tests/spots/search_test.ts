import assert from "node:assert/strict";
import { sweepPrints } from "../../src/analysis/prints/cache.ts";
import { outcomeOfAiring } from "../../src/asrun/reconcile.ts";
import { FFT_SIZE, hannWindow, powerSpectrum } from "../../src/audio/dsp/power_spectrum.ts";
import type { SpotFindings } from "../../src/spots/findings.ts";
import { SpotLibrary } from "../../src/spots/library.ts";
import { findSpots, type SearchOptions } from "../../src/spots/search.ts";
import type { Spot } from "../../src/spots/spot.ts";
import { openDatabase } from "../../src/state/database.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { NOON, ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { splitFrames, writeOwn } from "../support/audio.ts";
import { zeroPart } from "../support/damage.ts";
import { stationIn } from "../support/server.ts";
import { testWith } from "../support/tools.ts";
import * as sounds from "./sounds.ts";

const { chain, DECOY, filtered, FRIDAY, GARAGE, mix, MONDAY, OFF_AIR, part, save, speech, spotOf } = sounds;
const [monday, friday, garage] = [
  spotOf("monday", MONDAY),
  spotOf("friday", FRIDAY),
  spotOf("garage", GARAGE),
];

/** Bare frames, as the recorder makes them. */
const GRID = "-ar 48000 -b:a 128k -reservoir 0 -write_xing 0 -id3v2_version 0".split(" ");

function search(channel: Channel, spots: Spot[], from: number, to: number, options?: SearchOptions) {
  channel.catalog.invalidate();
  return findSpots(channel, spots, { fromMs: NOON + from * 1000, toMs: NOON + to * 1000 }, options);
}

/** Checks names and verdicts exactly, and starts to 50 ms. */
function assertAirings({ airings }: Pick<SpotFindings, "airings">, expected: [number, string, string][]) {
  assert.deepEqual(
    airings.map(({ fromMs, spot, also, verdict }, index) => {
      const [seconds, wanted] = [(fromMs - NOON) / 1000, expected[index]?.[0]];
      return [Math.abs(seconds - wanted) <= 0.05 ? wanted : seconds, [spot, ...also].join(), verdict];
    }),
    expected,
  );
}

function cacheFiles({ cacheDir }: Channel) {
  return [...Deno.readDirSync(`${cacheDir}/prints-1`)].map(({ name }) => `${cacheDir}/prints-1/${name}`);
}

Deno.test("the fast transform agrees with the textbook's sum", () => {
  const [samples, window, power] = [speech(1, 1), hannWindow(941), new Float32Array(400)];
  powerSpectrum(samples, 700, window, power);
  for (let bin = 1; bin < power.length; bin++) {
    const [re, im] = [Math.cos, Math.sin].map((wave) =>
      window.reduce(
        (sum, weight, at) => sum + weight * samples[700 + at] * wave(2 * Math.PI * bin * at / FFT_SIZE),
        0,
      )
    );
    assert(Math.abs(power[bin] / (4 * (re * re + im * im)) - 1) < 1e-4, `bin ${bin}`);
  }
});

testWith(
  ["ffmpeg"],
  "each airing gets its cut, verdict and speed, and the same music is no match",
  async () => {
    using archive = await scratchChannel();
    const [higher, slower] = await Promise.all([
      filtered(MONDAY, `asetrate=${sounds.RATE * 1.04},aresample=${sounds.RATE}`),
      filtered(FRIDAY, "atempo=0.96"),
    ]);
    const slot = (samples: Float32Array, seed: number) => part(chain(samples, speech(seed, 12)), 0, 12);
    const slots = [
      MONDAY,
      FRIDAY,
      DECOY,
      higher,
      slower,
      mix(speech(8, 10), FRIDAY, 0.6),
      part(MONDAY, 0, 5),
      GARAGE,
    ];
    await save(
      archive.named(0),
      chain(speech(9, 3), ...slots.map((each, at) => slot(each, 20 + at))),
      OFF_AIR,
    );

    const found = await search(archive.channel, [monday, friday, garage], 0, 120);
    assertAirings(found, [
      [3, "monday", "complete"],
      [15, "friday", "complete"],
      [39, "monday", "complete"],
      [51, "friday", "complete"],
      [63, "friday", "talked-over"],
      [75, "monday,friday", "cut-short"],
      [87, "garage", "complete"],
    ]);
    assert.deepEqual(found.airings.map(({ speed }) => speed.toFixed(2)), [
      "1.00",
      "1.00",
      "1.04",
      "0.96",
      "1.00",
      "1.00",
      "1.00",
    ]);
    const cut = found.airings[5];
    assert.deepEqual([cut.part!.fromMs, Math.round(cut.part!.toMs / 500), cut.isRestUnsearched], [
      0,
      10,
      false,
    ]);
    assert.deepEqual(
      found.unsearched.map((
        { fromMs, toMs, reason },
      ) => [Math.round((fromMs - NOON) / 1000), toMs - NOON, reason]),
      [
        [99, 120_000, "not-recorded"],
      ],
    );

    // Alone, one cut takes the other for its own start. A saved cut prevents that, and a saved copy changes nothing.
    assertAirings(await search(archive.channel, [monday], 10, 20), [[15, "monday", "cut-short"]]);
    const database = openDatabase(archive.at("state"));
    const library = new SpotLibrary(database);
    for (const spot of [friday, garage, spotOf("copy", MONDAY)]) library.add(spot, NOON);
    const alone = await search(archive.channel, [monday], 0, 20, { library });
    database.close();
    assertAirings(alone, [[3, "monday", "complete"]]);
    assertAirings({ airings: alone.otherCuts }, [[15, "friday", "complete"]]);
  },
);

testWith(
  ["ffmpeg"],
  "an airing across a join is one airing, and one that runs into a gap says so",
  async () => {
    using archive = await scratchChannel();
    const audio = chain(speech(9, 4), MONDAY, speech(10, 4));
    // Another program's files, encoded apart with no tag to trim by, and named to the second.
    await save(archive.named(0), part(audio, 0, 8.5), [...OFF_AIR, "-write_xing", "0"]);
    await save(archive.named(8), part(audio, 8.5), [...OFF_AIR, "-write_xing", "0"]);
    await save(archive.named(30, "wav"), part(audio, 0, 7));
    await save(archive.named(37, "wav"), part(audio, 7), ["-ar", "96000", "-ac", "2"]);
    const frames = splitFrames(await Deno.readFile(await save(archive.at("own.mp3"), audio, GRID)));
    await writeOwn(archive.named(60), NOON + 60_000, frames.slice(0, 250));
    await writeOwn(archive.named(66), NOON + 66_000, frames.slice(250));
    await writeOwn(archive.named(90), NOON + 90_000, frames.slice(0, 375));
    await writeOwn(archive.named(120), NOON + 120_000, frames.slice(0, 300));
    await writeOwn(archive.named(129), NOON + 129_000, frames.slice(375));

    const found = await search(archive.channel, [monday], 0, 150);
    assertAirings(found, [
      [4.025, "monday", "complete"],
      [34, "monday", "complete"],
      [64.023, "monday", "complete"],
      [94.023, "monday", "cut-short"],
      [124.023, "monday", "talked-over"],
    ]);
    assert.deepEqual(found.airings.slice(3).map(outcomeOfAiring), ["not-searched", "not-searched"]);
    // The search goes half a day at a time. An airing at the edge of two halves is found once.
    for (const edge of [33.99, 34, 34.01, 40]) {
      assert.equal((await search(archive.channel, [monday], edge - 43_200, 50)).airings.length, 2);
    }
  },
);

testWith(
  ["ffmpeg"],
  "prints follow a recording that grows, is replaced or goes, and damage only costs time",
  async () => {
    using archive = await scratchChannel();
    const { channel } = archive;
    const bare = [...OFF_AIR, "-write_xing", "0"];
    const whole = await Deno.readFile(
      await save(archive.at("a.mp3"), chain(speech(9, 30), GARAGE, GARAGE), bare),
    );
    await Deno.writeFile(archive.named(0), whole.subarray(0, 33 * 8000));
    assertAirings(await search(channel, [garage], 0, 60), [[30.025, "garage", "cut-short"]]);
    await Deno.writeFile(archive.named(0), whole.subarray(33 * 8000), { append: true });
    const both: [number, string, string][] = [[30.025, "garage", "complete"], [36.025, "garage", "complete"]];
    assertAirings(await search(channel, [garage], 0, 60), both);

    const [cached] = cacheFiles(channel);
    const { ino } = Deno.statSync(cached);
    assertAirings(await search(channel, [garage], 0, 60), both);
    assert.equal(Deno.statSync(cached).ino, ino, "the cache was made again");
    await Deno.writeFile(cached, Deno.readFileSync(cached).fill(0, 1000));
    assertAirings(await search(channel, [garage], 0, 60), both);

    await save(archive.named(0), chain(speech(9, 2), GARAGE, speech(10, 40)), bare);
    assertAirings(await search(channel, [garage], 0, 60), [[2.025, "garage", "complete"]]);

    await sweepPrints(channel);
    assert.equal(cacheFiles(channel).length, 1);
    await Deno.remove(archive.named(0));
    channel.catalog.invalidate();
    await sweepPrints(channel);
    assert.deepEqual(cacheFiles(channel), []);
  },
);

testWith(["ffmpeg"], "a search that is cancelled stops, and keeps the prints it has made", async () => {
  using archive = await scratchChannel();
  await save(archive.named(0, "wav"), chain(speech(9, 150), GARAGE));
  const cancel = new AbortController();
  const options = { signal: cancel.signal, onProgress: () => cancel.abort(new Error("Cancelled")) };
  await assert.rejects(search(archive.channel, [garage], 0, 156, options), /Cancelled/);
  const shares: number[] = [];
  const found = await search(archive.channel, [garage], 0, 156, {
    onProgress: (share) => shares.push(share),
  });
  assertAirings(found, [[150, "garage", "complete"]]);
  assert(shares[0] > 0.3 && shares.at(-1) === 1, `${shares}`);
});

testWith(
  ["ffmpeg"],
  "rot inside a recording is reported as not searched, and again from the cache",
  async () => {
    using archive = await scratchChannel();
    const audio = await Deno.readFile(await save(archive.at("own.mp3"), chain(GARAGE, speech(9, 100)), GRID));
    await writeOwn(archive.named(0), NOON, splitFrames(audio));
    await zeroPart(archive.named(0));
    for (const channel of [archive.channel, (await stationIn(archive.path, ONE_CHANNEL)).channel("ch1")]) {
      const { airings, unsearched } = await search(channel, [garage], 0, 100);
      const holes = unsearched.map((
        { fromMs, toMs, reason },
      ) => [Math.round((fromMs - NOON) / 1000), Math.round((toMs - NOON) / 1000), reason]);
      assert.deepEqual([airings.length, holes], [1, [[53, 55, "damaged"]]]);
    }
  },
);
