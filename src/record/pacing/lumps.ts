import { TICK_MS } from "./trend.ts";

const KEPT_WAITS = 9;
/** So many of the longest may be stalls. */
const STALLS = 2;

/** How seldom a source sends, as an Ogg stream does a page at a time. Any of its audio may be late by that much. */
export class Lumps {
  usualMs = 0;
  readonly #waitsMs: number[] = [];
  #waitMs = 0;

  tick(): void {
    this.#waitMs += TICK_MS;
  }

  /** Call it whenever audio arrives. */
  add(): void {
    if (this.#waitMs === 0) return;
    if (this.#waitsMs.push(this.#waitMs - TICK_MS) > KEPT_WAITS) this.#waitsMs.shift();
    this.#waitMs = 0;
    this.usualMs = this.#waitsMs.toSorted((a, b) => b - a)[Math.min(STALLS, this.#waitsMs.length - 1)];
  }
}
