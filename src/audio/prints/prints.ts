// Prints, after Haitsma and Kalker: a word of 32 bits for every 32 ms. Each bit says whether the difference between
// two neighbouring bands is rising. Gain, equalisation, compression and MP3 leave most bits as they were.
import { FFT_SIZE, hannWindow, powerSpectrum } from "../dsp/power_spectrum.ts";
import type { NarrowAudio } from "./narrow.ts";

/** The time that one word stands for. */
export const WORD_MS = 32;
/** The bits in a word. */
export const WORD_BITS = 32;
/** The bands that a word compares. */
export const BANDS = WORD_BITS + 1;
/** A word depends on the audio of this many words on either side. */
export const REACH_WORDS = 4;
/** The word for silence, a steady tone or no recording, whose bits would mean nothing. */
export const BLANK = 0;

const LOWEST_HZ = 300;
const HIGHEST_HZ = 3000;
const WINDOW_SECONDS = FFT_SIZE / 12_000;
/** The summed band levels of noise at about -70 dBFS. */
const SILENT_LEVEL = 0.0008;
/** Sound whose bands change by less than this share of their level is steady. */
const STEADY_CHANGE = 0.06;

/** How many bits are set. */
export function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Where the bands meet, in bins, for audio that is to be heard `pitch` times as high. Bin k reaches from k to k + 1. */
export function bandEdges(sampleRate: number, pitch: number): Float64Array {
  return Float64Array.from({ length: BANDS + 1 }, (_, band) => {
    const hz = LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ) ** (band / BANDS) / pitch;
    return Math.min(FFT_SIZE / 2 - 1, hz * FFT_SIZE / sampleRate + 0.5);
  });
}

/** A function that fills `power` with the spectrum around a time in the audio, which has silence on either side. */
export function spectrumReader(audio: NarrowAudio): (timeMs: number, power: Float32Array) => void {
  const { sampleRate, samples } = audio;
  const length = Math.round(WINDOW_SECONDS * sampleRate);
  const window = hannWindow(length);
  return (timeMs, power) => {
    const start = Math.round(timeMs * sampleRate / 1000 - length / 2) | 0;
    if (start >= 0 && start + FFT_SIZE <= samples.length) return powerSpectrum(samples, start, window, power);
    const padded = new Float32Array(FFT_SIZE);
    if (start > -FFT_SIZE) {
      padded.set(samples.subarray(Math.max(0, start), start + FFT_SIZE), Math.max(0, -start));
    }
    powerSpectrum(padded, 0, window, power);
  };
}

/** Writes the bands' amplitudes as row `row` of `levels`. */
export function measureBands(
  power: Float32Array,
  edges: Float64Array,
  levels: Float32Array,
  row: number,
): void {
  let bin = edges[0] | 0;
  let below = power[bin] * (edges[0] - bin);
  for (let band = 0; band < BANDS; band++) {
    const edge = edges[band + 1], last = edge | 0;
    let sum = -below;
    for (; bin < last; bin++) sum += power[bin];
    below = power[bin] * (edge - bin);
    levels[row * BANDS + band] = Math.sqrt(Math.abs(sum + below));
  }
}

/**
 * The word made from six rows of `levels` that lie `WORD_MS` apart: `row`, and every `stride`-th after it. It stands
 * for the time between the third and the fourth. `changes` gets the values whose signs the bits are.
 */
export function wordAt(levels: Float32Array, row: number, stride: number, changes: Float32Array): number {
  const step = stride * BANDS;
  let word = 0, level = 0, movement = 0, lower = 0;
  for (let band = 0, at = row * BANDS; band < BANDS; band++, at++) {
    // The slope after smoothing over some 250 ms, so that a word changes little when the audio moves by half a word.
    const slope = levels[at + 5 * step] - levels[at] + 3 * (levels[at + 4 * step] - levels[at + step]) +
      2 * (levels[at + 3 * step] - levels[at + 2 * step]);
    if (band > 0) {
      changes[band - 1] = slope - lower;
      word |= Number(slope > lower) << (band - 1);
    }
    lower = slope;
    level += levels[at + 2 * step] + levels[at + 3 * step];
    movement += Math.abs(slope);
  }
  return level < 2 * SILENT_LEVEL || movement < STEADY_CHANGE * level ? BLANK : word;
}

/** The rows of levels that come before a word's own time, and those that a word takes in all. */
export const LEAD_ROWS = 2, WORD_ROWS = 6;

/** The prints of some audio. Word n stands for the time from n × `WORD_MS`. */
export function printsOf(audio: NarrowAudio): Int32Array<ArrayBuffer> {
  const count = Math.round(audio.samples.length * 1000 / audio.sampleRate / WORD_MS);
  const edges = bandEdges(audio.sampleRate, 1);
  const power = new Float32Array(Math.floor(edges[BANDS]) + 1);
  const readSpectrum = spectrumReader(audio);
  const levels = new Float32Array((count + WORD_ROWS) * BANDS);
  for (let row = 0; row < count + WORD_ROWS; row++) {
    readSpectrum((row - LEAD_ROWS) * WORD_MS, power);
    measureBands(power, edges, levels, row);
  }
  const changes = new Float32Array(WORD_BITS);
  return new Int32Array(count).map((_, row) => wordAt(levels, row, 1, changes));
}
