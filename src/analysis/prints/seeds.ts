// The quick pass over the archive: it looks for words that a spot has too, and checks the words around each.
import { BLANK, countBits, WORD_BITS } from "../../audio/prints/prints.ts";
import type { Seed } from "./align.ts";
import { type Pattern, STEPS, type Variant } from "./pattern.ts";

/** A word is looked up by each of its halves, so that errors in one do not hide it. */
const KEY_BITS = 16;
const KEY_MASK = (1 << KEY_BITS) - 1;
const HIGH_SHIFT = WORD_BITS - KEY_BITS;
/** More words would slow the pass, so a spot gives only some of its own. */
const MAX_WORDS = 6000;
/** Some keys are common in any audio. They would take most of the time, and say the least. */
const MAX_PER_KEY = 3;
/** A long airing has seeds to spare, so the longer the spot, the more words the pass steps over. */
const MS_PER_STRIDE = 7500;
const MAX_STRIDE = 4;
/** Words that are nearer than this say much the same. */
const SPACING = 3;
/** Of the 64 bits in the words before and after. */
const MAX_NEARBY_ERRORS = 22;
const MAX_ERRORS = 0.3;
/** The word before, the word after, the step, the pitch, and the place of the next entry with the same key. */
const ENTRY_LENGTH = 5;

/** A spot's words by one kind of key. */
class KeyTable {
  /** A bit for each key, which stays in the processor's cache. */
  readonly present = new Int32Array(1 << (KEY_BITS - 5));
  /** The place of each key's first entry. Place 0 ends a chain. */
  readonly heads = new Int32Array(1 << KEY_BITS);
  readonly entries: Int32Array;

  constructor({ variants }: Pattern, shift: number) {
    const [stepCount, reach] = [variants[0].words.length, SPACING * STEPS];
    const stride = Math.ceil(stepCount * variants.length / MAX_WORDS);
    const counts = new Uint8Array(this.heads.length);
    const entries = Array<number>(ENTRY_LENGTH).fill(0);
    for (const [pitch, { words }] of variants.entries()) {
      for (let step = reach + pitch * 3 % stride; step < stepCount - reach; step += stride) {
        const key = (words[step] >>> shift) & KEY_MASK, head = this.heads[key];
        const isRepeat = head !== 0 && Math.abs(entries[head + 2] - step) < 2;
        if (key === BLANK || isRepeat || counts[key] >= MAX_PER_KEY) continue;
        counts[key]++;
        this.present[key >> 5] |= 1 << key;
        this.heads[key] = entries.length;
        entries.push(words[step - reach], words[step + reach], step, pitch, head);
      }
    }
    this.entries = Int32Array.from(entries);
  }
}

/** Whether most of the sure bits agree, in `count` words on each side. */
function isAlike(
  words: Int32Array,
  at: number,
  { words: own, sure }: Variant,
  step: number,
  count: number,
): boolean {
  let bits = 0, errors = 0;
  for (let away = -count * SPACING; away <= count * SPACING; away += SPACING) {
    const there = step + away * STEPS;
    if (away === 0 || there < 0 || there >= own.length || at + away < 0 || at + away >= words.length) {
      continue;
    }
    bits += countBits(sure[there]);
    errors += countBits((words[at + away] ^ own[there]) & sure[there]);
  }
  return errors < MAX_ERRORS * bits;
}

/** Finds the places where a spot may be. */
export class SeedFinder {
  readonly #variants: readonly Variant[];
  readonly #low: KeyTable;
  readonly #high: KeyTable;
  readonly #stride: number;

  constructor(pattern: Pattern) {
    this.#variants = pattern.variants;
    this.#stride = Math.min(MAX_STRIDE, Math.max(1, Math.round(pattern.durationMs / MS_PER_STRIDE)));
    this.#low = new KeyTable(pattern, 0);
    this.#high = new KeyTable(pattern, HIGH_SHIFT);
  }

  /** The first seed from `from` up to `to` that `isNew` accepts. */
  next(
    words: Int32Array,
    from: number,
    to: number,
    isNew: (at: number, step: number) => boolean,
  ): Seed | undefined {
    const lows = this.#low.present, highs = this.#high.present;
    const end = Math.min(to, words.length - SPACING), stride = this.#stride;
    for (let at = Math.max(SPACING, from) | 0; at < end; at += stride) {
      const low = words[at] & KEY_MASK, high = words[at] >>> HIGH_SHIFT;
      const seed = ((lows[low >> 5] >> low) & 1 && this.#check(this.#low, low, words, at, isNew)) ||
        ((highs[high >> 5] >> high) & 1 && this.#check(this.#high, high, words, at, isNew));
      if (seed) return seed;
    }
  }

  #check(
    { heads, entries }: KeyTable,
    key: number,
    words: Int32Array,
    at: number,
    isNew: (at: number, step: number) => boolean,
  ): Seed | undefined {
    const before = words[at - SPACING], after = words[at + SPACING];
    for (let place = heads[key]; place !== 0; place = entries[place + 4]) {
      if (countBits(before ^ entries[place]) + countBits(after ^ entries[place + 1]) > MAX_NEARBY_ERRORS) {
        continue;
      }
      const step = entries[place + 2], pitch = entries[place + 3], variant = this.#variants[pitch];
      if (isAlike(words, at, variant, step, 3) && isAlike(words, at, variant, step, 12) && isNew(at, step)) {
        return { at, step, pitch };
      }
    }
  }
}
