import type { Clock } from "../time/clock.ts";

const TICKS_PER_SLOW_TICK = 6;
const SETTLE_MS = 4;

/** One timer for all of a thread's channels, so that it wakes ten times a second however many there are. */
export class Ticker {
  readonly #clock: Clock;
  #next: Promise<void> | undefined;
  #nextSlow: Promise<void> | undefined;
  #settling: Promise<void> | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Ticks are uneven: in step with a source, they would always find it equally late. */
  next(): Promise<void> {
    return this.#next ??= this.#clock.sleep(80 + 30 * Math.random()).then(() => this.#next = undefined);
  }

  /** Waits for the next of the ticks that come about twice a second. */
  nextSlow(): Promise<void> {
    return this.#nextSlow ??= (async () => {
      for (let count = 0; count < TICKS_PER_SLOW_TICK; count++) await this.next();
      this.#nextSlow = undefined;
    })();
  }

  /** Waits just long enough for reads of what has already arrived. */
  settle(): Promise<void> {
    return this.#settling ??= this.#clock.sleep(SETTLE_MS).then(() => this.#settling = undefined);
  }
}
