import type { Clock } from "../time/clock.ts";
import { MINUTE_MS, SECOND_MS, type Span } from "../time/span.ts";

/** All deletion by age asks this guard, so that a wrong clock never causes a deletion. */
export interface AgeGuard {
  /** How long ago the clock read `timeMs`, counting only time that was seen to pass. */
  ageMs(timeMs: number): number;
}

const MIN_STEP_MS = SECOND_MS;
/** NTP slews a clock by 500 ppm at most, and on some systems the monotonic clock does not follow. */
const MAX_SLEW = 0.0005;
/** A stop or a step this short is taken as time that passed, so that restarts do not pile up uptimes. */
const JOIN_MS = MINUTE_MS;
/** An uptime is saved once a minute, so after a power cut recordings reach a little past its end. */
const SLACK_MS = 2 * MINUTE_MS;
const MAX_UPTIMES = 2000;

/**
 * The readings that the clock has gone through while aircheck ran, as unbroken spans in the order they happened. A stop
 * cannot be told from a wrong date at boot, so neither makes anything older.
 */
export class ClockHistory implements AgeGuard {
  readonly #clock: Clock;
  readonly #uptimes: Span[];
  #seen: { readonly nowMs: number; readonly monotonicMs: number };
  #stepMs = 0;

  constructor(clock: Clock, earlier: readonly Span[] = []) {
    this.#clock = clock;
    this.#uptimes = [...earlier];
    this.#seen = { nowMs: clock.nowMs(), monotonicMs: clock.monotonicMs() };
    this.#arriveAt(this.#seen.nowMs);
  }

  /** Up to this moment, oldest first. */
  uptimes(): readonly Span[] {
    this.#observe();
    return this.#uptimes;
  }

  /** How far the clock has stepped since this was last asked. */
  takeStepMs(): number {
    this.#observe();
    const stepMs = this.#stepMs;
    this.#stepMs = 0;
    return stepMs;
  }

  ageMs(timeMs: number): number {
    const uptimes = this.uptimes();
    let sinceUptimeMs = 0;
    let sincePassedMs = 0;
    for (let index = uptimes.length - 1; index >= 0; index--) {
      const { fromMs, toMs } = uptimes[index];
      if (timeMs >= fromMs - SLACK_MS && timeMs <= toMs + SLACK_MS) {
        return sinceUptimeMs + Math.max(0, toMs - (index === 0 ? timeMs : Math.max(fromMs, timeMs)));
      }
      sinceUptimeMs += toMs - fromMs;
      // A time that the clock jumped over ages from the first such jump. Before all history, the clock is believed.
      if (timeMs < fromMs) sincePassedMs = sinceUptimeMs + (index === 0 ? fromMs - timeMs : 0);
    }
    return Math.max(0, Math.min(sincePassedMs, this.#seen.nowMs - timeMs));
  }

  #observe(): void {
    const seen = { nowMs: this.#clock.nowMs(), monotonicMs: this.#clock.monotonicMs() };
    const passedMs = seen.monotonicMs - this.#seen.monotonicMs;
    const stepMs = seen.nowMs - this.#seen.nowMs - passedMs;
    const isStep = Math.abs(stepMs) > MIN_STEP_MS + passedMs * MAX_SLEW;
    this.#extendTo(isStep ? this.#seen.nowMs + passedMs : seen.nowMs);
    this.#seen = seen;
    if (!isStep) return;
    this.#stepMs += stepMs;
    this.#arriveAt(seen.nowMs);
  }

  #extendTo(toMs: number): void {
    this.#uptimes.push({ fromMs: Math.min(toMs, this.#uptimes.pop()!.fromMs), toMs });
  }

  #arriveAt(nowMs: number): void {
    const last = this.#uptimes.at(-1);
    if (last && Math.abs(nowMs - last.toMs) <= JOIN_MS) return this.#extendTo(nowMs);
    if (this.#uptimes.push({ fromMs: nowMs, toMs: nowMs }) > MAX_UPTIMES) this.#uptimes.shift();
  }
}
