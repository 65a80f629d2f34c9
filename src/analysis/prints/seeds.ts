// The quick pass over the archive: it looks for words that a spot has too, and checks the words around each.
import { BLANK, countBits, WORD_BITS } from "../../audio/prints/prints.ts";
import type { Seed } from "./align.ts";
import { type Pattern, STEPS, type Variant } from "./pattern.ts";

/** A word is looked up by its low and by its high bits, so that an error at either end does not hide it. */
const KEY_BITS = 24;
const KEY_MASK = (1 << KEY_BITS) - 1;
const HIGH_SHIFT = WORD_BITS - KEY_BITS;
/** Small enough for the two bitmaps to stay in a processor's cache. */
const SLOT_BITS = 20;
const BUCKET_MASK = (1 << 16) - 1;
/** More words would slow the pass, so a long spot gives only some of its own. */
const MAX_WORDS = 25_000;
/** A long airing has seeds to spare, so for each five seconds of a spot the pass steps over one more word. */
const MS_PER_STRIDE = 5000;
const MAX_STRIDE = 4;
/** Words that are nearer than this say much the same. */
const SPACING = 3;
const MAX_ERRORS = 0.3;
const MAX_NEXT_ERRORS = 10;

function slotOf(key: number): number {
  return Math.imul(key, 0x2c1b3c6d) >>> (32 - SLOT_BITS);
}

/** A spot's words by one kind of key: a bitmap that rules most keys out, and chains of those that share a bucket. */
class KeyTable {
  readonly present = new Int32Array(1 << (SLOT_BITS - 5));
  readonly heads = new Int32Array(BUCKET_MASK + 1);
  /** Four numbers an entry: the key, the step, the pitch and the place of the next entry. Place 0 ends a chain. */
  readonly entries: Int32Array;

  constructor({ variants }: Pattern, shift: number) {
    const stepCount = variants[0].words.length;
    const stride = Math.ceil(stepCount * variants.length / MAX_WORDS);
    this.entries = new Int32Array(4 * (Math.ceil(stepCount / stride) * variants.length + 1));
    let place = 0;
    for (const [pitch, { words }] of variants.entries()) {
      for (let step = pitch % stride; step < stepCount - SPACING * STEPS; step += stride) {
        const key = (words[step] >>> shift) & KEY_MASK, slot = slotOf(key);
        if (key === BLANK || this.#hasNear(key, step)) continue;
        this.present[slot >> 5] |= 1 << slot;
        this.entries.set([key, step, pitch, this.heads[slot & BUCKET_MASK]], place += 4);
        this.heads[slot & BUCKET_MASK] = place;
      }
    }
  }

  /** Neighbouring steps and pitches often have one key, and checking one of them is enough. */
  #hasNear(key: number, step: number): boolean {
    const { entries } = this;
    for (let place = this.heads[slotOf(key) & BUCKET_MASK]; place !== 0; place = entries[place + 3]) {
      if (entries[place] === key && Math.abs(entries[place + 1] - step) < 2) return true;
    }
    return false;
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
    for (let at = from | 0; at < end; at += stride) {
      const low = words[at] & KEY_MASK, high = words[at] >>> HIGH_SHIFT;
      const lowSlot = slotOf(low), highSlot = slotOf(high);
      if (
        (((lows[lowSlot >> 5] >> lowSlot) | (highs[highSlot >> 5] >> highSlot)) & 1) === 0 || low === BLANK
      ) continue;
      const seed = this.#check(this.#low, low, words, at, isNew) ??
        this.#check(this.#high, high, words, at, isNew);
      if (seed) return seed;
    }
  }

  #check(
    { present, heads, entries }: KeyTable,
    key: number,
    words: Int32Array,
    at: number,
    isNew: (at: number, step: number) => boolean,
  ): Seed | undefined {
    const slot = slotOf(key);
    if (((present[slot >> 5] >> slot) & 1) === 0) return undefined;
    for (let place = heads[slot & BUCKET_MASK]; place !== 0; place = entries[place + 3]) {
      if (entries[place] !== key) continue;
      const step = entries[place + 1], pitch = entries[place + 2], variant = this.#variants[pitch];
      // One more word rules out most hits at little cost.
      if (countBits(words[at + SPACING] ^ variant.words[step + SPACING * STEPS]) > MAX_NEXT_ERRORS) continue;
      if (isAlike(words, at, variant, step, 2) && isAlike(words, at, variant, step, 12) && isNew(at, step)) {
        return { at, step, pitch };
      }
    }
  }
}
