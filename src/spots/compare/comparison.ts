// Whether a channel carries what another one had a moment ago. It reads both from their archives, so it judges what
// was stored, and works as well for a peer's channel or another program's.
import { findPresence } from "../../analysis/presence.ts";
import { BLANK, REACH_WORDS, WORD_MS } from "../../audio/prints/prints.ts";
import { MINUTE_MS, SECOND_MS, type Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { lastRecording } from "../../timeline/coverage.ts";
import { type Excerpts, findDelay, likeness, SAME } from "./delay.ts";
import { RecentPrints } from "./recent_prints.ts";

/** A channel, and the level under which it is silent. */
export interface Side {
  readonly channel: Channel;
  readonly thresholdDb: number;
}

/** `unknown` until there has been sound on both. */
export type ComparisonState = "unknown" | "same" | "different";

const wordsIn = (ms: number): number => Math.round(ms / WORD_MS);

/** A verdict is given this often, on the `WINDOW` before it. */
export const STEP_MS = 2 * SECOND_MS;
const STEP = wordsIn(STEP_MS);
const WINDOW = wordsIn(8 * SECOND_MS);
/** Two recorders' clocks may differ, so the reference may even seem a little late. */
const DELAYS = [wordsIn(-4 * SECOND_MS), wordsIn(62 * SECOND_MS)] as const;
/** So many verdicts in a row change the state. Shorter differences, such as a local jingle, pass. */
const VERDICTS_TO_DIFFER = 5;
const VERDICTS_TO_AGREE = 2;
/** After a longer wait for audio, the comparison goes on from the newest. */
const MAX_BEHIND = wordsIn(120 * MINUTE_MS);
const MAX_STEPS_AT_ONCE = 15;

async function newestWord({ catalog, clock }: Channel): Promise<number> {
  const nowMs = clock.nowMs() + catalog.offsetMs;
  const endMs = (await lastRecording(catalog, nowMs))?.endMs ?? -Infinity;
  return Math.floor(Math.min(endMs, nowMs) / WORD_MS) - REACH_WORDS;
}

/** Follows two channels as they are recorded. */
export class Comparison {
  state: ComparisonState = "unknown";
  /** The latest span that differed. It grows while the state is `different`. */
  difference: Span | undefined;
  readonly #own: Side;
  readonly #reference: Side;
  readonly #ownPrints = new RecentPrints();
  readonly #referencePrints = new RecentPrints();
  #delay: number | undefined;
  /** The word up to which it has judged. */
  #end = -Infinity;
  /** The verdicts in a row that speak against the state, and where the first of them saw the change. */
  #contrary: { count: number; readonly isSame: boolean; readonly sinceMs: number } | undefined;

  constructor(own: Side, reference: Side) {
    this.#own = own;
    this.#reference = reference;
  }

  /** How much later the channel is than the reference, when last they agreed. */
  get delayMs(): number | undefined {
    return this.#delay === undefined ? undefined : this.#delay * WORD_MS;
  }

  /** Judges what both channels have recorded since the last call. It returns whether there is more to judge. */
  async advance(): Promise<boolean> {
    const newest = Math.min(await newestWord(this.#own.channel), await newestWord(this.#reference.channel));
    if (newest === -Infinity) return false;
    // The second case is a clock that was put back.
    if (newest - this.#end > MAX_BEHIND || newest < this.#end - WINDOW) this.#end = newest - STEP;
    const steps = Math.min(MAX_STEPS_AT_ONCE, Math.floor((newest - this.#end) / STEP));
    if (steps < 1) return false;
    const [from, to] = [this.#end - WINDOW - DELAYS[1], this.#end + steps * STEP];
    await this.#ownPrints.extend(this.#own.channel, this.#end - WINDOW, to);
    await this.#referencePrints.extend(this.#reference.channel, from, to);
    for (const { state } = this; this.#end < to && this.state === state;) {
      await this.#judge(this.#end += STEP);
    }
    return newest - this.#end >= STEP;
  }

  async #judge(end: number): Promise<void> {
    const start = end - WINDOW;
    const excerpts = {
      own: this.#ownPrints.slice(start, end),
      reference: this.#referencePrints.slice(start - DELAYS[1], end),
      origin: DELAYS[1],
    };
    const delay = findDelay(excerpts, DELAYS, this.#delay);
    if (delay === undefined && !await this.#shouldAgree(start)) {
      this.#contrary = undefined;
      return;
    }
    const isSame = delay !== undefined;
    this.#delay = delay ?? this.#delay;
    if (this.state === (isSame ? "same" : "different")) {
      this.#contrary = undefined;
      if (!isSame) this.difference = { fromMs: this.difference!.fromMs, toMs: end * WORD_MS };
      return;
    }
    if (this.#contrary?.isSame !== isSame) {
      this.#contrary = { count: 0, isSame, sinceMs: (start + this.#changeIn(excerpts, isSame)) * WORD_MS };
    }
    const { sinceMs } = this.#contrary;
    if (++this.#contrary.count < (isSame ? VERDICTS_TO_AGREE : VERDICTS_TO_DIFFER)) return;
    if (!isSame) this.difference = { fromMs: sinceMs, toMs: end * WORD_MS };
    else if (this.state === "different") this.difference = { fromMs: this.difference!.fromMs, toMs: sinceMs };
    this.state = isSame ? "same" : "different";
  }

  /** The word of a window at which the channels came together, or parted. */
  #changeIn({ own, reference, origin }: Excerpts, isSame: boolean): number {
    if (this.#delay === undefined) return 0;
    let [best, most, sum] = [0, 0, 0];
    for (const [at, word] of own.entries()) {
      sum += ((likeness(word, reference[origin + at - this.#delay]) ?? 0) - SAME) * (isSame ? -1 : 1);
      if (sum > most) [best, most] = [at + 1, sum];
    }
    return best;
  }

  /** Whether a window that fits nowhere proves anything. It does not if either was not recorded, or both are quiet. */
  async #shouldAgree(start: number): Promise<boolean> {
    const delays = this.#delay !== undefined ? [this.#delay] : Array.from(
      { length: Math.ceil(DELAYS[1] / STEP) + 1 },
      (_, index) => Math.min(DELAYS[1], index * STEP),
    );
    const isRecorded = (prints: RecentPrints, from: number): boolean =>
      Array.from({ length: WINDOW }, (_, at) => from + at).filter((word) => prints.has(word)).length >
        WINDOW * 0.4;
    if (!isRecorded(this.#ownPrints, start)) return false;
    if (!delays.every((delay) => isRecorded(this.#referencePrints, start - delay))) return false;
    if (!await isQuiet(this.#own, this.#ownPrints, start)) return true;
    for (const delay of delays) {
      if (await isQuiet(this.#reference, this.#referencePrints, start - delay)) return false;
    }
    return true;
  }
}

/** Silence, a steady tone, or a hiss under the channel's dead-air level. */
async function isQuiet(
  { channel, thresholdDb }: Side,
  prints: RecentPrints,
  start: number,
): Promise<boolean> {
  if (prints.slice(start, start + WINDOW).filter((word) => word === BLANK).length > WINDOW / 2) return true;
  const span = { fromMs: start * WORD_MS, toMs: (start + WINDOW) * WORD_MS };
  return await findPresence(channel, span, { thresholdDb }) === "silent";
}
