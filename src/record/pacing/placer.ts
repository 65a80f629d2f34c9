import type { DoubtReason } from "../../audio/mark.ts";
import type { Clock } from "../../time/clock.ts";
import { formatDuration } from "../../time/format.ts";
import { type Chunk, chunkAfter, chunkMs } from "../sources/source.ts";

/** Where paced audio goes: a run of unbroken audio at a time. */
export interface PacedSink {
  /** The instant up to which the run is filled. */
  readonly endMs: number;
  /** Ends any run and starts another. With `mayRepeat`, what falls before the last one's end is left out. */
  open(startMs: number, mayRepeat: boolean): void;
  write(chunk: Chunk, stretch: number): void;
  /** Marks the time of what is written from now on as doubtful, or with no reason as sound. */
  doubt(reason: DoubtReason | undefined): void;
  close(): void;
}

/** Runs are filled out to whole frames, so two that were closer than this could overlap. */
const MIN_GAP_MS = 80;
/** A surplus of audio up to this is kept and played faster. So is one that a recent gap explains. */
const SURPLUS_MS = 2000;
const MAX_CREDIT_MS = 10_000;
const CREDIT_LASTS_MS = 120_000;
/** It makes up a second in 25. */
const HURRY = 0.96;

/** A duration for the log. */
export function inWords(ms: number): string {
  return formatDuration(Math.round(Math.abs(ms)));
}

/** Takes audio to where the pacer says it belongs, without ever going back over what is stored. */
export class Placer {
  /** Audio is being stored later than it belongs, and faster, until that is made up. */
  isHurrying = false;
  readonly #sink: PacedSink;
  readonly #clock: Clock;
  readonly #warn: (message: string) => void;
  #isCutting = false;
  #toCutMs = 0;
  #credit = { ms: 0, untilMs: 0 };

  constructor(sink: PacedSink, clock: Clock, warn: (message: string) => void) {
    this.#sink = sink;
    this.#clock = clock;
    this.#warn = warn;
  }

  /** The instant for which the next audio given would be stored. */
  get nextMs(): number {
    return this.#sink.endMs - this.#toCutMs;
  }

  /** Says that audio may have been placed up to `ms` too late, so that a surplus would be real programme. */
  allowSurplus(ms: number = MAX_CREDIT_MS): void {
    const totalMs = Math.min(MAX_CREDIT_MS, this.#creditMs + ms);
    this.#credit = { ms: totalMs, untilMs: this.#clock.monotonicMs() + CREDIT_LASTS_MS };
  }

  /** The next audio belongs at `startMs`. True if some must be left out for that. */
  moveTo(startMs: number): boolean {
    const wasCutting = this.#isCutting;
    const jumpMs = startMs - this.#sink.endMs;
    this.#toCutMs = 0;
    this.#isCutting = jumpMs < 0 && (wasCutting || -jumpMs > SURPLUS_MS + this.#creditMs);
    if (this.#isCutting) {
      this.#toCutMs = -jumpMs;
      this.#credit.ms = 0;
      if (!wasCutting) {
        this.#warn(
          "The source sends more audio than time has passed, as a server's fallback file does. " +
            "What does not fit is left out",
        );
      }
    } else if (jumpMs >= MIN_GAP_MS) {
      this.#warn(`The source left out ${inWords(jumpMs)} of audio, which is now a gap`);
      this.#sink.open(startMs, false);
      this.allowSurplus(jumpMs);
    } else if (jumpMs <= -MIN_GAP_MS && !this.isHurrying) {
      this.#warn(
        `The source is ${inWords(jumpMs)} ahead of the clock, so it is stored faster until it fits. ` +
          "If this goes on, check its sample rate",
      );
    }
    this.isHurrying = !this.#isCutting && jumpMs <= -MIN_GAP_MS;
    return this.#isCutting;
  }

  /** The source keeps time again. */
  settle(): void {
    this.#isCutting = false;
  }

  write(chunk: Chunk, stretch: number, isDoubtful: boolean): void {
    if (this.#toCutMs > 0) {
      const cutMs = this.#toCutMs;
      this.#toCutMs = Math.max(0, cutMs - chunkMs(chunk));
      if (cutMs >= chunkMs(chunk)) return;
      chunk = chunkAfter(chunk, cutMs);
    }
    this.#sink.doubt(isDoubtful || this.isHurrying ? "timing" : undefined);
    this.#sink.write(chunk, this.isHurrying ? HURRY : stretch);
  }

  get #creditMs(): number {
    return this.#clock.monotonicMs() < this.#credit.untilMs ? this.#credit.ms : 0;
  }
}
