/** The length of the transform. A shorter window is padded with zeros. */
export const FFT_SIZE = 1024;

// The even and odd samples go in as one complex signal of half the length, which is 2 × 4⁴.
const HALF = FFT_SIZE / 2;
const COS = Float64Array.from({ length: FFT_SIZE }, (_, k) => Math.cos(2 * Math.PI * k / FFT_SIZE));
const SIN = Float64Array.from({ length: FFT_SIZE }, (_, k) => -Math.sin(2 * Math.PI * k / FFT_SIZE));
const REVERSED = Uint16Array.from(
  { length: HALF },
  (_, index) => parseInt([...(index + HALF).toString(2).slice(1)].reverse().join(""), 2),
);
const real = new Float64Array(HALF);
const imaginary = new Float64Array(HALF);

/** Two radix-2 stages at a time, by decimation in time. */
function combine(): void {
  for (let size = 2; size < HALF; size *= 4) {
    const turn = FFT_SIZE / (4 * size) | 0;
    for (let k = 0; k < size; k++) {
      const c1 = COS[k * turn], s1 = SIN[k * turn], c2 = COS[2 * k * turn], s2 = SIN[2 * k * turn];
      const c3 = COS[3 * k * turn], s3 = SIN[3 * k * turn];
      for (let a = k; a < HALF; a += 4 * size) {
        const b = a + size, c = b + size, d = c + size;
        const bRe = real[b] * c2 - imaginary[b] * s2, bIm = real[b] * s2 + imaginary[b] * c2;
        const cRe = real[c] * c1 - imaginary[c] * s1, cIm = real[c] * s1 + imaginary[c] * c1;
        const dRe = real[d] * c3 - imaginary[d] * s3, dIm = real[d] * s3 + imaginary[d] * c3;
        const sumRe = real[a] + bRe, sumIm = imaginary[a] + bIm;
        const lessRe = real[a] - bRe, lessIm = imaginary[a] - bIm;
        real[a] = sumRe + cRe + dRe;
        imaginary[a] = sumIm + cIm + dIm;
        real[c] = sumRe - cRe - dRe;
        imaginary[c] = sumIm - cIm - dIm;
        real[b] = lessRe + cIm - dIm;
        imaginary[b] = lessIm - cRe + dRe;
        real[d] = lessRe - cIm + dIm;
        imaginary[d] = lessIm + cRe - dRe;
      }
    }
  }
}

/** A Hann window of `length` samples, padded to the transform. Under it, the bins of a signal add up to its mean square. */
export function hannWindow(length: number): Float64Array {
  const scale = 1 / Math.sqrt(3 * length * FFT_SIZE);
  return Float64Array.from(
    { length: FFT_SIZE },
    (_, at) => at < length ? scale * (1 - Math.cos(2 * Math.PI * (at + 0.5) / length)) : 0,
  );
}

/** Fills `power`, from bin 1 to its length, with the spectrum of the `FFT_SIZE` samples from `start`. */
export function powerSpectrum(
  samples: Float32Array,
  start: number,
  window: Float64Array,
  power: Float32Array,
): void {
  for (let to = 0; to < HALF; to += 2) {
    const a = 2 * REVERSED[to], b = a + HALF;
    const aRe = samples[start + a] * window[a], aIm = samples[start + a + 1] * window[a + 1];
    const bRe = samples[start + b] * window[b], bIm = samples[start + b + 1] * window[b + 1];
    real[to] = aRe + bRe;
    imaginary[to] = aIm + bIm;
    real[to + 1] = aRe - bRe;
    imaginary[to + 1] = aIm - bIm;
  }
  combine();
  for (let k = 1; k < power.length; k++) {
    const oddRe = imaginary[k] + imaginary[HALF - k], oddIm = real[HALF - k] - real[k];
    const re = real[k] + real[HALF - k] + oddRe * COS[k] - oddIm * SIN[k];
    const im = imaginary[k] - imaginary[HALF - k] + oddRe * SIN[k] + oddIm * COS[k];
    power[k] = re * re + im * im;
  }
}
