// From one word that a spot and the archive share, to the speed, pitch and start that fit the whole spot best.
import { BLANK, countBits } from "../../audio/prints/prints.ts";
import { MAX_SPEED_CHANGE, type Pattern, STEPS, type Variant } from "./pattern.ts";

/** Prints to be searched. */
export interface Prints {
  readonly words: Int32Array;
  /** Where audio follows on that was encoded apart, in order. A little audio may be lost or added there. */
  readonly joins: readonly number[];
  /** The words of copied streams. Their recorder keeps time by leaving out or repeating a frame, and does not say where. */
  readonly copied?: readonly Part[];
}

/** The archive's word `at` is the spot's word `step`, of the variant numbered `pitch`. */
export interface Seed {
  readonly at: number;
  readonly step: number;
  readonly pitch: number;
}

/** How a spot lies on the archive. */
export interface Alignment {
  readonly variant: Variant;
  readonly speed: number;
  /** Where the spot starts and ends, in the archive's words and their fractions. */
  readonly start: number;
  readonly end: number;
  /** The spot's step for each of the archive's words from `first` on. */
  readonly first: number;
  readonly steps: Int32Array;
}

interface Fit extends Seed {
  readonly speed: number;
}

/** A run of words. */
export interface Part {
  readonly from: number;
  readonly to: number;
}

/** What a join may move the audio by, in steps: two encoders' delay and padding, and the rounding to words. */
const JOIN_SHIFTS = around(7).map((step) => 2 * step);
const FIRST_RADIUS = 96;
const POLISHING_ROUNDS = 6;
/** How many words on either side of the seed judge a fit. */
const SAMPLED_WORDS = 64;

/** How well every `stride`-th word of a part agrees. A word that is no match counts as 0, so what did not air adds no noise. */
function agreement(
  words: Int32Array,
  variant: Variant,
  fit: Fit,
  part: Part,
  stride: number,
  shift: number,
): number {
  const { words: own, sure } = variant;
  const pace = fit.speed * STEPS, origin = fit.step + shift + 0.5 - fit.at * pace;
  const from = Math.max(part.from, Math.ceil(-origin / pace)) | 0;
  const to = Math.min(part.to, Math.floor((own.length - origin) / pace)) | 0;
  let sum = 0;
  // The same words are sampled whatever the fit, so that fits can be compared.
  for (let at = from + (stride - from % stride) % stride; at < to; at += stride) {
    const step = origin + at * pace | 0, word = words[at];
    const gain = countBits(sure[step]) - 3 * countBits((word ^ own[step]) & sure[step]);
    if (word !== BLANK) sum += gain & ~(gain >> 31);
  }
  return sum;
}

/** The runs of words that have no join among them. */
function partsAround({ words, joins }: Prints, at: number, radius: number): Part[] {
  const [from, to] = [Math.max(0, at - radius), Math.min(words.length, at + radius)];
  const starts = [from, ...joins.filter((join) => join > from && join < to)];
  return starts.map((start, index) => ({ from: start, to: starts[index + 1] ?? to }));
}

/** 0, and then `count` steps to either side, the nearest first, so that a tie changes least. */
function around(count: number): number[] {
  const steps = [0];
  for (let step = 1; step <= count; step++) steps.push(-step, step);
  return steps;
}

function bestOf<T>(choices: readonly T[], score: (choice: T) => number): { choice: T; score: number } {
  const best = { choice: choices[0], score: -Infinity };
  for (const choice of choices) {
    const own = score(choice);
    if (own > best.score) [best.choice, best.score] = [choice, own];
  }
  return best;
}

/** Widens the view from the seed outwards, and refines the speed each time, since a longer view needs a finer one. */
export function align(prints: Prints, { variants }: Pattern, seed: Seed): Alignment {
  const stepCount = variants[0].words.length;
  const reach = Math.ceil(Math.max(seed.step, stepCount - seed.step) / STEPS / (1 - MAX_SPEED_CHANGE));
  let fit: Fit = { at: seed.at, step: seed.step, pitch: seed.pitch, speed: 1 };
  let parts: Part[] = [];
  let stride = 1;
  const isSeeded = (part: Part): boolean => part.from <= seed.at && seed.at < part.to;
  const shiftOf = (tried: Fit, part: Part): { choice: number; score: number } =>
    bestOf(
      isSeeded(part) ? [0] : JOIN_SHIFTS,
      (shift) => agreement(prints.words, variants[tried.pitch], tried, part, stride, shift),
    );
  const improve = (changes: readonly number[], change: (by: number) => Fit): void => {
    const tries = changes.map(change)
      .filter(({ pitch, speed }) => variants[pitch] && Math.abs(speed - 1) < MAX_SPEED_CHANGE + 0.005);
    fit = bestOf(tries, (tried) => parts.reduce((sum, part) => sum + shiftOf(tried, part).score, 0)).choice;
  };
  const moved = (step: number, speed: number, pitch: number): Fit => ({
    at: fit.at,
    step: fit.step + step,
    pitch: fit.pitch + pitch,
    speed: fit.speed + speed,
  });

  // This change of speed moves the farthest word in view by two steps.
  let notch = 0;
  for (let radius = 0; radius < reach;) {
    const isFirst = radius === 0;
    radius = Math.min(reach, isFirst ? FIRST_RADIUS : radius * 3);
    parts = partsAround(prints, seed.at, radius);
    stride = Math.ceil(radius / SAMPLED_WORDS / (radius === reach ? 3 : 1));
    notch = 2 / STEPS / radius;
    improve(around(isFirst ? Math.ceil(MAX_SPEED_CHANGE / notch) : 5), (by) => moved(0, by * notch, 0));
    improve(around(isFirst ? 2 : 1), (by) => moved(0, 0, by));
    improve(around(2), (by) => moved(by, 0, 0));
  }
  // A seed at one end may be a little off. Turning about the middle mends that end, and leaves the middle as it is.
  for (let round = 0; round < POLISHING_ROUNDS; round++) {
    const before = fit;
    const lever = (stepCount / 2 - fit.step) / fit.speed;
    improve(around(2), (by) => moved(-by * lever * notch / 2, by * notch / 2, 0));
    improve(around(1), (by) => moved(by * 0.7, 0, 0));
    if (fit.step === before.step && fit.speed === before.speed) break;
  }

  const pace = fit.speed * STEPS;
  const shifts = parts.map((part) => parts.length > 1 ? shiftOf(fit, part).choice : 0);
  const shiftAt = (at: number): number => shifts[Math.max(0, parts.findLastIndex(({ from }) => from <= at))];
  // A word of the archive is counted by its start, and heard half a word later.
  const placeOf = (step: number): number => {
    const place = fit.at + (step - fit.step) / pace;
    return place - shiftAt(place) / pace + 0.5;
  };
  const [start, end] = [placeOf(0), placeOf(stepCount)];
  const first = Math.round(start);
  const steps = new Int32Array(Math.round(end) - first);
  for (let index = 0; index < steps.length; index++) {
    const step = fit.step + (first + index - fit.at) * pace + (parts.length > 1 ? shiftAt(first + index) : 0);
    steps[index] = Math.max(0, Math.min(stepCount - 1, Math.round(step)));
  }
  return { variant: variants[fit.pitch], speed: fit.speed, start, end, first, steps };
}
