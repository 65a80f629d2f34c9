import { StationClock } from "../../src/time/clock.ts";

/** A clock that moves only when a test moves it. */
export class SimulatedClock extends StationClock {
  #wallMs;
  #monotonicMs = 0;
  #sleepers = new Set<{ dueMs: number; wake: () => void }>();

  constructor(start: number | string) {
    super();
    this.#wallMs = typeof start === "string" ? Date.parse(start) : start;
  }

  override nowMs() {
    return this.#wallMs + this.#monotonicMs + this.offsetMs;
  }

  override monotonicMs() {
    return this.#monotonicMs;
  }

  override sleep(ms: number, signal?: AbortSignal) {
    if (signal?.aborted) return Promise.resolve();
    return new Promise<void>((resolve) => {
      const wake = () => {
        this.#sleepers.delete(sleeper);
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      const sleeper = { dueMs: this.#monotonicMs + ms, wake };
      this.#sleepers.add(sleeper);
      signal?.addEventListener("abort", wake);
    });
  }

  /** Lets time pass, and wakes those whose sleep is over. */
  advance(ms: number) {
    this.#monotonicMs += ms;
    for (const sleeper of [...this.#sleepers]) if (sleeper.dueMs <= this.#monotonicMs) sleeper.wake();
  }

  /** Sets the time of day forward or back, as an administrator or NTP does. */
  step(ms: number) {
    this.#wallMs += ms;
  }
}
