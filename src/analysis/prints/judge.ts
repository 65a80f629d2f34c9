// Whether an aligned spot really aired, how much of it, and whether something was heard over it.
//
// Of the sure bits, about 2% differ in a clean airing, 10% under a louder voice, and half where the spot is not.
import { countBits, WORD_MS } from "../../audio/prints/prints.ts";
import type { Alignment } from "./align.ts";

/** What became of a spot on air. */
export type Verdict = "complete" | "cut-short" | "talked-over";

/** A spot that was heard. */
export interface Match {
  readonly alignment: Alignment;
  readonly verdict: Verdict;
  /** The part that aired, in the archive's words. */
  readonly from: number;
  readonly to: number;
  /** How many more of that part's sure bits agree than differ. */
  readonly evidence: number;
  /** The share of them that differ. */
  readonly errorRate: number;
}

const SECOND = 1000 / WORD_MS;
/** From this share of differing bits up, the spot is not there. */
const ABSENT = 0.38;
const MAX_ERRORS = 0.3;
const MAX_LOUD_ERRORS = 0.2;
const TALK_ERRORS = 0.055;
/** The same for the worst two seconds, which catches a presenter who only talks over one end. */
const BRIEF_TALK_ERRORS = 0.17;
/** Music under other words agrees at least this well. */
const SAME_BED_ERRORS = 0.46;

/** Running totals of the bits under one mask, and of those that differ. */
class Tally {
  readonly #bits: Int32Array;
  readonly #errors: Int32Array;

  constructor(words: Int32Array, { variant, first, steps }: Alignment, mask: Int32Array) {
    const bits = this.#bits = new Int32Array(steps.length + 1);
    const errors = this.#errors = new Int32Array(steps.length + 1);
    for (let index = 0; index < steps.length; index++) {
      const at = first + index, step = steps[index], word = at >= 0 && at < words.length ? words[at] : 0;
      bits[index + 1] = bits[index] + countBits(mask[step]);
      errors[index + 1] = errors[index] + countBits((word ^ variant.words[step]) & mask[step]);
    }
  }

  bits(from: number, to: number): number {
    return this.#bits[to] - this.#bits[from];
  }

  errors(from: number, to: number): number {
    return this.#errors[to] - this.#errors[from];
  }

  /** NaN where there are no bits, which passes no comparison. */
  rate(from: number, to: number): number {
    return this.errors(from, to) / this.bits(from, to);
  }
}

/** The run of words that gains most from errors under `limit`. */
function bestRun(sure: Tally, length: number, limit: number): [from: number, to: number] {
  let best = 0, from = 0, to = 0, start = 0;
  for (let end = 1; end <= length; end++) {
    const gain = limit * sure.bits(start, end) - sure.errors(start, end);
    if (gain < 0) start = end;
    else if (gain > best) [best, from, to] = [gain, start, end];
  }
  return [from, to];
}

function hasBriefTalk(sure: Tally, from: number, to: number): boolean {
  const width = Math.round(2 * SECOND);
  const fewestBits = sure.bits(from, to) / (to - from) * width / 2;
  for (let at = from; at + width <= to; at += 4) {
    if (sure.bits(at, at + width) > fewestBits && sure.rate(at, at + width) > BRIEF_TALK_ERRORS) return true;
  }
  return false;
}

/** The match that an alignment stands for, or undefined if it is chance, a jingle in common or only the same music. */
export function judge(words: Int32Array, alignment: Alignment): Match | undefined {
  const { variant, first, steps: { length } } = alignment;
  const sure = new Tally(words, alignment, variant.sure);
  const core = sure.rate(...bestRun(sure, length, 0.25));
  let [from, to] = bestRun(sure, length, Math.min(ABSENT, (core + 0.5) / 2));
  if (!(to - from >= 1.8 * SECOND && sure.rate(from, to) < MAX_ERRORS)) return undefined;

  // Talk can drown a spot for a moment, so there it takes longer to be sure that an end is missing.
  const fewestBits = sure.bits(0, length) / length * SECOND * (core > TALK_ERRORS ? 1.2 : 0.35);
  const isMissing = (start: number, end: number): boolean =>
    sure.bits(start, end) > fewestBits && sure.rate(start, end) > ABSENT;
  if (!isMissing(0, from)) from = 0;
  if (!isMissing(to, length)) to = length;

  // Under talk the spot's loudest bits are the last to go. With other words over its music they are the first.
  const loud = new Tally(words, alignment, variant.loud);
  if (!(loud.rate(from, to) < Math.min(MAX_LOUD_ERRORS, 0.02 + 0.85 * sure.rate(from, to)))) return undefined;
  const share = sure.bits(from, to) / sure.bits(0, length);
  if (share < (from === 0 ? 1 / 6 : 1 / 3)) return undefined;
  const restRate = (sure.errors(0, from) + sure.errors(to, length)) /
    (sure.bits(0, from) + sure.bits(to, length));
  if (share < 0.5 && restRate < SAME_BED_ERRORS && to - from < length - 8 * SECOND) return undefined;

  const isTalkedOver = sure.rate(from, to) > TALK_ERRORS || hasBriefTalk(sure, from, to);
  return {
    alignment,
    verdict: to - from < length ? "cut-short" : isTalkedOver ? "talked-over" : "complete",
    from: from === 0 ? alignment.start : first + from,
    to: to === length ? alignment.end : first + to,
    evidence: sure.bits(from, to) - 2 * sure.errors(from, to),
    errorRate: sure.rate(from, to),
  };
}
