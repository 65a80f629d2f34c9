// Stands in for sound cards: writes different noisy 48 kHz stereo audio to each named pipe given, in real time.
// The first argument is how many parts per million too fast it runs.
export const RATE = 48000;
const CHUNK_MS = 50;
const CHUNK_BYTES = RATE * 4 * CHUNK_MS / 1000;
export const LOOP_SECONDS = 7;
/** Correction begins only at an error of 15 ms. To save that wait, a drifting feed gains this much at once, early on. */
const [GAIN_MS, GAIN_AT_MS] = [20, 6000];

/** Pink-ish noise that swells and fades, under a tone. The two sides differ, which is the encoder's hard case. */
export function noise(seed: number) {
  const samples = new Int16Array(LOOP_SECONDS * RATE * 2);
  const low = [0, 0];
  let state = 1 + seed * 7919;
  for (let index = 0; index < samples.length; index++) {
    state = Math.imul(state, 1664525) + 1013904223 | 0;
    const white = state / 2 ** 31;
    const turn = 2 * Math.PI * (index >> 1) / RATE;
    low[index & 1] += 0.05 * (white - low[index & 1]);
    const swell = 0.7 + 0.3 * Math.sin(turn * (1 + seed % 3));
    samples[index] = 9000 * swell * (3 * low[index & 1] + 0.25 * white) +
      2000 * Math.sin(turn * (200 + 30 * seed));
  }
  return new Uint8Array(samples.buffer);
}

if (import.meta.main) {
  const [ppm, ...paths] = Deno.args;
  const periodMs = CHUNK_MS / (1 + Number(ppm) / 1e6);
  const feeds = paths.map((path, seed) => ({
    audio: noise(seed),
    pipe: Deno.openSync(path, { write: true }),
  }));
  const started = performance.now();
  for (let chunk = 0;; chunk++) {
    const gainMs = Number(ppm) > 0 && chunk * CHUNK_MS > GAIN_AT_MS ? GAIN_MS : 0;
    const dueMs = started + (chunk + 1) * periodMs - gainMs;
    await new Promise((resolve) => setTimeout(resolve, dueMs - performance.now()));
    for (const { audio, pipe } of feeds) {
      const from = chunk * CHUNK_BYTES % audio.length;
      for (let done = 0; done < CHUNK_BYTES;) {
        done += pipe.writeSync(audio.subarray(from + done, from + CHUNK_BYTES));
      }
    }
  }
}
