import { levelsPath } from "../../archive/levels_path.ts";
import type { Recording } from "../../archive/recording.ts";
import { readWhole } from "../../archive/stores/store.ts";
import { parseSummary, RECORD_BYTES, RECORD_MS } from "../../audio/levels.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { EPSILON_MS, MINUTE_MS, SECOND_MS, type Span } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { layPieces } from "../../timeline/plan.ts";
import { blockSeconds, renderBlock } from "../../render/blocks.ts";
import { scoreOf } from "../../render/score.ts";
import { type Measured, readCached, type Stamp, stampOf, stillTrue, writeCached } from "./cache.ts";

/** The records numbered `from` up to `to`. */
export interface RecordRange {
  readonly from: number;
  readonly to: number;
}

/** One recording's level records: the recorder's own where there are any, and the rest as they get measured. */
export class RecordingLevels {
  readonly recording: Recording;
  /** When record 0 begins. Records lie on the epoch's 100 ms grid, as the recorder's do. */
  readonly startMs: number;
  readonly records: Uint8Array;
  readonly #channel: Channel;
  #stamp: Stamp | undefined;
  #isUnsaved = false;

  private constructor(channel: Channel, recording: Recording) {
    const { offsetMs } = channel.catalog;
    this.#channel = channel;
    this.recording = recording;
    this.startMs = Math.floor((recording.startMs - offsetMs + EPSILON_MS) / RECORD_MS) * RECORD_MS + offsetMs;
    this.records = new Uint8Array(
      Math.ceil((recording.endMs - EPSILON_MS - this.startMs) / RECORD_MS) * RECORD_BYTES,
    );
  }

  /** Gathers what is known, without decoding. `earlier` is for the same file, from before it changed. */
  static async open(
    channel: Channel,
    recording: Recording,
    earlier?: RecordingLevels,
  ): Promise<RecordingLevels> {
    const levels = new RecordingLevels(channel, recording);
    if (recording.isExact) await levels.#takeSummary();
    if (!levels.firstUnmeasured({ from: 0, to: Infinity })) return levels;
    const measured = (earlier && earlier.#measured()) ?? await readCached(channel.cacheDir, recording);
    if (measured) {
      levels.#fillIn(await stillTrue(measured, recording));
      levels.#stamp = await stampOf(recording);
    }
    return levels;
  }

  /** The records that `span` touches. */
  rangeOf({ fromMs, toMs }: Span): RecordRange {
    return {
      from: Math.max(0, Math.floor((fromMs + EPSILON_MS - this.startMs) / RECORD_MS)),
      to: Math.min(
        this.records.length / RECORD_BYTES,
        Math.ceil((toMs - EPSILON_MS - this.startMs) / RECORD_MS),
      ),
    };
  }

  /** The time that some records cover. */
  spanOf({ from, to }: RecordRange): Span {
    return { fromMs: this.startMs + from * RECORD_MS, toMs: this.startMs + to * RECORD_MS };
  }

  /** The first run of records in `range` that are yet to be measured, or as many as `most` of them. */
  firstUnmeasured(range: RecordRange, most: number = Infinity): RecordRange | undefined {
    const end = Math.min(range.to, this.records.length / RECORD_BYTES);
    let { from } = range;
    while (from < end && this.records[from * RECORD_BYTES] !== 0) from++;
    let to = from;
    while (to < end && to - from < most && this.records[to * RECORD_BYTES] === 0) to++;
    return to > from ? { from, to } : undefined;
  }

  /** Decodes and measures those records of a range that have not been, a block at a time. */
  async measure(range: RecordRange): Promise<void> {
    const { recording } = this;
    const { sampleRate, channels } = recording.layout.runs[0].format;
    const recipe = { sampleRate, channels: Math.min(2, channels), gainDb: 0, speed: 1 };
    const stretch = { recording, fromMs: recording.startMs, toMs: recording.endMs, isJoinedToNext: false };
    const score = scoreOf(
      layPieces([stretch], { fromMs: this.startMs, toMs: recording.endMs }, "samples"),
      sampleRate,
    );
    const most = blockSeconds(score, recipe) * SECOND_MS / RECORD_MS;
    const sampleOf = (record: number): number => Math.round(record * RECORD_MS * sampleRate / 1000);
    for (let block; (block = this.firstUnmeasured(range, most));) {
      this.#stamp ??= await stampOf(recording);
      // One sample more, so that rounding at an odd rate cannot leave the last record out.
      const samples = { from: sampleOf(block.from), to: sampleOf(block.to) + 1 };
      const records = await renderBlock(score, recipe, { kind: "levels" }, samples);
      this.records.set(
        records.subarray(0, (block.to - block.from) * RECORD_BYTES),
        block.from * RECORD_BYTES,
      );
      this.#isUnsaved = true;
    }
  }

  /** Caches what has been measured. It never throws: the cache only saves time. */
  async save(): Promise<void> {
    const { recording } = this;
    // The recorder is about to write these records itself.
    const isBeingRecorded = recording.isExact && this.#channel.clock.nowMs() - recording.endMs < MINUTE_MS;
    if (!this.#isUnsaved || isBeingRecorded) return;
    this.#isUnsaved = false;
    await writeCached(this.#channel.cacheDir, recording, this.#measured()!)
      .catch((error) => log.warn(`Cannot cache the levels of ${recording.path}: ${messageOf(error)}`));
  }

  #measured(): Measured | undefined {
    return this.#stamp && { stamp: this.#stamp, records: this.records };
  }

  #fillIn(known: Uint8Array): void {
    const all = { from: 0, to: known.length / RECORD_BYTES };
    for (let run; (run = this.firstUnmeasured(all)); all.from = run.to) {
      this.records.set(
        known.subarray(run.from * RECORD_BYTES, run.to * RECORD_BYTES),
        run.from * RECORD_BYTES,
      );
    }
  }

  async #takeSummary(): Promise<void> {
    const { store, path } = this.recording;
    const file = await readWhole(store, levelsPath(path)).catch((error) => {
      log.warn(`Cannot read the level summary of ${path}, so it will be measured: ${messageOf(error)}`);
    });
    const summary = file && parseSummary(file);
    // One with another start belongs to an earlier file of this name.
    if (
      summary && Math.abs(summary.startMs + this.#channel.catalog.offsetMs - this.startMs) < RECORD_MS / 2
    ) {
      this.#fillIn(summary.records);
    }
  }
}
