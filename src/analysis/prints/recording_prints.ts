import pLimit from "p-limit";
import type { Recording } from "../../archive/recording.ts";
import type { SampleRange } from "../../audio/dsp/planes.ts";
import { BLANK, REACH_WORDS, WORD_MS } from "../../audio/prints/prints.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { renderBlock } from "../../render/blocks.ts";
import { type Score, scoreOf } from "../../render/score.ts";
import type { Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { checkStretches } from "../../timeline/check_stretches.ts";
import { layPieces } from "../../timeline/plan.ts";
import { type Stamp, stampOf, stillTrue } from "../levels/cache.ts";
import { readPrints, writePrints } from "./cache.ts";

/** Prints are made and remembered in blocks of about half a minute. */
const BLOCK_WORDS = 1000;

/** How many blocks are made at once, by all searches together. One core is always left to the recorders. */
export const LANES = navigator.hardwareConcurrency > 2 ? 2 : 1;
const inLane = pLimit(LANES);

/** The prints of some words of a score, whose first sample is the start of word 0. */
export async function renderPrints(score: Score, { from, to }: SampleRange): Promise<Int32Array> {
  const { sampleRate } = score;
  const sampleOf = (word: number): number => Math.round(word * WORD_MS * sampleRate / 1000);
  const range = { from: sampleOf(from - REACH_WORDS), to: sampleOf(to + REACH_WORDS) };
  const bytes = await renderBlock(
    score,
    { sampleRate, channels: 1, gainDb: 0, speed: 1 },
    { kind: "prints" },
    range,
  );
  return new Int32Array(bytes.buffer, REACH_WORDS * 4, to - from);
}

/** One recording's prints: those in the cache, and the rest as they get made. */
export class RecordingPrints {
  /** When word 0 begins. Words lie on a grid from the epoch, so those of one file run on into the next one's. */
  readonly startMs: number;
  readonly words: Int32Array;
  readonly #channel: Channel;
  readonly #recording: Recording;
  readonly #lacking = new Set<number>();
  #score: Score | undefined;
  #stamp: Stamp | undefined;
  #isUnsaved = false;

  private constructor(channel: Channel, recording: Recording, known: Int32Array, lacking: readonly number[]) {
    const { offsetMs } = channel.catalog;
    this.#channel = channel;
    this.#recording = recording;
    this.startMs = Math.floor((recording.startMs - offsetMs) / WORD_MS) * WORD_MS + offsetMs;
    const length = Math.ceil((recording.endMs - this.startMs) / WORD_MS);
    this.words = known.length === length ? known : new Int32Array(length);
    if (known.length !== length) {
      this.words.set(known.subarray(0, length));
      // The last words of a file that has grown were made before all of their audio was there.
      const soundWords = Math.max(0, Math.min(known.length, length) - REACH_WORDS - 1);
      for (let block = Math.floor(soundWords / BLOCK_WORDS); block * BLOCK_WORDS < length; block++) {
        this.#lacking.add(block);
      }
    }
    for (const block of lacking) if (block * BLOCK_WORDS < length) this.#lacking.add(block);
  }

  /** Reads what the cache has, without decoding. */
  static async open(channel: Channel, recording: Recording): Promise<RecordingPrints> {
    const cached = await readPrints(channel.cacheDir, recording);
    if (!cached || Math.abs(cached.startMs + channel.catalog.offsetMs - recording.startMs) > 1) {
      return new RecordingPrints(channel, recording, new Int32Array(0), []);
    }
    const { stamp, words, lacking } = cached;
    const records = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
    const trueBytes = (await stillTrue({ stamp, records }, recording)).length;
    return new RecordingPrints(channel, recording, words.subarray(0, trueBytes >> 2), lacking);
  }

  /** The word that starts nearest to a time, or the nearest end of the recording. */
  wordAt(timeMs: number): number {
    return Math.max(0, Math.min(this.words.length, Math.round((timeMs - this.startMs) / WORD_MS)));
  }

  /** The blocks that `span` touches and that are yet to be made, in order. */
  lackingIn({ fromMs, toMs }: Span): number[] {
    const [from, to] = [this.wordAt(fromMs), this.wordAt(toMs)];
    return [...this.#lacking].filter((block) => block * BLOCK_WORDS < to && from < (block + 1) * BLOCK_WORDS)
      .sort((a, b) => a - b);
  }

  /** The time that a block covers. */
  spanOf(block: number): Span {
    const fromMs = this.startMs + block * BLOCK_WORDS * WORD_MS;
    return { fromMs, toMs: Math.min(this.#recording.endMs, fromMs + BLOCK_WORDS * WORD_MS) };
  }

  /** Decodes a block and makes its prints. It throws if the audio cannot be read. */
  async make(block: number): Promise<void> {
    const recording = this.#recording;
    const stretch = { recording, fromMs: recording.startMs, toMs: recording.endMs, isJoinedToNext: false };
    const score = this.#score ??= scoreOf(
      layPieces([stretch], { fromMs: this.startMs, toMs: recording.endMs }, "samples"),
      recording.layout.runs[0].format.sampleRate,
    );
    this.#stamp ??= await stampOf(recording);
    const from = block * BLOCK_WORDS;
    const range = { from, to: Math.min(this.words.length, from + BLOCK_WORDS) };
    this.words.set(await inLane(() => renderPrints(score, range)), from);
    // Damage decodes as silence. Until the catalog has taken note of it, the block must not pass for a quiet one.
    const hasSilence = this.words.subarray(from, range.to).includes(BLANK);
    if (!hasSilence || await checkStretches([stretch], this.spanOf(block))) this.#lacking.delete(block);
    this.#isUnsaved = true;
  }

  /** Caches what has been made. It never throws: the cache only saves time. */
  async save(): Promise<void> {
    if (!this.#isUnsaved) return;
    this.#isUnsaved = false;
    const { cacheDir, catalog } = this.#channel;
    await writePrints(cacheDir, this.#recording, {
      stamp: this.#stamp!,
      startMs: this.#recording.startMs - catalog.offsetMs,
      lacking: [...this.#lacking],
      words: this.words,
    }).catch((error) => log.warn(`Cannot cache the prints of ${this.#recording.path}: ${messageOf(error)}`));
  }
}
