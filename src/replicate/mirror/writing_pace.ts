import type { Recording } from "../../archive/recording.ts";
import { SECOND_MS } from "../../time/span.ts";

/** Our recorder writes several times in this long. Failing over after it keeps the mirror within three seconds. */
const OWN_STALL_MS = 1500;
const MIN_FOREIGN_STALL_MS = 5 * SECOND_MS;
/** Shares may show a file's new size only every 10 s. */
const USUAL_FOREIGN_STALL_MS = 20 * SECOND_MS;
/** ffmpeg writes 256 KiB at a time, which is over a minute of audio at 32 kbit/s. This is a quarter more. */
const BIG_BLOCK_BYTES = 320 << 10;
const KEPT_STEPS = 20;

/** How often an upstream writes, and so how long it may write nothing before it counts as stopped. */
export class WritingPace {
  #stepsMs: number[] = [];

  /** Takes note of how much audio it has added at once. */
  noteStep(stepMs: number): void {
    this.#stepsMs = [...this.#stepsMs, stepMs].slice(-KEPT_STEPS);
  }

  /** Another program is taken to write in big blocks, until it has been seen to write in small ones. */
  stallMs(newest: Recording | undefined): number {
    if (!newest || newest.isExact) return OWN_STALL_MS;
    const bigBlockMs = BIG_BLOCK_BYTES * (newest.endMs - newest.startMs) / newest.size;
    const longestMs = Math.max(USUAL_FOREIGN_STALL_MS, bigBlockMs);
    if (this.#stepsMs.length < KEPT_STEPS) return longestMs;
    return Math.min(longestMs, Math.max(MIN_FOREIGN_STALL_MS, 3 * Math.max(...this.#stepsMs)));
  }
}
