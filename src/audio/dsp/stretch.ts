// A change of speed that keeps the pitch, by WSOLA: short grains of the input are laid end to end, each taken from
// where it best goes on from the one before. As each choice rests on the last, a seek would have to start from the
// top. So the first grain of every phrase is pinned to its exact place, and the others are leaned to meet the next pin.
import { mixInto } from "./mix.ts";
import { freeArrays, type Planes, type SampleRange, silentPlanes, type Stage, viewPlanes } from "./planes.ts";

const GRAIN_SECONDS = 0.02;
const FADE_SECONDS = 0.01;
/** A grain may move this far either way, which spans a period of the lowest voice. */
const SEARCH_SECONDS = 0.008;
const PHRASE_GRAINS = 100;
/** The first search goes in steps as at this rate, and a second one looks between them. */
const COARSE_RATE = 12_000;
/** Of matches about as good, this prefers the nearest, which leaves little to lean. */
const DISTANCE_PENALTY = 0.1;

interface Sizes {
  readonly grain: number;
  readonly fade: number;
  readonly search: number;
  readonly stride: number;
}

function likeness(guide: Float32Array, a: number, b: number, length: number, stride: number): number {
  let product = 0, energy = 1e-12;
  for (let i = 0; i < length; i += stride) {
    product += guide[a + i] * guide[b + i];
    energy += guide[b + i] * guide[b + i];
  }
  return product / Math.sqrt(energy);
}

/** The place near `nominal` that is led up to most as `natural` is. */
function bestStart(guide: Float32Array, natural: number, nominal: number, sizes: Sizes): number {
  const { fade, search, stride } = sizes;
  const scan = (centre: number, reach: number, step: number): number => {
    let [best, bestScore] = [centre, 0];
    for (let at = centre - reach; at <= centre + reach; at += step) {
      const score = likeness(guide, natural - fade, at - fade, fade, step) *
        (1 - DISTANCE_PENALTY * Math.abs(at - nominal) / search);
      if (score > bestScore) [best, bestScore] = [at, score];
    }
    return best;
  };
  return scan(scan(nominal, search, stride), stride, 1);
}

/** Where in the guide each grain of a phrase starts, and last of all where the next phrase does. */
function placeGrains(guide: Float32Array, from: number, to: number, sizes: Sizes): number[] {
  const starts = [from];
  for (let index = 1; index <= PHRASE_GRAINS; index++) {
    const nominal = Math.round(from + (to - from) * index / PHRASE_GRAINS);
    starts.push(bestStart(guide, starts[index - 1] + sizes.grain, nominal, sizes));
  }
  const miss = starts[PHRASE_GRAINS] - to;
  return starts.map((start, index) => start - Math.round(miss * index / PHRASE_GRAINS));
}

function layGrains(
  input: Float32Array,
  starts: number[],
  output: Float32Array,
  { grain, fade }: Sizes,
): void {
  for (let index = 0; index < PHRASE_GRAINS; index++) {
    output.set(input.subarray(starts[index], starts[index] + grain), index * grain);
    const [at, next] = [(index + 1) * grain - fade, starts[index + 1] - fade];
    // The two shares sum to one, so no sample comes out above the input's peak.
    for (let i = 0; i < fade; i++) output[at + i] += (input[next + i] - output[at + i]) * (i + 0.5) / fade;
  }
}

/** Plays `speed` times as fast. Output sample n is within a few milliseconds of input n × `speed`. */
export function stretch(speed: number, sampleRate: number): Stage {
  const [grain, fade, search] = [GRAIN_SECONDS, FADE_SECONDS, SEARCH_SECONDS]
    .map((seconds) => Math.round(seconds * sampleRate));
  const sizes = { grain, fade, search, stride: Math.ceil(sampleRate / COARSE_RATE) };
  const phrase = grain * PHRASE_GRAINS;
  const margin = grain + 2 * (search + sizes.stride);
  const pinOf = (index: number): number => Math.round(index * phrase * speed);
  return {
    needs: ({ from, to }) => ({
      from: pinOf(Math.floor(from / phrase)) - margin,
      to: pinOf(Math.ceil(to / phrase)) + margin,
    }),
    apply(input: Planes, { from, to }: SampleRange): Planes {
      const [first, end] = [Math.floor(from / phrase), Math.ceil(to / phrase)];
      const guide = new Float32Array(input[0].length);
      mixInto(input, [guide]);
      const output = silentPlanes(input.length, { from: first * phrase, to: end * phrase });
      const origin = pinOf(first) - margin;
      for (let index = first; index < end; index++) {
        const starts = placeGrains(guide, pinOf(index) - origin, pinOf(index + 1) - origin, sizes);
        for (const [channel, plane] of viewPlanes(output, (index - first) * phrase).entries()) {
          layGrains(input[channel], starts, plane, sizes);
        }
      }
      freeArrays([...input, guide]);
      return viewPlanes(output, from - first * phrase, to - first * phrase);
    },
  };
}
