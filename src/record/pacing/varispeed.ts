// Resampling by a ratio that may change at any moment.
import { filterStereo, halfTaps, type SincFilter } from "../../audio/dsp/sinc_filter.ts";

/** Taps on each side. With this window the response is flat to 0.41 of the rate, and images are 85 dB down. */
const HALF_TAPS = 16;
const KAISER_BETA = 8.6;
const PHASES = 256;
/** After a correction the phase is brought back to a whole sample by at most this much a sample. */
const GLIDE = 2e-5;
const NO_SAMPLES = new Int16Array(0);

/**
 * Converts a stereo stream's rate and stretches it. While there is nothing to change it hands samples through.
 * Use or copy each output at once: the next resampling on this thread overwrites it.
 */
export class Varispeed {
  readonly fromRate: number;
  readonly #ratio: number;
  readonly #filter: SincFilter;
  /** Input that is still needed: `half` samples before `#position`, and all after it. */
  #kept: Int16Array;
  #position: number;

  constructor(fromRate: number, toRate: number) {
    this.fromRate = fromRate;
    this.#ratio = fromRate / toRate;
    const half = fromRate > toRate ? halfTaps(2 * HALF_TAPS * this.#ratio) : HALF_TAPS;
    const cutoff = fromRate > toRate ? 0.92 / this.#ratio : 1;
    this.#filter = { half, phases: PHASES, cutoff, kaiserBeta: KAISER_BETA };
    this.#position = half;
    this.#kept = new Int16Array(2 * half);
  }

  /** The output that `input` completes, with no delay in time. It may be `input` itself. */
  process(input: Int16Array, stretch: number): Int16Array {
    const step = this.#ratio / stretch;
    const isWhole = step === 1 && Number.isInteger(this.#position);
    const output = isWhole ? this.#handThrough(input) : this.#interpolate(input, step);
    const spent = Math.floor(this.#position) - this.#filter.half;
    this.#keepLast(this.#kept.length + input.length - 2 * spent, input);
    this.#position -= spent;
    return output;
  }

  /** The output for the last few samples. */
  flush(): Int16Array {
    if (this.#position * 2 >= this.#kept.length) return NO_SAMPLES;
    return this.#interpolate(new Int16Array(2 * this.#filter.half), this.#ratio);
  }

  #handThrough(input: Int16Array): Int16Array {
    const waiting = this.#kept.subarray(this.#position * 2);
    this.#position = (this.#kept.length + input.length) / 2;
    return waiting.length === 0 ? input : joined(waiting, input);
  }

  #interpolate(input: Int16Array, step: number): Int16Array {
    const { half } = this.#filter;
    const end = (this.#kept.length + input.length) / 2 - half;
    const whole = Math.floor(this.#position), offset = this.#position - whole;
    const count = Math.ceil((end - this.#position) / step);
    if (count <= 0) return NO_SAMPLES;
    if (step === 1) {
      const glide = Math.min(offset, count * GLIDE);
      this.#position = whole + count + (offset - glide);
      step -= glide / count;
    } else this.#position += count * step;
    const head = this.#kept.subarray(2 * (whole - half + 1));
    return filterStereo(this.#filter, head, input, { offset, step, unit: 1 }, count);
  }

  /** Keeps the last `length` values of what was kept followed by `input`. */
  #keepLast(length: number, input: Int16Array): void {
    const fresh = input.subarray(Math.max(0, input.length - length));
    if (fresh.length === length && length === this.#kept.length) this.#kept.set(fresh);
    else this.#kept = joined(this.#kept.subarray(this.#kept.length - (length - fresh.length)), fresh);
  }
}

function joined(first: Int16Array, second: Int16Array): Int16Array {
  const samples = new Int16Array(first.length + second.length);
  samples.set(first);
  samples.set(second, first.length);
  return samples;
}
