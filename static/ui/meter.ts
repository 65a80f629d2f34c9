import { h } from "./dom.ts";

/** One side's level in dBFS. Silence is -Infinity, or anything below -60. */
export interface Level {
  readonly peakDb: number;
  /** Drawn solid, with the peak paler beyond it. Without it the peak is solid. */
  readonly rmsDb?: number;
}

/** A bar for each side, with a peak hold. */
export interface Meter {
  readonly element: HTMLElement;
  /** Shows left and right; one level shows on both bars, and none clears them. */
  show(levels: readonly Level[]): void;
}

const FLOOR_DB = -60;
const FALL_DB_PER_MS = 0.03;
const HOLD_MS = 1500;
const MARKS_DB = [-50, -40, -30, -20, -10, 0];

function share(db: number): string {
  return `${Math.max(0, Math.min(100, 100 - 100 * db / FLOOR_DB)).toFixed(1)}%`;
}

/** A level meter that is red above `redLineDb`. It rises at once and falls smoothly, however often it is fed. */
export function createMeter({ redLineDb, hasScale }: { redLineDb: number; hasScale?: boolean }): Meter {
  const sides = [0, 1].map(() => ({
    bar: h("div", { class: "bar" }, h("i"), h("b"), h("u")),
    peakDb: FLOOR_DB,
    rmsDb: FLOOR_DB,
    heldDb: FLOOR_DB,
    heldAtMs: 0,
  }));
  const element = h(
    "div",
    {
      class: "meter",
      "aria-hidden": true,
      style: `--red: ${share(redLineDb)}; --amber: ${share(redLineDb - 9)}`,
    },
    sides.map(({ bar }) => bar),
    hasScale &&
      h("div", { class: "scale" }, MARKS_DB.map((db) => h("span", { style: `left: ${share(db)}` }, db))),
  );
  let shownAtMs = 0;

  function show(levels: readonly Level[]): void {
    const nowMs = performance.now();
    const fallDb = levels.length === 0 ? Infinity : (nowMs - shownAtMs) * FALL_DB_PER_MS;
    shownAtMs = nowMs;
    for (const [index, side] of sides.entries()) {
      const { peakDb, rmsDb = peakDb } = levels[index] ?? levels[0] ?? { peakDb: FLOOR_DB };
      side.peakDb = Math.max(peakDb, side.peakDb - fallDb);
      side.rmsDb = Math.max(rmsDb, side.rmsDb - fallDb);
      if (peakDb >= side.heldDb || nowMs - side.heldAtMs > HOLD_MS || levels.length === 0) {
        side.heldDb = side.peakDb;
        side.heldAtMs = nowMs;
      }
      side.bar.style.cssText = `--peak: ${share(side.peakDb)}; --rms: ${share(side.rmsDb)}; --held: ${
        share(side.heldDb)
      }`;
    }
  }

  return { element, show };
}
