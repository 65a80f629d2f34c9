// How late one channel carries another's audio, from their prints.
import { BLANK, countBits, WORD_BITS } from "../../audio/prints/prints.ts";

/** Some seconds of a channel, and the reference around them. With no delay, `own[0]` is `reference[origin]`. */
export interface Excerpts {
  readonly own: Int32Array;
  readonly reference: Int32Array;
  readonly origin: number;
}

/** One programme scores 0.5 to 0.8 through a transmitter's processing, and two programmes under 0.15. */
export const SAME = 0.25;
/** Six times what chance gives, for the square root of the number of words. */
const BEYOND_CHANCE = 3;
/** A profanity delay builds up and runs down by playing a few percent slower or faster. */
const DRIFTS = [0.012, 0.024, 0.036, 0.048, 0.06].flatMap((drift) => [drift, -drift]);
const DRIFT_REACH = 100;

/** From 1 for equal words to 0 for unrelated ones. Undefined if either is blank. */
export function likeness(a: number, b: number | undefined): number | undefined {
  return a === BLANK || !b ? undefined : 1 - 2 * countBits(a ^ b) / WORD_BITS;
}

/** The mean likeness where the last word is `delay` late, or 0 if it rests on too few words. */
function correlation({ own, reference, origin }: Excerpts, delay: number, drift: number): number {
  let sum = 0, count = 0;
  for (let at = 0; at < own.length; at++) {
    const there = origin + at - delay + Math.round(drift * (own.length - at));
    const alike = there >= 0 && there < reference.length ? likeness(own[at], reference[there]) : undefined;
    if (alike === undefined) continue;
    sum += alike;
    count++;
  }
  return sum > BEYOND_CHANCE * Math.sqrt(count) ? sum / count : 0;
}

function bestDelay(
  excerpts: Excerpts,
  [from, to]: readonly [number, number],
  drifts: readonly number[],
  least: number,
): number | undefined {
  let best: number | undefined;
  for (const drift of drifts) {
    for (let delay = from; delay <= to; delay++) {
      const score = correlation(excerpts, delay, drift);
      if (score > least) [best, least] = [delay, score];
    }
  }
  return best;
}

/** The delay in words, or undefined if the two are not one programme. The last delay is tried first. */
export function findDelay(
  excerpts: Excerpts,
  range: readonly [number, number],
  last?: number,
): number | undefined {
  if (last === undefined) return bestDelay(excerpts, range, [0], SAME);
  return bestDelay(excerpts, [last - 1, last + 1], [0], 2 * SAME) ?? bestDelay(excerpts, range, [0], SAME) ??
    bestDelay(excerpts, [last - DRIFT_REACH, last + DRIFT_REACH], DRIFTS, SAME);
}
