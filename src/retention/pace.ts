import type { Clock } from "../time/clock.ts";
import { HOUR_MS } from "../time/span.ts";

/** A full disk deletes an hour for each hour recorded. This many times that rate means that something else fills it. */
export const FAST_FACTOR = 6;

/** How much of a channel has lately been deleted for room. */
export class Pace {
  readonly #clock: Pick<Clock, "monotonicMs">;
  /** An hour, or the length of a recording if that is more. */
  readonly #windowMs: number;
  #deletions: { atMs: number; lengthMs: number; isEarly: boolean }[] = [];

  constructor(clock: Pick<Clock, "monotonicMs">, fileLengthMs: number) {
    this.#clock = clock;
    this.#windowMs = Math.max(HOUR_MS, fileLengthMs);
  }

  /** Counts a deletion. It is early if the recording was younger than `keep_days`. */
  add(lengthMs: number, isEarly: boolean): void {
    this.#recent().push({ atMs: this.#clock.monotonicMs(), lengthMs, isEarly });
  }

  /** Whether far more audio has been deleted than the channel records. */
  get isFast(): boolean {
    return this.#recent().reduce((sum, { lengthMs }) => sum + lengthMs, 0) >= FAST_FACTOR * this.#windowMs;
  }

  get hasDeletedEarly(): boolean {
    return this.#recent().some(({ isEarly }) => isEarly);
  }

  #recent(): { atMs: number; lengthMs: number; isEarly: boolean }[] {
    const sinceMs = this.#clock.monotonicMs() - this.#windowMs;
    return this.#deletions = this.#deletions.filter(({ atMs }) => atMs > sinceMs);
  }
}
