import assert from "node:assert/strict";
import type { SampleRange } from "../../src/audio/dsp/planes.ts";
import { resampler } from "../../src/audio/dsp/resampler.ts";
import { filterStereo } from "../../src/audio/dsp/sinc_filter.ts";
import built from "../../src/audio/dsp/sinc_kernel.json" with { type: "json" };
import { openKernel, scalarKernel } from "../../src/audio/dsp/sinc_kernel.ts";
import { buildKernel } from "../../tools/build_wasm.ts";

const RATES = [[44100, 48000], [48000, 44100], [192_000, 8000], [8000, 48000], [48000, 44101]];

function tone(hz: number, sampleRate: number, { from, to }: SampleRange) {
  return Float32Array.from(
    { length: to - from },
    (_, i) => Math.sin(2 * Math.PI * hz * (from + i) / sampleRate),
  );
}

function resampled(tones: number[], fromRate: number, toRate: number, range: SampleRange) {
  const stage = resampler(fromRate, toRate);
  return stage.apply(tones.map((hz) => tone(hz, fromRate, stage.needs(range))), range);
}

Deno.test("the committed kernel is what its source builds (if not, run `deno task wasm`)", async () => {
  assert.equal(built.base64, await buildKernel());
});

Deno.test("each side keeps its own tone, with errors 90 dB down", () => {
  const range = { from: -100, to: 5000 };
  for (const [from, to] of RATES) {
    const tones = [100, 0.42 * Math.min(from, to)];
    for (const [side, plane] of resampled(tones, from, to, range).entries()) {
      const worst = Math.max(...tone(tones[side], to, range).map((value, i) => Math.abs(value - plane[i])));
      assert.ok(20 * Math.log10(worst) < -90, `${tones[side]} Hz from ${from} to ${to}: off by ${worst}`);
    }
  }
});

Deno.test("any range has the very samples of the whole, in mono and in stereo", () => {
  for (const [fromRate, toRate] of RATES) {
    const [whole] = resampled([997, 50], fromRate, toRate, { from: 0, to: 9000 });
    for (const [from, to] of [[0, 1], [1, 4098], [4095, 4097], [8191, 9000], [7, 7]]) {
      assert.deepEqual(resampled([997], fromRate, toRate, { from, to }), [whole.slice(from, to)]);
    }
  }
});

Deno.test("a filter gives the same samples after its table was dropped for others", () => {
  const range = { from: 0, to: 500 };
  const before = resampled([997], 44100, 48000, range);
  for (const rate of [44101, 44107, 44111]) resampled([997], 48000, rate, range);
  assert.deepEqual(resampled([997], 44100, 48000, range), before);
});

Deno.test("16-bit samples that overshoot are clipped, and do not wrap round", () => {
  const filter = { half: 16, phases: 256, cutoff: 1, kaiserBeta: 8.6 };
  // Between two equal samples of this square wave, the signal is 3 dB over full scale.
  const input = Int16Array.from({ length: 80 }, (_, at) => (at >> 2) % 2 === at % 2 ? 32767 : -32768);
  const output = filterStereo(filter, new Int16Array(0), input, { offset: 0.5, step: 1, unit: 1 }, 4);
  assert.deepEqual([...output.subarray(2, 4), ...output.subarray(6)], [32767, -32768, -32768, 32767]);
});

Deno.test("the kernel for processors without SIMD agrees with the usual one", () => {
  const [usual, scalar] = [openKernel, scalarKernel].map((open) => {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const kernel = open(memory);
    const [table, pcm, left, right, leftOut, rightOut] = [0, 1, 2, 3, 4, 5].map((area) => area * 4096);
    new Float32Array(memory.buffer, table).set(tone(700, 8000, { from: 0, to: 9 * 16 }).map((x) => x / 4));
    new Int16Array(memory.buffer, pcm).set(tone(371, 8000, { from: 0, to: 2000 }).map((x) => x * 32767));
    kernel.split(pcm, left, right, 1000);
    kernel.convolve(table, 16, 8, left, right, leftOut, rightOut, 701, 0.3, 1.37, 1);
    kernel.join(pcm, leftOut, rightOut, 701);
    return new Int16Array(memory.buffer, pcm, 2 * 701);
  });
  assert.ok(usual.some((value) => Math.abs(value) > 1000));
  assert.ok(usual.every((value, at) => Math.abs(value - scalar[at]) <= 1));
});
