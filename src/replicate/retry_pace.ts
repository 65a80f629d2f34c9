import type { Clock } from "../time/clock.ts";
import { HOUR_MS, SECOND_MS } from "../time/span.ts";

const FIRST_PAUSE_MS = 10 * SECOND_MS;

/** Says when to try again: soon at first, then half as often each time, down to once an hour. */
export class RetryPace {
  readonly #clock: Clock;
  #pauseMs = FIRST_PAUSE_MS;
  #dueMs: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The last try failed, and the pause after it is over. */
  get isDue(): boolean {
    return this.#dueMs !== undefined && this.#clock.monotonicMs() >= this.#dueMs;
  }

  /** The last try failed, and the pause after it goes on. */
  get isPausing(): boolean {
    return this.#dueMs !== undefined && !this.isDue;
  }

  /** Takes note of how a try ended. */
  record(hasSucceeded: boolean): void {
    this.#dueMs = hasSucceeded ? undefined : this.#clock.monotonicMs() + this.#pauseMs;
    this.#pauseMs = hasSucceeded ? FIRST_PAUSE_MS : Math.min(HOUR_MS, this.#pauseMs * 2);
  }
}
