import type { Clock } from "../../time/clock.ts";

/** A change of the clock under this is worked off gently, as drift is. */
const STEP_MS = 500;
/** If the thread was interrupted for longer between readings, they say nothing about each other. */
const MAX_READING_MS = 2;

/** Follows the difference between the time of day and the monotonic clock. */
export class ClockWatch {
  /** Add it to a monotonic time for an instant. */
  skewMs: number;
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.skewMs = this.#read();
  }

  /** How far the clock has stepped since the last call; 0 if it has not. */
  takeStepMs(): number {
    const beforeMs = this.skewMs;
    this.skewMs = this.#read();
    return Math.abs(this.skewMs - beforeMs) >= STEP_MS ? this.skewMs - beforeMs : 0;
  }

  #read(): number {
    while (true) {
      const monotonicMs = this.#clock.monotonicMs();
      const nowMs = this.#clock.nowMs();
      if (this.#clock.monotonicMs() - monotonicMs < MAX_READING_MS) return nowMs - monotonicMs;
    }
  }
}
