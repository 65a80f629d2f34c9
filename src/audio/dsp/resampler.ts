// The render path's resampler. Output sample n lies exactly at input n × from ÷ to, so any range can be made alone.
import { type Planes, type SampleRange, silentPlanes, type Stage, UNCHANGED, viewPlanes } from "./planes.ts";
import { filterPlanes, halfTaps } from "./sinc_filter.ts";

// Together these are flat to 87% of the lower Nyquist frequency (19.2 kHz on a CD) and 96 dB down from it on.
const HALF_TAPS = 48;
const CUTOFF = 0.935;
const KAISER_BETA = 9.6;
/** Rates with no large common divisor interpolate between as many phases as fit in this many coefficients. */
const MAX_COEFFICIENTS = 1 << 20;
/** Output is made in pieces of this many samples, because WebAssembly memory never shrinks. */
const PIECE_SAMPLES = 4096;

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** Changes the sample rate of one or two channels. Between equal rates it does nothing. */
export function resampler(fromRate: number, toRate: number): Stage {
  if (fromRate === toRate) return UNCHANGED;
  const divisor = greatestDivisor(fromRate, toRate);
  const [down, up] = [fromRate / divisor, toRate / divisor];
  const narrowing = Math.min(1, up / down);
  const half = halfTaps(HALF_TAPS / narrowing);
  const phases = Math.min(up, Math.ceil(MAX_COEFFICIENTS / (2 * half)));
  const filter = { half, phases, cutoff: CUTOFF * narrowing, kaiserBeta: KAISER_BETA };
  const inputAt = (sample: number): number => Math.floor(sample * down / up);
  const needs = ({ from, to }: SampleRange): SampleRange => ({
    from: inputAt(from) - half + 1,
    to: inputAt(to - 1) + half + 1,
  });
  return {
    needs,
    apply(input: Planes, range: SampleRange): Planes {
      const output = silentPlanes(input.length, range);
      const inputFrom = needs(range).from;
      for (let from = range.from; from < range.to; from += PIECE_SAMPLES) {
        const to = Math.min(range.to, from + PIECE_SAMPLES);
        const needed = needs({ from, to });
        filterPlanes(
          filter,
          viewPlanes(input, needed.from - inputFrom, needed.to - inputFrom),
          { offset: from * down - inputAt(from) * up, step: down, unit: up },
          viewPlanes(output, from - range.from, to - range.from),
        );
      }
      return output;
    },
  };
}
