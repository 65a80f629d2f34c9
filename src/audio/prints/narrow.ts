// Prints need nothing above 3 kHz, so they are made from mono at a low rate.

/** Mono audio at 12 kHz or less. */
export interface NarrowAudio {
  readonly sampleRate: number;
  readonly samples: Float32Array;
}

const MAX_RATE = 12_000;
/** The filter can be short, since only what would fold to under 3 kHz has to go. */
const HALF_TAPS = 3;

/** What a sample rate is divided by. It is 4 for every rate of MPEG-1, which the decoder can do itself. */
export function narrowingOf(sampleRate: number): number {
  return sampleRate === 32_000 ? 4 : Math.ceil(sampleRate / MAX_RATE);
}

/** Every `factor`-th sample, filtered. */
export function decimate(samples: Float32Array, factor: number): Float32Array<ArrayBuffer> {
  const half = HALF_TAPS * factor;
  const taps = Float64Array.from({ length: half }, (_, at) => {
    const angle = Math.PI * at / factor;
    return (at === 0 ? 1 : Math.sin(angle) / angle) * (1 + Math.cos(angle / HALF_TAPS)) / (2 * factor);
  });
  const output = new Float32Array(Math.ceil(samples.length / factor));
  for (let i = HALF_TAPS, at = half; at + half < samples.length; i++, at += factor) {
    let sum = samples[at] * taps[0];
    for (let tap = 1; tap < half; tap++) sum += (samples[at - tap] + samples[at + tap]) * taps[tap];
    output[i] = sum;
  }
  return output;
}
