// A polyphase resampler: a sinc under a Kaiser window. Output sample n lies exactly at input n × from ÷ to.
import { type Planes, type SampleRange, silentPlanes, type Stage, UNCHANGED } from "./planes.ts";

// Together these are flat to 87% of the lower Nyquist frequency (19.2 kHz on a CD) and 96 dB down from it on.
const HALF_TAPS = 48;
const CUTOFF = 0.935;
const KAISER_BETA = 9.6;
/** Rates with no large common divisor take the nearest of as many phases as fit in this many coefficients. */
const MAX_COEFFICIENTS = 1 << 20;
const MAX_KEPT_TABLES = 8;

const tables = new Map<string, Float32Array>();

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

function tableOf(phases: number, half: number, cutoff: number): Float32Array {
  const key = `${phases} ${half} ${cutoff}`;
  if (!tables.has(key)) {
    if (tables.size >= MAX_KEPT_TABLES) tables.clear();
    const scale = cutoff / besselI0(KAISER_BETA);
    const coefficient = (_: unknown, index: number): number => {
      const distance = index % (2 * half) - (half - 1) - Math.floor(index / (2 * half)) / phases;
      const angle = Math.PI * cutoff * distance;
      const window = besselI0(KAISER_BETA * Math.sqrt(1 - (distance / half) ** 2));
      return scale * window * (angle === 0 ? 1 : Math.sin(angle) / angle);
    };
    tables.set(key, Float32Array.from({ length: (phases + 1) * 2 * half }, coefficient));
  }
  return tables.get(key)!;
}

/** Changes the sample rate of one or two channels. Between equal rates it does nothing. */
export function resampler(fromRate: number, toRate: number): Stage {
  if (fromRate === toRate) return UNCHANGED;
  const divisor = greatestDivisor(fromRate, toRate);
  const [down, up] = [fromRate / divisor, toRate / divisor];
  const narrowing = Math.min(1, up / down);
  const half = Math.ceil(HALF_TAPS / narrowing);
  const phases = Math.min(up, Math.ceil(MAX_COEFFICIENTS / (2 * half)));
  return {
    needs: ({ from, to }) => ({
      from: Math.floor(from * down / up) - half + 1,
      to: Math.floor((to - 1) * down / up) + half + 1,
    }),
    apply(input: Planes, range: SampleRange): Planes {
      const table = tableOf(phases, half, CUTOFF * narrowing);
      const output = silentPlanes(input.length, range);
      // Both channels go in one pass, so that each coefficient is fetched once. Mono is simply worked out twice.
      const [left, right = left] = input;
      const [leftOut, rightOut = leftOut] = output;
      const taps = 2 * half;
      let at = 0, remainder = range.from * down - Math.floor(range.from * down / up) * up;
      for (let i = 0; i < leftOut.length; i++) {
        const row = Math.round(remainder * phases / up) * taps | 0;
        let leftSum = 0, rightSum = 0;
        for (let tap = 0; tap < taps; tap += 2) {
          const a = table[row + tap], b = table[row + tap + 1];
          leftSum += left[at + tap] * a + left[at + tap + 1] * b;
          rightSum += right[at + tap] * a + right[at + tap + 1] * b;
        }
        leftOut[i] = leftSum;
        rightOut[i] = rightSum;
        remainder += down;
        at += remainder / up | 0;
        remainder %= up;
      }
      return output;
    },
  };
}
