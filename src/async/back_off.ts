import type { Clock } from "../time/clock.ts";

/** The first pause after a failure, and the longest. */
export interface Pauses {
  readonly firstMs: number;
  readonly longestMs: number;
}

/** The pause after some failures in a row: twice as long with each. */
export function pauseAfter(failures: number, { firstMs, longestMs }: Pauses): number {
  return Math.min(longestMs, firstMs * 2 ** (failures - 1));
}

/** Counts failures in a row, and says when to try again. */
export class BackOff {
  failures = 0;
  readonly #clock: Clock;
  readonly #pauses: Pauses;
  #dueMs = 0;

  constructor(clock: Clock, pauses: Pauses = { firstMs: 10_000, longestMs: 3_600_000 }) {
    this.#clock = clock;
    this.#pauses = pauses;
  }

  /** The last try failed, and the pause after it is over. */
  get isDue(): boolean {
    return this.failures > 0 && !this.isPausing;
  }

  /** The last try failed, and the pause after it is not over yet. */
  get isPausing(): boolean {
    return this.failures > 0 && this.#clock.monotonicMs() < this.#dueMs;
  }

  /** Takes note of how a try ended, and returns the pause before the next. */
  record(hasSucceeded: boolean): number {
    this.failures = hasSucceeded ? 0 : this.failures + 1;
    const pauseMs = hasSucceeded ? 0 : pauseAfter(this.failures, this.#pauses);
    this.#dueMs = this.#clock.monotonicMs() + pauseMs;
    return pauseMs;
  }

  /** Call it when work that should run for ever has ended. A run of half a minute resets the pause. */
  recordEnd(ranMs: number): number {
    if (ranMs >= 30_000) this.failures = 0;
    return this.record(false);
  }
}
