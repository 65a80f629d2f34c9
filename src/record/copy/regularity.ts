import { frameMs, meanFrameBytes } from "../../audio/mpeg/frame.ts";
import { headerOf } from "../../audio/mpeg/splice.ts";
import { MINUTE_MS } from "../../time/span.ts";

/** A file may start anywhere within this, so its frames stray by twice as much: less than readers allow. */
const MAX_SURPLUS_BYTES = 2.5;
/** A bitrate that changes sooner than this is taken to vary. */
const STEADY_MS = MINUTE_MS;
/** One that varied counts as constant again after this long. */
const SETTLED_MS = 10 * MINUTE_MS;

/** Frames that can share a file. */
export interface RegularPart {
  readonly frames: Uint8Array[];
  /** Parts with the same symbol follow on in one file. */
  readonly run: symbol;
  readonly isConstant: boolean;
}

/** A file's mark promises readers that its frames lie where arithmetic says, or not. This keeps the promise. */
export class Regularity {
  isConstant = true;
  #run = Symbol();
  #hasBegun = false;
  #bitrate: number | undefined;
  #steadyMs = 0;
  #surplusBytes = 0;

  /** Splits the next frames wherever a new file must begin. The last part may be empty. */
  split(frames: Uint8Array[]): RegularPart[] {
    const parts: RegularPart[] = [];
    let start = 0;
    const beginAt = (at: number, isConstant: boolean): void => {
      // A file of only a few frames is of no use, so they go with what follows.
      if (this.#hasBegun || this.#steadyMs >= STEADY_MS) {
        parts.push({ frames: frames.slice(start, at), run: this.#run, isConstant: this.isConstant });
        start = at;
      }
      [this.#run, this.#hasBegun, this.isConstant] = [Symbol(), false, isConstant];
    };
    for (let at = 0; at < frames.length; at++) {
      const header = headerOf(frames[at]);
      const surplusBytes = frames[at].length - meanFrameBytes(frames[at]);
      const isBroken = header.bitrate !== (this.#bitrate ?? header.bitrate) ||
        Math.abs(this.#surplusBytes + surplusBytes) > MAX_SURPLUS_BYTES;
      if (isBroken) {
        if (this.isConstant) beginAt(at, this.#steadyMs >= STEADY_MS);
        this.#steadyMs = this.#surplusBytes = 0;
      } else if (!this.isConstant && this.#steadyMs >= SETTLED_MS) beginAt(at, true);
      this.#bitrate = header.bitrate;
      this.#steadyMs += frameMs(header);
      this.#surplusBytes += surplusBytes;
    }
    this.#hasBegun ||= start < frames.length;
    return [...parts, { frames: frames.slice(start), run: this.#run, isConstant: this.isConstant }];
  }
}
