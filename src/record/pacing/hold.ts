import { type Chunk, chunkMs, keepChunk } from "../sources/source.ts";
import type { Timing } from "./timing.ts";
import { TICK_MS, Trend } from "./trend.ts";

/** A fall of the origin by less than this is jitter. */
const GAIN_MS = 20;
/** A burst is over when it has gained nothing for this long. */
const QUIET_MS = { local: 400, stream: 800 };

/**
 * Audio whose time is not yet known: a source's first, which may be a burst of the past, or audio that came late or
 * early. It waits here while the source shows how it behaves. Its times are counted in ticks.
 */
export class Hold {
  readonly trend: Trend;
  /** Some of it came as this process woke from a pause. */
  followsPause = false;
  heldMs = 0;
  ageMs = 0;
  /** The best estimate of the held audio's origin (see drift_servo.ts). */
  originMs = Infinity;
  /** For how long audio went on arriving after the source last gained. A burst that nothing follows has 0. */
  keptPaceMs = 0;
  readonly #timing: Timing;
  readonly #held: { chunk: Chunk; originMs: number }[] = [];
  #gainedToMs = Infinity;
  #gainedAtMs = 0;

  constructor(timing: Timing) {
    this.#timing = timing;
    this.trend = new Trend(timing);
  }

  get count(): number {
    return this.#held.length;
  }

  get sinceGainMs(): number {
    return this.ageMs - this.#gainedAtMs;
  }

  get hasStoppedGaining(): boolean {
    return this.sinceGainMs >= QUIET_MS[this.#timing.isStream ? "stream" : "local"];
  }

  add(chunk: Chunk, originMs: number): void {
    this.#held.push({ chunk: keepChunk(chunk), originMs });
    this.heldMs += chunkMs(chunk);
    this.originMs = Math.min(this.originMs, originMs);
    this.trend.add(originMs);
    if (originMs < this.#gainedToMs - GAIN_MS) [this.#gainedToMs, this.#gainedAtMs] = [originMs, this.ageMs];
    if (originMs < this.#gainedToMs + this.#timing.jitterMs) this.keptPaceMs = this.sinceGainMs;
  }

  tick(): void {
    this.ageMs += TICK_MS;
  }

  /** How many chunks lead up to the first that was hardly delayed. They had piled up somewhere. */
  countBacklog(): number {
    const limitMs = this.originMs + this.#timing.jitterMs / 10;
    return 1 + this.#held.findIndex(({ originMs }, index) => {
      const next = this.#held[index + 1];
      const isNextWithIt = next && originMs - next.originMs > 0.9 * chunkMs(next.chunk);
      return originMs <= limitMs && !isNextWithIt;
    });
  }

  /** How many chunks fit `originMs`. Those after them stayed later than that, and may follow another hole. */
  countFitting(): number {
    const { jitterMs, windowMs } = this.#timing;
    const countWithin = (ms: number): number =>
      this.#held.findLastIndex(({ originMs }) => originMs <= this.originMs + ms) + 1;
    const count = countWithin(jitterMs / 3);
    return this.heldMs - this.msOfFirst(count) < windowMs ? countWithin(jitterMs) : count;
  }

  /** Gives up the oldest chunks. */
  take(count: number): Chunk[] {
    const taken = this.#held.splice(0, count).map(({ chunk }) => chunk);
    this.heldMs = this.msOfFirst(this.count);
    this.originMs = this.#held.reduce((lowest, { originMs }) => Math.min(lowest, originMs), Infinity);
    return taken;
  }

  /** A new hold with what is left in this one, if anything is. */
  rest(): Hold | undefined {
    if (this.count === 0) return undefined;
    const rest = new Hold(this.#timing);
    for (const { chunk, originMs } of this.#held) rest.add(chunk, originMs);
    return rest;
  }

  /** How long the oldest chunks play. */
  msOfFirst(count: number): number {
    return this.#held.slice(0, count).reduce((sum, { chunk }) => sum + chunkMs(chunk), 0);
  }
}
