import { freeArrays, type Planes, type Stage, viewPlanes } from "./planes.ts";

/** How a limiter acts. */
export interface LimiterOptions {
  /** No sample comes out above this. */
  readonly ceiling: number;
  /** How long before a peak the level starts to come down. */
  readonly attackSamples: number;
  /** How long after it the level is back. */
  readonly releaseSamples: number;
}

/** The release decays towards this much past zero, so that it ends in a known time and older audio has no say. */
const OVERSHOOT = 0.01;

/** The share by which each sample must come down. All channels move together, which keeps the stereo image. */
function cutsNeeded(input: Planes, ceiling: number): Float32Array {
  const [left, right = left] = input;
  const cuts = new Float32Array(left.length);
  for (let i = 0; i < cuts.length; i++) {
    const peak = Math.max(Math.abs(left[i]), Math.abs(right[i]));
    if (peak > ceiling) cuts[i] = 1 - ceiling / peak;
  }
  return cuts;
}

/** Replaces each value with the highest of the `width` that start there. */
function lookAhead(values: Float32Array, width: number): void {
  for (let reach = 1; reach < width;) {
    const step = Math.min(reach, width - reach);
    for (let i = 0; i + step < values.length; i++) {
      if (values[i + step] > values[i]) values[i] = values[i + step];
    }
    reach += step;
  }
}

function release(cuts: Float32Array, releaseSamples: number): void {
  const decay = (OVERSHOOT / (1 + OVERSHOOT)) ** (1 / releaseSamples);
  for (let i = 0, cut = 0; i < cuts.length; i++) {
    cuts[i] = cut = Math.max(cuts[i], (cut + OVERSHOOT) * decay - OVERSHOOT);
  }
}

/** A look-ahead limiter for one or two channels. It adds no delay, and leaves alone what is far from any peak. */
export function limiter({ ceiling, attackSamples, releaseSamples }: LimiterOptions): Stage {
  const before = attackSamples + releaseSamples;
  return {
    needs: ({ from, to }) => ({ from: from - before, to: to + attackSamples }),
    apply(input: Planes): Planes {
      const cuts = cutsNeeded(input, ceiling);
      lookAhead(cuts, attackSamples);
      release(cuts, releaseSamples);
      const end = cuts.length - attackSamples;
      for (const plane of input) {
        // Every cut in this moving mean has looked ahead as far as sample i, so the mean is deep enough for it.
        let sum = cuts.subarray(releaseSamples, before).reduce((a, b) => a + b, 0);
        for (let i = before; i < end; i++) {
          sum += cuts[i] - cuts[i - attackSamples];
          plane[i] *= 1 - sum / attackSamples;
        }
      }
      freeArrays([cuts]);
      return viewPlanes(input, before, end);
    },
  };
}
