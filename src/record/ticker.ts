import type { Clock } from "../time/clock.ts";

/** One timer for all of a thread's channels, so that it wakes ten times a second however many there are. */
export class Ticker {
  readonly #clock: Clock;
  #next: Promise<void> | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Ticks are uneven: in step with a source, they would always find it equally late. */
  next(): Promise<void> {
    return this.#next ??= this.#clock.sleep(80 + 30 * Math.random()).then(() => this.#next = undefined);
  }
}
