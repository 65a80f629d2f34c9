import { type FrameHeader, frameMs, meanFrameBytes } from "../../audio/mpeg/frame.ts";
import { canSplice, gainOf, splice } from "../../audio/mpeg/splice.ts";

/** From this error on, a quiet frame is taken if one comes. A smaller one may be jitter, and pass by itself. */
const WANTED_MS = 40;
/** From this error on, the quietest frame at hand is taken. */
const DUE_MS = 80;
/** From this error on, even a frame of the wrong length is taken. */
const OVERDUE_MS = 140;
/** 12 dB under the recent mean. */
const QUIET_STEPS = 8;
const MEAN_WEIGHT = 0.1;

/** Keeps copied frames on time by leaving one out, or by storing one twice, where that is least heard. */
export class DriftSplicer {
  /** How much longer the frames should have played than they do. */
  owedMs = 0;
  readonly #header: FrameHeader;
  readonly #frameMs: number;
  #meanGain: number | undefined;
  /** Frames differ in length by their padding. The sum of that must stay small, for readers to find each frame. */
  #surplusBytes = 0;

  constructor(header: FrameHeader) {
    this.#header = header;
    this.#frameMs = frameMs(header);
  }

  /** Whether a correction should not wait for a better frame. */
  get isDue(): boolean {
    return Math.abs(this.owedMs) >= Math.max(DUE_MS, this.#frameMs);
  }

  /** The frames with any corrections. `keepsLength` is for a constant bitrate. */
  correct(frames: Uint8Array[], keepsLength: boolean): Uint8Array[] {
    while (Math.abs(this.owedMs) >= Math.max(WANTED_MS, this.#frameMs)) {
      const sign = Math.sign(this.owedMs);
      const surplusWith = (frame: Uint8Array): number =>
        keepsLength ? this.#surplusBytes + sign * (frame.length - meanFrameBytes(frame)) : 0;
      const joinOf = (at: number): [end: number, next: number] => sign > 0 ? [at + 1, at] : [at, at + 1];
      // Layer II has no such plain sign of its level.
      const gains = frames.map((frame) => this.#header.codec === "mp3" ? gainOf(frame) : 0);
      const quietGain = (this.#meanGain ?? 0) - QUIET_STEPS;
      const mean = gains.reduce((sum, gain) => sum + gain, 0) / gains.length;
      if (gains.length > 0) {
        this.#meanGain = mean * MEAN_WEIGHT + (this.#meanGain ?? mean) * (1 - MEAN_WEIGHT);
      }
      const [best] = [...frames.keys()].slice(0, -1).filter((at) =>
        (this.isDue || gains[at] <= quietGain) && canSplice(frames, ...joinOf(at)) &&
        (Math.abs(surplusWith(frames[at])) <= 1 || Math.abs(this.owedMs) > OVERDUE_MS)
      ).sort((a, b) => gains[a] - gains[b]);
      if (best === undefined) break;
      this.#surplusBytes = Math.max(-1, Math.min(1, surplusWith(frames[best])));
      this.owedMs -= sign * this.#frameMs;
      frames = splice(frames, ...joinOf(best));
    }
    return frames;
  }
}
