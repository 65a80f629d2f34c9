// A chunk's *origin* is when it arrived, less all the audio so far: when the source's first sample would have been
// made. Delay only ever raises it, so the lowest origins tell the truth, and their slope is the source's drift.

const WINDOW_MS = 5000;
/** Congestion that lasts less than this many windows moves nothing. */
const FLOOR_WINDOWS = 6;
/** A window that is late, but by this much less than the last, says nothing of the floor. */
const GAIN_MS = 20;
const MIN_SLOPE_WINDOWS = 12;
const MAX_SLOPE_WINDOWS = 120;
/** An error is worked off with this time constant. */
const SETTLE_MS = 30_000;
/** 2.6 cents of pitch, where the keenest ears tell 5. */
const MAX_CORRECTION = 1500e-6;
const MAX_CHANGE_PER_WINDOW = 300e-6;
/** Until the error passes the first, samples are stored untouched; and again under the second, with no drift. */
const ENGAGE_MS = 15;
const RELEASE_MS = 3;
const NO_DRIFT = 10e-6;

interface Point {
  readonly atMs: number;
  readonly originMs: number;
}

function limited(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}

/** The median slope between points a quarter of the history apart, which neither delays nor a hole move. */
function slopeOf(points: readonly Point[]): number {
  const apart = points.length >> 2;
  const slopes = points.slice(apart)
    .map((late, index) => (late.originMs - points[index].originMs) / (late.atMs - points[index].atMs));
  return slopes.sort((a, b) => a - b)[slopes.length >> 1];
}

/** Measures a source against the monotonic clock, and says how much to stretch its audio to keep it in place. */
export class DriftServo {
  /** The origin of a chunk that was not delayed at all. */
  floorMs: number;
  /** Samples to store for each one received. */
  stretch = 1;
  readonly #points: Point[] = [];
  #slope: number | undefined;
  #lowest: Point | undefined;
  #lastLowMs = -Infinity;
  #windowEndMs: number;
  #isEngaged = false;

  constructor(originMs: number, nowMs: number) {
    this.floorMs = originMs;
    this.#points.push({ atMs: nowMs, originMs });
    this.#windowEndMs = nowMs + WINDOW_MS;
  }

  /** How fast (positive) or slow the source runs, once that is known. */
  get driftPpm(): number | undefined {
    return this.#slope === undefined ? undefined : -this.#slope * 1e6;
  }

  /** Takes a chunk's origin. True if that ended a window: `floorMs` is then new, and `steer` is due. */
  observe(originMs: number, nowMs: number): boolean {
    if (!this.#lowest || originMs < this.#lowest.originMs) this.#lowest = { atMs: nowMs, originMs };
    if (nowMs < this.#windowEndMs) return false;
    const points = this.#points;
    const lowest = this.#lowest;
    const isCatchingUp = lowest.originMs > this.floorMs + GAIN_MS &&
      lowest.originMs < this.#lastLowMs - GAIN_MS;
    this.#lastLowMs = lowest.originMs;
    this.#lowest = undefined;
    this.#windowEndMs = nowMs + WINDOW_MS;
    if (isCatchingUp) return false;
    if (points.push(lowest) > MAX_SLOPE_WINDOWS) points.shift();
    if (points.length > MIN_SLOPE_WINDOWS) this.#slope = slopeOf(points);
    const slope = limited(this.#slope ?? 0, MAX_CORRECTION);
    this.floorMs = Math.min(
      ...points.slice(-FLOOR_WINDOWS).map((p) => p.originMs + slope * (nowMs - p.atMs)),
    );
    return true;
  }

  /** Sets `stretch`, given how much earlier than its true time the newest audio is being placed. */
  steer(errorMs: number): void {
    const slope = this.#slope ?? 0;
    if (Math.abs(errorMs) > ENGAGE_MS) this.#isEngaged = true;
    else if (Math.abs(errorMs) < RELEASE_MS && Math.abs(slope) < NO_DRIFT) this.#isEngaged = false;
    const wanted = 1 + (this.#isEngaged ? limited(slope + errorMs / SETTLE_MS, MAX_CORRECTION) : 0);
    const change = wanted - this.stretch;
    this.stretch = Math.abs(change) <= MAX_CHANGE_PER_WINDOW
      ? wanted
      : this.stretch + limited(change, MAX_CHANGE_PER_WINDOW);
  }
}
