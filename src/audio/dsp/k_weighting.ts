// The K-weighting of ITU-R BS.1770: a high shelf, then a high pass. The standard gives coefficients for 48 kHz
// only; these are the analogue filters that yield them, mapped to any rate by the bilinear transform.

const SHELF = { hz: 1681.974450955533, q: 0.7071752369554196, gainDb: 3.999843853973347 };
const SHELF_BAND_EXPONENT = 0.4996667741545416;
const HIGH_PASS = { hz: 38.13547087602444, q: 0.5003270373238773 };

function poles(
  { hz, q }: { hz: number; q: number },
  sampleRate: number,
): Record<"k" | "a0" | "a1" | "a2", number> {
  // Past half the rate the filter would be unstable, and a WAV file may claim any rate.
  const k = Math.tan(Math.PI * Math.min(0.45, hz / sampleRate));
  const a0 = 1 + k / q + k * k;
  return { k, a0, a1: 2 * (k * k - 1) / a0, a2: (1 - k / q + k * k) / a0 };
}

/** The filter for one channel. */
export class KWeighting {
  readonly #coefficients: Float64Array;
  readonly #state = new Float64Array(4);

  constructor(sampleRate: number) {
    const { k, a0, a1, a2 } = poles(SHELF, sampleRate);
    const high = 10 ** (SHELF.gainDb / 20);
    const band = high ** SHELF_BAND_EXPONENT * k / SHELF.q;
    const zeros = [high + band + k * k, 2 * (k * k - high), high - band + k * k].map((b) => b / a0);
    const pass = poles(HIGH_PASS, sampleRate);
    this.#coefficients = Float64Array.of(...zeros, a1, a2, pass.a1, pass.a2);
  }

  /** Of every `step`-th sample: the peak before the filter, and the sum of squares after it. */
  measure(
    samples: Int16Array | Float32Array,
    from: number,
    to: number,
    step: number,
  ): { peak: number; energy: number } {
    const c = this.#coefficients;
    const b0 = c[0], b1 = c[1], b2 = c[2], a1 = c[3], a2 = c[4], p1 = c[5], p2 = c[6];
    const state = this.#state;
    let s1 = state[0], s2 = state[1], t1 = state[2], t2 = state[3];
    let peak = 0, energy = 0;
    for (let i = from; i < to; i += step) {
      const x = samples[i];
      if (Math.abs(x) > peak) peak = Math.abs(x);
      const shelved = b0 * x + s1;
      s1 = b1 * x + s2 - a1 * shelved;
      s2 = b2 * x - a2 * shelved;
      const y = shelved + t1;
      t1 = t2 - 2 * shelved - p1 * y;
      t2 = shelved - p2 * y;
      energy += y * y;
    }
    // In digital silence the state would sink into denormal numbers, which are very slow.
    state.set([s1, s2, t1, t2].map((value) => Math.abs(value) < 1e-20 ? 0 : value));
    return { peak, energy };
  }
}
