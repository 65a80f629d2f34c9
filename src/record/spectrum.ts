const BANDS = 32;
const LOWEST_HZ = 40;
const HIGHEST_HZ = 16_000;

/** The lowest level that a meter tells, in dBFS. */
export const METER_FLOOR_DB = -100;

/** A radix-2 transform in place, by decimation in frequency: bin k ends up at k with its bits reversed. */
function transform(real: Float64Array, imaginary: Float64Array): void {
  for (let half = real.length / 2; half >= 1; half /= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos(Math.PI * k / half), sin = -Math.sin(Math.PI * k / half);
      for (let a = k; a < real.length; a += 2 * half) {
        const re = real[a] - real[a + half], im = imaginary[a] - imaginary[a + half];
        real[a] += real[a + half];
        imaginary[a] += imaginary[a + half];
        real[a + half] = re * cos - im * sin;
        imaginary[a + half] = re * sin + im * cos;
      }
    }
  }
}

function reversed(index: number, length: number): number {
  let result = 0;
  for (let bit = 1; bit < length; bit *= 2) result = result * 2 + (index & bit ? 1 : 0);
  return result;
}

/** The strongest component in each band, in whole dBFS. The number of samples must be a power of two. */
export function spectrumOf(samples: Float64Array, sampleRate: number): number[] {
  const { length } = samples;
  // A Hann window, scaled so that a sine at full scale reads 0 dB.
  const real = samples.map((value, at) => value * (1 - Math.cos(2 * Math.PI * at / length)) * 2 / length);
  const imaginary = new Float64Array(length);
  transform(real, imaginary);
  const edge = (band: number): number =>
    Math.round(LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ) ** (band / BANDS) * length / sampleRate);
  return Array.from({ length: BANDS }, (_, band) => {
    let power = 0;
    for (let bin = edge(band), end = Math.max(bin + 1, edge(band + 1)); bin < end; bin++) {
      const at = reversed(bin, length);
      power = Math.max(power, real[at] ** 2 + imaginary[at] ** 2);
    }
    return Math.max(METER_FLOOR_DB, Math.min(0, Math.round(10 * Math.log10(power))));
  });
}
