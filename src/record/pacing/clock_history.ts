import type { Era, EraSpan } from "../../audio/mark.ts";
import { DAY_MS, HOUR_MS } from "../../time/span.ts";

interface Lived {
  readonly era: Era;
  /** The sum of the steps up to it. */
  readonly offsetMs: number;
  endMs: number;
  /** The clock went back to what it had been before this era. */
  isUndone?: boolean;
}

/** Two eras whose clocks differ by less have the same clock. */
const SAME_CLOCK_MS = 400;
/** A clock that is left sooner than this was wrong. One that lasted longer may only have drifted. */
const SHORT_MS = HOUR_MS;
/** Steps further apart than this have nothing to do with each other. */
const MEMORY_MS = 6 * HOUR_MS;
const MAX_ERAS = 100;

function spanOf({ era, endMs }: Lived): EraSpan {
  return { number: era.number, fromMs: era.sinceMs, toMs: endMs };
}

function lengthMs({ era, endMs }: Lived): number {
  return endMs - era.sinceMs;
}

/** The steps of the clock under one channel's recording, and what each says about the clocks before it. */
export class ClockHistory {
  #eras: Lived[] = [];

  /** Notes that a run of audio starts, and how far the clock has stepped since the last one did. */
  begin(sinceMs: number, stepMs: number): void {
    const last = this.#eras.at(-1);
    if (last && stepMs === 0) return;
    const offsetMs = last ? last.offsetMs + stepMs : 0;
    const undone = this.#undoneBy(offsetMs);
    for (const each of undone) each.isUndone = true;
    const wasShort = last && !last.era.isReturn && lengthMs(last) < SHORT_MS;
    const wrong = (undone.length === 0 && wasShort ? [last] : undone).map(spanOf);
    const number = last ? last.era.number + 1 : 0;
    const era = { number, sinceMs, stepMs, isReturn: undone.length > 0, wrong };
    this.#eras = [...this.#eras.slice(-MAX_ERAS), { era, offsetMs, endMs: sinceMs }];
  }

  /** Notes how far the audio has come. */
  reach(endMs: number): void {
    const last = this.#eras.at(-1)!;
    last.endMs = Math.max(last.endMs, endMs);
  }

  /** The era for the mark of a recording that starts at `startMs`: while it is new, or may meet an earlier one's audio. */
  eraAt(startMs: number): Era | undefined {
    const { era } = this.#eras.at(-1)!;
    if (era.number === 0) return undefined;
    const mayMeet = (other: Lived): boolean =>
      other.era !== era && startMs < other.endMs && startMs + DAY_MS > other.era.sinceMs;
    return startMs - era.sinceMs < MEMORY_MS || this.#eras.some(mayMeet) ? era : undefined;
  }

  /** The eras since the clock last had this offset, if that was recently. */
  #undoneBy(offsetMs: number): Lived[] {
    const index = this.#eras.findLastIndex((each) =>
      !each.isUndone && Math.abs(each.offsetMs - offsetMs) < SAME_CLOCK_MS
    );
    const between = index < 0 ? [] : this.#eras.slice(index + 1);
    return between.reduce((sum, each) => sum + lengthMs(each), 0) < MEMORY_MS ? between : [];
  }
}
