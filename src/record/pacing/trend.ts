import type { Timing } from "./timing.ts";

/** Time is counted in the thread's ticks, so that a pause of this process does not pass for one of the source. */
export const TICK_MS = 100;

/** `gaining`: its audio is ever less late. `unsettled`: it is slipping, erratic or silent. */
export type Pace = "steady" | "gaining" | "unsettled";

/** Follows a source's pace by the lowest origin (see drift_servo.ts) in each window of time. */
export class Trend {
  readonly #windowTicks: number;
  readonly #toleranceMs: number;
  /** Of the last three windows that had audio, oldest first. */
  readonly #lowsMs: number[] = [];
  #lowMs = Infinity;
  #ticks = 0;

  constructor(timing: Timing) {
    this.#windowTicks = Math.ceil(timing.windowMs / TICK_MS);
    this.#toleranceMs = timing.jitterMs / 10;
  }

  /** The lowest origin of the last two windows, once there are two. */
  get recentMs(): number | undefined {
    return this.#lowsMs.length < 2 ? undefined : Math.min(...this.#lowsMs.slice(-2));
  }

  add(originMs: number): void {
    this.#lowMs = Math.min(this.#lowMs, originMs);
  }

  /** Lets a tick pass. At the end of a window it gives the pace. */
  tick(): Pace | undefined {
    if (++this.#ticks % this.#windowTicks !== 0) return undefined;
    if (this.#lowMs === Infinity) return "unsettled";
    if (this.#lowsMs.push(this.#lowMs) > 3) this.#lowsMs.shift();
    this.#lowMs = Infinity;
    if (this.#lowsMs.length < 3) return "unsettled";
    const [first, second, third] = this.#lowsMs;
    // A slow gain is told from jitter by going on in every window.
    const isCreeping = Math.min(first - second, second - third) > this.#toleranceMs / 10;
    if (isCreeping || first - third > this.#toleranceMs) return "gaining";
    return Math.max(...this.#lowsMs) - Math.min(...this.#lowsMs) < this.#toleranceMs ? "steady" : "unsettled";
  }
}
