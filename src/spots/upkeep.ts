// A channel's prints between searches: made ahead where the settings ask for it, and removed with their recordings.
import { hasPrints, sweepPrints } from "../analysis/prints/cache.ts";
import { RecordingPrints } from "../analysis/prints/recording_prints.ts";
import { completePrints } from "../analysis/prints/tape.ts";
import type { RecordingFile } from "../archive/recording.ts";
import { log } from "../base/log.ts";
import { sleep } from "../time/clock.ts";
import { HOUR_MS, MINUTE_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";

/** After each block the work rests for this many times as long as the block took. A busy machine thus gets more rest. */
const REST_PER_WORK = 3;
const LONGEST_REST_MS = 10_000;
/** So many recordings of one channel are done before the next channel has its turn. */
const FILES_PER_TURN = 3;
/** A recording that may still grow is looked at again after this. */
export const UPKEEP_EVERY_MS = 5 * MINUTE_MS;

/** Looks after the prints of any number of channels. */
export class PrintUpkeep {
  /** By the channel's monotonic clock. */
  readonly #nextLookAt = new WeakMap<RecordingFile, number>();
  readonly #swept = new WeakSet<readonly RecordingFile[]>();

  /** Removes the prints of recordings that have gone, if any file has come or gone since the last time. */
  async sweep(channel: Channel): Promise<void> {
    const files = await channel.catalog.files();
    if (this.#swept.has(files)) return;
    await sweepPrints(channel);
    if ((await channel.catalog.unreachable()).length === 0) this.#swept.add(files);
  }

  /** Makes the prints of a few recordings, newest first. It returns whether there may be more to do. */
  async makeAhead(channel: Channel, signal: AbortSignal): Promise<boolean> {
    const { catalog, clock, cacheDir } = channel;
    const files = await catalog.files();
    let madeCount = 0;
    for (let index = files.length - 1; index >= 0 && madeCount < FILES_PER_TURN; index--) {
      const file = files[index];
      if (clock.monotonicMs() < (this.#nextLookAt.get(file) ?? -Infinity)) continue;
      signal.throwIfAborted();
      this.#nextLookAt.set(file, clock.monotonicMs() + HOUR_MS);
      if (!await hasPrints(cacheDir, file)) {
        madeCount++;
        if (!await this.#make(channel, file, signal)) continue;
      }
      const isNewest = index === files.length - 1;
      this.#nextLookAt.set(file, isNewest ? clock.monotonicMs() + UPKEEP_EVERY_MS / 2 : Infinity);
    }
    return madeCount === FILES_PER_TURN;
  }

  async #make(channel: Channel, file: RecordingFile, signal: AbortSignal): Promise<boolean> {
    const [recording] = await channel.catalog.recordings([file]);
    if (!recording) return false;
    let restedAt = performance.now();
    const onProgress = async (): Promise<void> => {
      await sleep(Math.min(LONGEST_REST_MS, (performance.now() - restedAt) * REST_PER_WORK), signal);
      restedAt = performance.now();
    };
    const prints = await RecordingPrints.open(channel, recording);
    const span = { fromMs: recording.startMs, toMs: recording.endMs };
    const [failure] = await completePrints(prints, span, { signal, onProgress, lanes: 1 });
    if (failure) log.warn(`Cannot make the prints of ${file.path}: ${failure.reason}`);
    return !failure;
  }
}
