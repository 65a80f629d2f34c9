// Made-up speech and music for the tests of finding, and an archive that holds them.
import { concatBytes } from "../../src/audio/bytes.ts";
import { ffmpeg } from "../support/audio.ts";

/** The rate of everything here. */
export const RATE = 16_000;

function randomFrom(seed: number) {
  let state = Math.imul(seed, 0x9e3779b9);
  return () => (state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x6d2b79f5 | 0,
    (state >>> 8) / 2 ** 24);
}

/** Syllables: a buzz of sliding pitch through three resonances. Each seed says other words. */
export function speech(seed: number, seconds: number) {
  const random = randomFrom(seed);
  const samples = new Float32Array(seconds * RATE);
  for (let start = 0, length; start < samples.length; start += length + Math.floor(random() * 0.05 * RATE)) {
    length = Math.floor((0.1 + 0.15 * random()) * RATE);
    const [hz, slide] = [110 + 120 * random(), 0.6 * random() - 0.3];
    for (const formant of [300 + 500 * random(), 900 + 900 * random(), 1900 + 1000 * random()]) {
      const feedback = 2 * 0.97 * Math.cos(2 * Math.PI * formant / RATE);
      for (let at = 0, phase = 0, last = 0, before = 0; at < length && start + at < samples.length; at++) {
        phase += hz * (1 + slide * at / length) / RATE;
        [last, before] = [Math.floor(phase) + feedback * last - 0.97 ** 2 * before, last];
        phase %= 1;
        samples[start + at] += last * Math.sin(Math.PI * at / length) * formant / 10_000;
      }
    }
  }
  return samples;
}

/** Plucked chords, well under the level of `speech`. */
export function music(seed: number, seconds: number) {
  const random = randomFrom(seed);
  const samples = new Float32Array(seconds * RATE);
  for (let start = 0; start < samples.length; start += RATE / 4) {
    for (let note = 0; note < 4; note++) {
      const turn = 2 * Math.PI * 300 * 2 ** (Math.floor(random() * 40) / 12) / RATE;
      for (let at = 0; at < RATE / 4; at++) {
        samples[start + at] += 0.025 * Math.sin(turn * at) * (1 - 4 * at / RATE);
      }
    }
  }
  return samples;
}

/** Adds `b`, times `gain`, to `a`. */
export function mix(a: Float32Array, b: Float32Array, gain = 1) {
  return a.map((sample, at) => sample + gain * (b[at] ?? 0));
}

const bytesOf = (samples: Float32Array) =>
  new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);

/** One after another. */
export function chain(...parts: Float32Array[]) {
  return new Float32Array(concatBytes(parts.map(bytesOf)).buffer);
}

/** A part, in seconds. */
export function part(samples: Float32Array, from: number, to?: number) {
  return samples.slice(from * RATE, to && to * RATE);
}

const RAW = ["-f", "f32le", "-ar", `${RATE}`, "-ac", "1"];

/** Through an ffmpeg filter. */
export async function filtered(samples: Float32Array, filter: string) {
  const { bytes } = await ffmpeg([...RAW, "-i", "-", "-af", filter, ...RAW, "-"], bytesOf(samples));
  return new Float32Array(bytes.slice().buffer);
}

/** Has ffmpeg write a file. */
export async function save(path: string, samples: Float32Array, options: string[] = []) {
  await ffmpeg([...RAW, "-i", "-", ...options, path], bytesOf(samples));
  return path;
}

/** The options for a file as a transmitter's processing and a logger leave it. */
export const OFF_AIR = [
  ["-af", "allpass=f=200,acompressor=threshold=0.03:ratio=8:attack=5:release=100:makeup=4"],
  ["-ar", "44100", "-b:a", "64k"],
].flat();

const BED = music(1, 10);

/** Two cuts of ten seconds that differ in the words of the last three. */
export const [MONDAY, FRIDAY] = [3, 4].map((seed) => mix(chain(speech(2, 7), speech(seed, 3)), BED));

/** Their music under other words. */
export const DECOY = mix(speech(5, 10), BED);

/** Another sponsor's six seconds. */
export const GARAGE = mix(speech(6, 6), music(7, 6));

/** A spot as the search takes it. */
export function spotOf(name: string, samples: Float32Array) {
  return { name, audio: { sampleRate: RATE / 2, samples: samples.filter((_, at) => at % 2 === 0) } };
}
