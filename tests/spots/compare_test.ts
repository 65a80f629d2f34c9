import assert from "node:assert/strict";
import { Comparison } from "../../src/spots/compare/comparison.ts";
import { NOON } from "../support/archive.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { chain, filtered, mix, music, OFF_AIR, part, RATE, save, speech } from "./sounds.ts";

const TOML = `timezone = "UTC"
[channels.air]
folders = ["air"]
compare_with = "studio"
[channels.studio]
folders = ["studio"]
`;

const programme = (seed: number, seconds: number) => mix(speech(seed, seconds), music(seed, seconds));
const silence = (seconds: number) => new Float32Array(seconds * RATE);

async function writeChannels(folder: string, studio: Float32Array, air: Float32Array) {
  for (const id of ["air", "studio"]) await Deno.mkdir(`${folder}/${id}`);
  await save(`${folder}/studio/20150101120000.wav`, studio);
  await save(`${folder}/air/20150101120000.mp3`, air, OFF_AIR);
}

testWith(
  ["ffmpeg"],
  "processing, silence, a tone and a delay that grows are all the same programme",
  async () => {
    using dir = scratch();
    const hiss = silence(25).map((_, at) => 0.0002 * Math.sin(at * at));
    const tone = silence(25).map((_, at) => 0.2 * Math.sin(at * 0.4));
    const [first, last] = [programme(1, 20), programme(2, 30)];
    const slowed = await filtered(last, "atempo=0.96");
    await writeChannels(
      dir.path,
      chain(first, silence(25), tone, last, programme(3, 60)),
      chain(programme(4, 5), silence(50.5), first, hiss, tone, slowed),
    );
    const clock = new SimulatedClock(NOON + 62_000);
    const station = await stationIn(dir.path, TOML, clock);
    const [air, studio] = ["air", "studio"].map((id) => ({ channel: station.channel(id), thresholdDb: -50 }));
    const comparison = new Comparison(air, studio);
    const delays = [];
    while (clock.nowMs() < NOON + 156_000) {
      await comparison.advance();
      delays.push(comparison.delayMs);
      await clock.advance(2000);
    }
    assert.deepEqual([comparison.state, comparison.difference], ["same", undefined]);
    assert(Math.abs(delays[5]! - 55_500) < 40 && delays.at(-1)! > 56_300, `${delays}`);
  },
);

testWith(["ffmpeg"], "other audio on air raises an alarm within 30 s, and its span is kept", async () => {
  using dir = scratch();
  const studio = programme(1, 90);
  await writeChannels(
    dir.path,
    studio,
    chain(silence(7), part(studio, 0, 23), programme(2, 35), part(studio, 58)),
  );
  const clock = new SimulatedClock(NOON + 10_000);
  await using server = await serverIn(dir.path, TOML, clock);
  const get = async (path: string) => await (await fetch(`${server.url}/api/${path}`)).json();
  const runTo = async (seconds: number, state: string) => {
    await clock.advance(NOON + seconds * 1000 - clock.nowMs());
    return await until(`${state} at ${seconds} s`, async () => {
      await clock.advance(20);
      const comparison = await get("channels/air/comparison?from=2015-01-01");
      return comparison.state === state && comparison;
    });
  };
  const alarms = async () => JSON.stringify(await get("alarms"));
  await until("the first look", () => server.services.spots.comparisons.get("air")!.delayMs === undefined);
  assert(Math.abs((await runTo(24, "same")).delay_ms - 7000) < 40);
  assert.doesNotMatch(await alarms(), /wrong-audio/);
  await runTo(52, "different");
  assert.match(await alarms(), /wrong-audio.*air does not carry the audio of studio/);
  const { differences: [span, ...more] } = await runTo(80, "same");
  assert.doesNotMatch(await alarms(), /wrong-audio/);
  const [from, to] = [span.from, span.to].map((time) => Math.round((Date.parse(time) - NOON) / 1000));
  assert.deepEqual([from, to, span.with, more], [30, 65, "studio", []]);
  await assert.rejects(
    stationIn(dir.path, TOML.replace('= "studio"', '= "air"')),
    /compare_with.*another channel: studio/s,
  );
});
