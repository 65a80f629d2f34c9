// Resampling by a ratio that may change at any moment: a Kaiser-windowed sinc, interpolated between its phases.

/** Taps on each side. With this window the response is flat to 0.41 of the rate, and images are 85 dB down. */
const HALF_TAPS = 16;
const KAISER_BETA = 8.6;
const PHASES = 256;
/** After a correction the phase is brought back to a whole sample by this much a sample. */
const GLIDE = 2e-5;

function bessel0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) sum += term *= (x / 2 / k) ** 2;
  return sum;
}

const kernels = new Map<number, Float32Array>();

/** A row of `2 × half` taps for each phase. `cutoff` is a share of the input's Nyquist frequency. */
function kernelFor(cutoff: number, half: number): Float32Array {
  let kernel = kernels.get(cutoff);
  if (kernel) return kernel;
  const scale = cutoff / bessel0(KAISER_BETA);
  kernel = new Float32Array((PHASES + 1) * 2 * half).map((_, index) => {
    const x = index % (2 * half) - (half - 1) - Math.floor(index / (2 * half)) / PHASES;
    const angle = Math.PI * x * cutoff;
    return scale * (x === 0 ? 1 : Math.sin(angle) / angle) *
      bessel0(KAISER_BETA * Math.sqrt(1 - (x / half) ** 2));
  });
  kernels.set(cutoff, kernel);
  return kernel;
}

/** Converts a stereo stream's rate and stretches it. While there is nothing to change it hands samples through. */
export class Varispeed {
  readonly fromRate: number;
  readonly #ratio: number;
  readonly #cutoff: number;
  readonly #half: number;
  /** Input that is still needed: `#half` samples before `#position`, and all after it. */
  #kept: Int16Array;
  #position: number;

  constructor(fromRate: number, toRate: number) {
    this.fromRate = fromRate;
    this.#ratio = fromRate / toRate;
    this.#cutoff = fromRate > toRate ? 0.92 / this.#ratio : 1;
    this.#position = this.#half = fromRate > toRate ? Math.ceil(2 * HALF_TAPS * this.#ratio) : HALF_TAPS;
    this.#kept = new Int16Array(2 * this.#half);
  }

  /** The output that `input` completes, with no delay in time. It may be `input` itself. */
  process(input: Int16Array, stretch: number): Int16Array {
    const step = this.#ratio / stretch;
    const isWhole = step === 1 && Number.isInteger(this.#position);
    if (isWhole && this.#position * 2 === this.#kept.length && input.length >= this.#kept.length) {
      this.#kept.set(input.subarray(-this.#kept.length));
      return input;
    }
    const samples = new Int16Array(this.#kept.length + input.length);
    samples.set(this.#kept);
    samples.set(input, this.#kept.length);
    const output = isWhole ? samples.subarray(this.#position * 2) : this.#filter(samples, step);
    if (isWhole) this.#position = samples.length / 2;
    const spent = Math.floor(this.#position) - this.#half;
    this.#kept = samples.slice(spent * 2);
    this.#position -= spent;
    return output;
  }

  /** The output for the last few samples. */
  flush(): Int16Array {
    if (this.#position * 2 >= this.#kept.length) return new Int16Array(0);
    const samples = new Int16Array(this.#kept.length + 2 * this.#half);
    samples.set(this.#kept);
    return this.#filter(samples, this.#ratio);
  }

  #filter(samples: Int16Array, step: number): Int16Array {
    const half = this.#half, taps = 2 * half;
    const kernel = kernelFor(this.#cutoff, half);
    const end = samples.length / 2 - half;
    let position = this.#position;
    const output = new Int16Array(2 * Math.max(0, Math.ceil((end - position) / (step - GLIDE)) + 1));
    let filled = 0;
    while (position < end) {
      const whole = Math.floor(position);
      const phase = (position - whole) * PHASES;
      const row = Math.floor(phase), blend = phase - row;
      let left = 0, right = 0;
      for (let k = row * taps, last = k + taps, at = 2 * (whole - half + 1); k < last; k++, at += 2) {
        const weight = kernel[k] + blend * (kernel[k + taps] - kernel[k]);
        left += weight * samples[at];
        right += weight * samples[at + 1];
      }
      output[filled++] = Math.max(-32768, Math.min(32767, Math.round(left)));
      output[filled++] = Math.max(-32768, Math.min(32767, Math.round(right)));
      position = step === 1 ? Math.max(whole, position - GLIDE) + 1 : position + step;
    }
    this.#position = position;
    return output.subarray(0, filled);
  }
}
