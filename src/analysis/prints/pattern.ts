// A spot, prepared for searching: its prints at every pitch it may air at, and which of their bits can be trusted.
import { setImmediate } from "node:timers/promises";
import type { NarrowAudio } from "../../audio/prints/narrow.ts";
import {
  bandEdges,
  BANDS,
  BLANK,
  LEAD_ROWS,
  measureBands,
  REACH_WORDS,
  spectrumReader,
  WORD_BITS,
  WORD_MS,
  WORD_ROWS,
  wordAt,
} from "../../audio/prints/prints.ts";

/** A spot has this many words to each of the archive's, since it may start at any moment between two of those. */
export const STEPS = 4;
/** The time between two of a spot's words. */
export const STEP_MS = WORD_MS / STEPS;
/** A spot may air this much faster or slower than it was made. */
export const MAX_SPEED_CHANGE = 0.05;

/** A spot's words at one pitch, a step apart. */
export interface Variant {
  readonly words: Int32Array;
  /** The bits that are far from flipping, for that part of the spot. Noise and processing spare them. */
  readonly sure: Int32Array;
  /** The bits of the spot's foremost sound, as a rule the voice. Another voice over the same music has other bits. */
  readonly loud: Int32Array;
}

/** All that is needed to recognise a spot. */
export interface Pattern {
  readonly durationMs: number;
  /** By rising pitch. The middle one is the spot as it was made. */
  readonly variants: readonly Variant[];
}

const PITCH_STEP = 0.008;
const SIDE_PITCHES = 6;
const NEARBY_STEPS = 64;
/** The end of a fade has no sure bits, since the next item usually starts over it. */
const FAINTEST_SURE = 0.25;
const LOUD_SHARE = 0.06;

/** The sizes that a change must pass, each as a multiple of the mean change in its band. */
interface Limits {
  readonly perBand: Float32Array;
  readonly sure: Float32Array;
  readonly loud: number;
}

function limitsOf(levels: Float32Array, count: number): Limits {
  const sizes = new Float32Array(count * WORD_BITS);
  const perBand = new Float32Array(WORD_BITS).fill(1e-9);
  const changes = new Float32Array(WORD_BITS);
  for (let step = 0; step < count; step++) {
    wordAt(levels, step, STEPS, changes);
    for (let bit = 0; bit < WORD_BITS; bit++) {
      perBand[bit] += (sizes[step * WORD_BITS + bit] = Math.abs(changes[bit])) / count;
    }
  }
  const sums = new Float64Array(count + 1);
  for (let step = 0; step < count; step++) {
    let sum = 0;
    for (let bit = 0; bit < WORD_BITS; bit++) sum += sizes[step * WORD_BITS + bit] /= perBand[bit];
    sums[step + 1] = sums[step] + sum / WORD_BITS;
  }
  const sure = new Float32Array(count).map((_, step) => {
    const [from, to] = [Math.max(0, step - NEARBY_STEPS), Math.min(count, step + NEARBY_STEPS)];
    return Math.max(FAINTEST_SURE, (sums[to] - sums[from]) / (to - from));
  });
  const sample = new Float32Array(2000).map((_, at) => sizes[at * 104_729 % sizes.length]).sort();
  return { perBand, sure, loud: sample[Math.floor(sample.length * (1 - LOUD_SHARE))] };
}

function variantOf(levels: Float32Array, count: number, limits: Limits): Variant {
  const [words, sure, loud] = [0, 1, 2].map(() => new Int32Array(count));
  const changes = new Float32Array(WORD_BITS);
  // The words at the very ends depend on what airs before and after.
  const margin = (REACH_WORDS - 1) * STEPS;
  for (let step = margin; step < count - margin; step++) {
    if ((words[step] = wordAt(levels, step, STEPS, changes)) === BLANK) continue;
    for (let bit = 0; bit < WORD_BITS; bit++) {
      const size = Math.abs(changes[bit]) / limits.perBand[bit];
      sure[step] |= Number(size > limits.sure[step]) << bit;
      loud[step] |= Number(size > limits.loud) << bit;
    }
  }
  return { words, sure, loud };
}

/** Prepares a spot. It lets other work run now and then, since five minutes of audio take a second or two. */
export async function patternOf(audio: NarrowAudio): Promise<Pattern> {
  const durationMs = audio.samples.length * 1000 / audio.sampleRate;
  const count = Math.floor(durationMs / STEP_MS);
  const pitches = Array.from(
    { length: 2 * SIDE_PITCHES + 1 },
    (_, at) => 1 + (at - SIDE_PITCHES) * PITCH_STEP,
  );
  const edges = pitches.map((pitch) => bandEdges(audio.sampleRate, pitch));
  const rows = count + WORD_ROWS * STEPS;
  const levels = pitches.map(() => new Float32Array(rows * BANDS));
  const power = new Float32Array(Math.floor(edges[0][BANDS]) + 1);
  const readSpectrum = spectrumReader(audio);
  for (let row = 0; row < rows; row++) {
    // Unlike the archive's words, a spot's are counted by their middles.
    readSpectrum(row * STEP_MS - (LEAD_ROWS + 0.5) * WORD_MS, power);
    for (let at = 0; at < pitches.length; at++) measureBands(power, edges[at], levels[at], row);
    if (row % 2000 === 0) await setImmediate();
  }
  const limits = limitsOf(levels[SIDE_PITCHES], count);
  const variants: Variant[] = [];
  for (const own of levels) {
    variants.push(variantOf(own, count, limits));
    await setImmediate();
  }
  return { durationMs, variants };
}
