import { setImmediate } from "node:timers/promises";
import { align, type Alignment, type Prints } from "./align.ts";
import { judge, type Match } from "./judge.ts";
import { type Pattern, STEPS } from "./pattern.ts";
import { SeedFinder } from "./seeds.ts";

/** An hour or so, which takes a millisecond or two. Other work runs in between. */
const WORDS_AT_ONCE = 1 << 17;
/** A fit with fewer errors than this has nothing to gain from another try. */
const CLOSE_FIT = 0.025;
/** A splice is looked for between this many equal parts of an airing, and then nearer and nearer to the best place. */
const SPLICE_PARTS = 6;
/** A word depends on so much audio that a splice cannot be placed more closely than this many. */
const SPLICE_WORDS = 4;

/** Whether two matches are largely the same audio. Spots that air back to back may overlap a little. */
export function areOverlapping(a: Match, b: Match): boolean {
  return Math.min(a.to, b.to) - Math.max(a.from, b.from) > Math.min(a.to - a.from, b.to - b.from) / 2;
}

/** Finds one spot in prints. */
export class Matcher {
  readonly pattern: Pattern;
  readonly #seeds: SeedFinder;

  constructor(pattern: Pattern) {
    this.pattern = pattern;
    this.#seeds = new SeedFinder(pattern);
  }

  /** Every airing, in order. */
  async find(prints: Prints): Promise<Match[]> {
    const { words } = prints;
    let matches: Match[] = [];
    let tried: Alignment[] = [];
    const isNew = (at: number, step: number): boolean =>
      !tried.some(({ first, steps }) => Math.abs(steps[at - first] - step) <= 2 * STEPS);
    for (let at = 0, pauseAt = 0; at < words.length;) {
      if (at >= pauseAt) {
        await setImmediate();
        pauseAt = Math.min(words.length, at + WORDS_AT_ONCE);
      }
      const seed = this.#seeds.next(words, at, pauseAt, isNew);
      at = seed ? seed.at + 1 : pauseAt;
      if (!seed) continue;
      const alignment = align(prints, this.pattern, seed);
      tried = [...tried.filter(({ end }) => end > at), alignment];
      const rough = judge(words, alignment);
      if (!rough) continue;
      const match = rough.errorRate < CLOSE_FIT ? rough : this.#refine(prints, rough);
      tried.push(match.alignment);
      // Music that repeats can fit in several places, of which the best stays.
      const rivals = matches.slice(-8).filter((other) => areOverlapping(match, other));
      if (rivals.some(({ evidence }) => evidence >= match.evidence)) continue;
      if (rivals.length > 0) matches = matches.filter((other) => !rivals.includes(other));
      matches.push(match);
      if (match.verdict === "complete") at = Math.max(at, Math.floor(match.to));
    }
    for (const [index, match] of matches.entries()) {
      const { start, end } = match.alignment;
      if (match.verdict === "complete" || !prints.copied?.some(({ from, to }) => from < end && start < to)) {
        continue;
      }
      await setImmediate();
      matches[index] = this.#acrossSplice(prints, match);
    }
    // The two sides of a splice may each have been a match.
    matches = matches.filter((match, index) =>
      !matches.slice(Math.max(0, index - 2), index + 3).some((other) =>
        other.evidence > match.evidence && areOverlapping(match, other)
      )
    );
    return matches.sort((a, b) => a.from - b.from);
  }

  /** A closer match, if a frame was left out or repeated somewhere in the airing. */
  #acrossSplice({ words, joins }: Prints, spoilt: Match): Match {
    const { first, steps, variant } = spoilt.alignment;
    const pitch = this.pattern.variants.indexOf(variant);
    const near = joins.filter((join) => Math.abs(join - first) < 2 * steps.length);
    let best = { splice: 0, match: spoilt };
    const attempt = (place: number): void => {
      const splice = Math.round(place);
      const farEnd = splice - spoilt.from > spoilt.to - splice ? spoilt.from : spoilt.to;
      const at = Math.round((Math.max(spoilt.from, Math.min(spoilt.to, splice)) + farEnd) / 2);
      const spliced = { words, joins: [...near, splice].sort((a, b) => a - b) };
      const match = judge(words, align(spliced, this.pattern, { at, step: steps[at - first], pitch }));
      if (match && match.evidence > best.match.evidence) best = { splice, match };
    };
    const width = steps.length / SPLICE_PARTS;
    for (let part = 1; part < SPLICE_PARTS; part++) attempt(first + part * width);
    // A short end that has moved is taken for missing, so the splice may be just where the match stops.
    if (spoilt.verdict === "cut-short") [spoilt.from, spoilt.to].forEach(attempt);
    for (let away = width / 2; away >= SPLICE_WORDS && best.match !== spoilt; away /= 2) {
      [best.splice - away, best.splice + away].forEach(attempt);
    }
    return best.match;
  }

  /** The first seed lies at one end of an airing, or a little beside it. One in the middle often gives a closer fit. */
  #refine(prints: Prints, rough: Match): Match {
    const { first, steps, variant } = rough.alignment;
    const at = Math.round((rough.from + rough.to) / 2);
    const seed = { at, step: steps[at - first], pitch: this.pattern.variants.indexOf(variant) };
    const match = judge(prints.words, align(prints, this.pattern, seed));
    return match && match.evidence > rough.evidence ? match : rough;
  }
}
