import { renderPrints } from "../../analysis/prints/recording_prints.ts";
import { BLANK, REACH_WORDS, WORD_MS } from "../../audio/prints/prints.ts";
import { scoreOf } from "../../render/score.ts";
import type { Channel } from "../../timeline/channel.ts";
import { planPieces } from "../../timeline/plan.ts";

/** A little over four minutes. */
const KEPT_WORDS = 8192;

/** The last minutes of a channel's prints. Word n stands for the time from n × `WORD_MS` after the epoch. */
export class RecentPrints {
  /** The first word that is yet to be made. */
  end = -Infinity;
  readonly #words = new Int32Array(KEPT_WORDS);
  readonly #isRecorded = new Uint8Array(KEPT_WORDS);

  /** Whether there was audio to make this word from. */
  has(word: number): boolean {
    return word < this.end && word >= this.end - KEPT_WORDS && this.#isRecorded[word % KEPT_WORDS] === 1;
  }

  /** The words from `from` up to `to`, blank where there are none. */
  slice(from: number, to: number): Int32Array {
    return new Int32Array(to - from).map((_, at) =>
      this.has(from + at) ? this.#words[(from + at) % KEPT_WORDS] : BLANK
    );
  }

  /** Makes the words up to `to`, going back no further than `from`. */
  async extend(channel: Channel, from: number, to: number): Promise<void> {
    if (from > this.end || to < this.end) this.#isRecorded.fill(0);
    else from = this.end;
    const fromMs = (from - REACH_WORDS) * WORD_MS;
    const pieces = await planPieces(channel.catalog, { fromMs, toMs: (to + REACH_WORDS) * WORD_MS });
    const sampleRate = pieces.find((piece) => piece.kind === "audio")?.run.format.sampleRate;
    const range = { from: REACH_WORDS, to: REACH_WORDS + to - from };
    const words = sampleRate && await renderPrints(scoreOf(pieces, sampleRate), range);
    const gaps = pieces.filter(({ kind }) => kind === "gap");
    for (let word = from; word < to; word++) {
      const isGap = gaps.some((gap) =>
        word * WORD_MS >= gap.fromMs && word * WORD_MS < gap.fromMs + gap.durationMs
      );
      this.#words[word % KEPT_WORDS] = words ? words[word - from] : BLANK;
      this.#isRecorded[word % KEPT_WORDS] = Number(!isGap);
    }
    this.end = to;
  }
}
