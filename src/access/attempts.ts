import type { Clock } from "../time/clock.ts";
import { MINUTE_MS } from "../time/span.ts";

/**
 * Failures allowed at once, and the time in which one is forgiven. The limit on a name alone is the loosest, so
 * that one address cannot lock a user out everywhere.
 */
const LIMITS = [
  { burst: 5, forgiveMs: MINUTE_MS, key: (address: string, name: string): string => `${address} ${name}` },
  { burst: 30, forgiveMs: MINUTE_MS / 6, key: (address: string): string => address },
  { burst: 50, forgiveMs: MINUTE_MS / 6, key: (_: string, name: string): string => ` ${name}` },
];

const MAX_KEYS = 20_000;

/** Limits wrong passwords by address and name, as leaky buckets. */
export class Attempts {
  readonly #clock: Clock;
  /** When each bucket will be empty again. */
  readonly #emptyAtMs = new Map<string, number>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** How long until this name may be tried from this address; 0 for now. */
  waitMs(address: string, name: string): number {
    if (this.#emptyAtMs.size === 0) return 0;
    const nowMs = this.#clock.monotonicMs();
    return Math.max(
      0,
      ...LIMITS.map(({ burst, forgiveMs, key }) =>
        (this.#emptyAtMs.get(key(address, name)) ?? -Infinity) - nowMs - (burst - 1) * forgiveMs
      ),
    );
  }

  /** Counts a try as failed before its outcome is known, so that tries in parallel are limited too. */
  begin(address: string, name: string): void {
    const nowMs = this.#clock.monotonicMs();
    for (const [key, emptyAtMs] of this.#emptyAtMs) {
      if (emptyAtMs <= nowMs || this.#emptyAtMs.size > MAX_KEYS) this.#emptyAtMs.delete(key);
    }
    for (const { forgiveMs, key } of LIMITS) {
      const bucket = key(address, name);
      this.#emptyAtMs.set(bucket, (this.#emptyAtMs.get(bucket) ?? nowMs) + forgiveMs);
    }
  }

  /** Takes back a try that did not fail. */
  forgive(address: string, name: string): void {
    for (const { forgiveMs, key } of LIMITS) {
      const bucket = key(address, name);
      const emptyAtMs = (this.#emptyAtMs.get(bucket) ?? 0) - forgiveMs;
      if (emptyAtMs > this.#clock.monotonicMs()) this.#emptyAtMs.set(bucket, emptyAtMs);
      else this.#emptyAtMs.delete(bucket);
    }
  }
}
