import assert from "node:assert/strict";
import { Pacer } from "../../src/record/pacing/pacer.ts";
import { LOCAL } from "../../src/record/pacing/timing.ts";
import { Varispeed } from "../../src/record/pacing/varispeed.ts";
import { Track } from "../../src/record/track.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { specFor, stereo } from "./support/rig.ts";

function sine(hz: number, sampleRate: number, count: number, from = 0) {
  return stereo(count, (index) => 30000 * Math.sin(2 * Math.PI * hz * (from + index) / sampleRate));
}

function through(varispeed: Varispeed, input: Int16Array, stretchAt: (chunk: number) => number) {
  const output: number[] = [];
  for (let chunk = 0, at = 0; at < input.length; chunk++) {
    const size = 2 * [480, 7, 1152, 1][chunk % 4];
    output.push(...varispeed.process(input.subarray(at, at += size), stretchAt(chunk)));
  }
  return Int16Array.from([...output, ...varispeed.flush()]);
}

/** The difference, in dB under the test signal, leaving out the ends. */
function differenceDb(actual: Int16Array, expected: Int16Array) {
  let energy = 0;
  for (let at = 400; at < actual.length - 400; at++) energy += (actual[at] - expected[at]) ** 2;
  return 10 * Math.log10(energy / actual.length / (30000 ** 2 / 2));
}

/** The most that a sample of the left side strays from what the two before it foretell for a sine. */
function worstClick(samples: Int16Array, hz: number, sampleRate: number) {
  const factor = 2 * Math.cos(2 * Math.PI * hz / sampleRate);
  let worst = 0;
  for (let at = 8000; at < samples.length - 8000; at += 2) {
    worst = Math.max(worst, Math.abs(samples[at] - factor * samples[at - 2] + samples[at - 4]));
  }
  return worst;
}

Deno.test("with nothing to correct, samples pass through bit for bit", () => {
  const input = sine(997, 48000, 10_000);
  assert.deepEqual(through(new Varispeed(48000, 48000), input, () => 1), input);
});

Deno.test("stretching and rate conversion keep a tone in place, with errors 80 dB down", () => {
  const cases = [[48000, 48000, 1.0015], [48000, 48000, 0.9995], [44100, 48000, 1], [22050, 32000, 1], [
    96000,
    44100,
    1,
  ]];
  for (const [from, to, stretch] of cases) {
    for (const hz of [100, 0.37 * Math.min(from, to)]) {
      const output = through(new Varispeed(from, to), sine(hz, from, from / 2), () => stretch);
      assert.ok(Math.abs(output.length / 2 - to / 2 * stretch) <= 1);
      const errorDb = differenceDb(output, sine(hz, to * stretch, output.length / 2));
      assert.ok(errorDb < -80, `${hz} Hz from ${from} to ${to}: ${errorDb} dB`);
    }
  }
});

Deno.test("what the lower rate cannot hold is filtered out", () => {
  const output = through(new Varispeed(48000, 32000), sine(17_000, 48000, 24000), () => 1);
  assert.ok(differenceDb(output, new Int16Array(output.length)) < -80);
});

Deno.test("a correction starts and stops with no click, and the samples are then untouched again", () => {
  const input = sine(1000, 48000, 96000);
  const output = through(
    new Varispeed(48000, 48000),
    input,
    (chunk) => chunk > 20 && chunk < 43 ? 1.0003 : 1,
  );
  assert.ok(worstClick(output, 1000, 48000) < 5);
  assert.deepEqual(output.subarray(-4000), input.subarray(-4000));
});

Deno.test("three minutes of a tone from a card 500 ppm slow are stored to the clock, with no click", () => {
  const clock = new SimulatedClock("2026-03-01T00:00:00Z");
  const parts: Uint8Array[] = [];
  const spec = specFor([], { sampleRate: 32000 });
  const track = new Track(() => spec, undefined, clock, (block) => parts.push(block.bytes));
  const pacer = new Pacer(LOCAL, track, clock, assert.fail);
  const samples = sine(1000, 32000, 3200);
  for (let count = 0; count < 1800; count++) {
    clock.advance(100 / 0.9995);
    pacer.push({ samples, sampleRate: 32000 });
    pacer.tick();
  }
  // Left alone, it would be 90 ms behind.
  assert.ok(Math.abs(track.endMs - clock.nowMs()) < 5);
  pacer.end();
  assert.ok(worstClick(new Int16Array(parts[0].slice().buffer), 1000, 32000) < 8);
});
