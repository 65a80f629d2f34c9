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

/** The filter for one or two interleaved channels. */
export class KWeighting {
  readonly #coefficients: Float64Array;
  readonly #channels: number;
  readonly #state = new Float64Array(8);

  constructor(sampleRate: number, channels: number) {
    this.#channels = channels;
    const { k, a0, a1, a2 } = poles(SHELF, sampleRate);
    const high = 10 ** (SHELF.gainDb / 20);
    const band = high ** SHELF_BAND_EXPONENT * k / SHELF.q;
    const zeros = [high + band + k * k, 2 * (k * k - high), high - band + k * k].map((b) => b / a0);
    const pass = poles(HIGH_PASS, sampleRate);
    this.#coefficients = Float64Array.of(...zeros, a1, a2, pass.a1, pass.a2);
  }

  /** Of the values from `from` up to `to`, in all channels: the peak before the filter, and the sum of squares after it. */
  measure(samples: Int16Array | Float32Array, from: number, to: number): { peak: number; energy: number } {
    const c = this.#coefficients, state = this.#state, channels = this.#channels;
    const b0 = c[0], b1 = c[1], b2 = c[2], a1 = c[3], a2 = c[4], p1 = c[5], p2 = c[6];
    let l1 = state[0], l2 = state[1], l3 = state[2], l4 = state[3];
    let r1 = state[4], r2 = state[5], r3 = state[6], r4 = state[7];
    let peak = 0, leftEnergy = 0, rightEnergy = 0;
    // Each sample waits for the one before it, so the processor works on one side while it waits for the other.
    // Mono is worked out twice.
    for (let i = from; i < to; i += channels) {
      const left = samples[i], right = samples[i + channels - 1];
      if (Math.abs(left) > peak) peak = Math.abs(left);
      if (Math.abs(right) > peak) peak = Math.abs(right);

      const leftShelved = b0 * left + l1, leftOut = leftShelved + l3;
      l1 = b1 * left + l2 - a1 * leftShelved;
      l2 = b2 * left - a2 * leftShelved;
      l3 = l4 - 2 * leftShelved - p1 * leftOut;
      l4 = leftShelved - p2 * leftOut;
      leftEnergy += leftOut * leftOut;

      const rightShelved = b0 * right + r1, rightOut = rightShelved + r3;
      r1 = b1 * right + r2 - a1 * rightShelved;
      r2 = b2 * right - a2 * rightShelved;
      r3 = r4 - 2 * rightShelved - p1 * rightOut;
      r4 = rightShelved - p2 * rightOut;
      rightEnergy += rightOut * rightOut;
    }
    state.set([l1, l2, l3, l4, r1, r2, r3, r4]);
    // In digital silence the state would sink into denormal numbers, which are very slow.
    for (let i = 0; i < state.length; i++) if (Math.abs(state[i]) < 1e-20) state[i] = 0;
    return { peak, energy: channels === 1 ? leftEnergy : leftEnergy + rightEnergy };
  }
}
