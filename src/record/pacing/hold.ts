import { type Chunk, chunkMs } from "../sources/source.ts";
import type { Timing } from "./timing.ts";

const TICK_MS = 100;
const OPENING_TICKS = { local: 2, stream: 4 };
/** Audio that is held is not yet safe on the disk, so a source that never steadies is placed as well as can be. */
const MAX_OPENING_TICKS = 50;
const MAX_WINDOWS = 10;

/**
 * Audio whose time is not yet known: a source's first, which may be a burst of the past, or audio that came late,
 * which may yet catch up. It waits here until the source keeps a steady pace. Time is counted in ticks, so that a
 * pause of this process does not pass for one of the source.
 */
export class Hold {
  readonly chunks: Chunk[] = [];
  heldMs = 0;
  /** The best estimate so far of the source's origin (see drift_servo.ts). */
  originMs = Infinity;
  readonly #isOpening: boolean;
  readonly #windowTicks: number;
  readonly #maxTicks: number;
  readonly #toleranceMs: number;
  #ticks = 0;
  #lowestMs = Infinity;
  #lowestBeforeMs = Infinity;

  constructor({ isStream, jitterMs, patienceMs }: Timing, isOpening: boolean) {
    this.#isOpening = isOpening;
    this.#windowTicks = isOpening
      ? OPENING_TICKS[isStream ? "stream" : "local"]
      : Math.ceil(patienceMs / 2 / TICK_MS);
    this.#maxTicks = isOpening ? MAX_OPENING_TICKS : MAX_WINDOWS * this.#windowTicks;
    this.#toleranceMs = Math.min(100, jitterMs / 10);
  }

  add(chunk: Chunk, originMs: number): void {
    this.chunks.push({ samples: chunk.samples.slice(), sampleRate: chunk.sampleRate });
    this.heldMs += chunkMs(chunk);
    this.#lowestMs = Math.min(this.#lowestMs, originMs);
    this.originMs = Math.min(this.originMs, originMs);
  }

  /** Lets a tick pass. True once the audio should be placed by `originMs`. */
  tick(): boolean {
    if (++this.#ticks % this.#windowTicks !== 0) return false;
    const riseMs = this.#lowestMs - this.#lowestBeforeMs;
    if (this.#lowestMs < Infinity) this.#lowestBeforeMs = this.#lowestMs;
    this.#lowestMs = Infinity;
    // A burst is over when it stops gaining. Late audio that is still slipping is congestion, and may catch up.
    const isSteady = this.#isOpening ? riseMs > -this.#toleranceMs : Math.abs(riseMs) < this.#toleranceMs;
    return isSteady || this.#ticks >= this.#maxTicks;
  }
}
