import type { Era, EraSpan } from "../../audio/mark.ts";
import { isPlausibleNow } from "../../time/plausible.ts";
import { DAY_MS, HOUR_MS } from "../../time/span.ts";

interface Lived {
  readonly era: Era;
  /** The sum of the steps up to it. */
  readonly offsetMs: number;
  endMs: number;
  /** The clock went back to what it had been before this era. */
  isUndone?: boolean;
  /** It follows a step that nobody saw, so nothing is known of the clock before it. */
  readonly isResumed?: boolean;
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
  #ahead: EraSpan | undefined;

  /** Before any audio: notes what an earlier process has recorded for a time that is still to come. */
  resume(ahead: EraSpan): void {
    if (this.#eras.length === 0) this.#ahead = ahead;
  }

  /** Notes that a run of audio starts, and how far the clock has stepped since the last one did. */
  begin(sinceMs: number, stepMs: number): void {
    const last = this.#eras.at(-1);
    if (last && stepMs === 0) return;
    if (!last && this.#ahead) {
      // Only the overlap is in doubt: what lies ahead may be the work of a wrong clock that was corrected long ago.
      const { number, toMs } = this.#ahead;
      const era = { number: number + 1, sinceMs, stepMs: sinceMs - toMs, isTrusted: true, wrong: [] };
      this.#eras = [{ era, offsetMs: 0, endMs: sinceMs, isResumed: true }];
      return;
    }
    const offsetMs = last ? last.offsetMs + stepMs : 0;
    const undone = this.#undoneBy(offsetMs);
    for (const each of undone) each.isUndone = true;
    const wasShort = last && (last.isResumed || !last.era.isTrusted) && lengthMs(last) < SHORT_MS;
    const wrong = (undone.length === 0 && wasShort ? [last] : undone).map(spanOf);
    const number = last ? last.era.number + 1 : 0;
    // A step out of an impossible year can only be a correction.
    const isTrusted = undone.length > 0 || (!!last && !isPlausibleNow(last.era.sinceMs));
    const era = { number, sinceMs, stepMs, isTrusted, wrong };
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
    const untilMs = Math.max(era.sinceMs + MEMORY_MS, this.#ahead?.toMs ?? -Infinity);
    return startMs < untilMs || this.#eras.some(mayMeet) ? era : undefined;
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
