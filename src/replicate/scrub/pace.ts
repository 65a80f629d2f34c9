import type { Clock } from "../../time/clock.ts";

/** Waits until so many more bytes may be read. */
export type Pace = (bytes: number, signal: AbortSignal) => Promise<void>;

/** A read rate that several readers share. Idle time does not allow faster reading later. */
export function paceOf(clock: Clock, bytesPerSecond: number): Pace {
  let freeAtMs = -Infinity;
  return (bytes, signal) => {
    const nowMs = clock.monotonicMs();
    freeAtMs = Math.max(freeAtMs, nowMs) + bytes * 1000 / bytesPerSecond;
    return clock.sleep(freeAtMs - nowMs, signal);
  };
}
