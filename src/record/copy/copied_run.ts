import { Buffer } from "node:buffer";
import { concatBytes } from "../../audio/bytes.ts";
import { GRID_FRAME_SAMPLES, sampleAt, timeOfFrame } from "../../audio/grid.ts";
import { type FrameHeader, frameMs, sameFamily, samplesPerFrame } from "../../audio/mpeg/frame.ts";
import { areaOf, borrowedBy, firstLending, muted, RESERVOIR_BYTES } from "../../audio/mpeg/splice.ts";
import type { EncodedAudio } from "../block.ts";
import type { Frames } from "../sources/source.ts";
import { DriftSplicer } from "./drift_splicer.ts";
import { Regularity } from "./regularity.ts";

/** What a run leaves for the next. */
export interface RunEnd {
  readonly endMs: number;
  /** Its last frames as they arrived, if it was copied, and the number of the one that would follow. */
  readonly frames?: readonly Uint8Array[];
  readonly nextNumber?: number;
}

/** Enough to hold the reservoir at 32 kbit/s. */
const KEPT_FRAMES = 10;
/** A new connection that repeats the last frame stored goes on just after it, if its own timing agrees within this. */
const RESUME_MS = 130;
/** A correction that is due needs some frames to choose from, so up to this many wait for it. */
const MAX_WAITING_FRAMES = 40;
const NO_LEVELS = new Uint8Array(0);

/** Lays one run of a stream's frames, all of one format, on the epoch grid as they are. */
export class CopiedRun {
  readonly #header: FrameHeader;
  readonly #gridRate: number;
  readonly #splicer: DriftSplicer;
  readonly #regularity = new Regularity();
  readonly #before: RunEnd | undefined;
  /** Frames before this one are left out, since their time has audio already. */
  readonly #fromFrame: number;
  /** Where the next frame to arrive goes. */
  #endFrame: number;
  #waiting: Uint8Array[] = [];
  #recent: readonly Uint8Array[] = [];
  #nextNumber: number | undefined;
  /** How many bytes the next frame finds to borrow. */
  #lentBytes = 0;
  #mayResume: boolean;

  /** With `mayRepeat`, its opening may be audio that `before` has stored. */
  constructor(header: FrameHeader, startMs: number, before: RunEnd | undefined, mayRepeat: boolean) {
    this.#header = header;
    this.#gridRate = header.sampleRate * GRID_FRAME_SAMPLES / samplesPerFrame(header);
    this.#splicer = new DriftSplicer(header);
    this.#before = before;
    this.#endFrame = Math.floor(this.#frameAt(startMs));
    this.#fromFrame = mayRepeat && before ? Math.floor(this.#frameAt(before.endMs)) : -Infinity;
    const [a, b] = before?.frames?.slice(-2) ?? [];
    // Frames that are alike, as in silence, mark no place.
    this.#mayResume = mayRepeat && !!b && Buffer.compare(a, b) !== 0;
  }

  /** How far the audio reaches, with the corrections that are still to be made. */
  get endMs(): number {
    return timeOfFrame(this.#endFrame, this.#gridRate) + this.#splicer.owedMs;
  }

  get end(): RunEnd {
    const endMs = timeOfFrame(Math.max(this.#endFrame, this.#fromFrame), this.#gridRate);
    const isStored = this.#endFrame > this.#fromFrame;
    return isStored
      ? { endMs, frames: this.#recent, nextNumber: this.#nextNumber }
      : { ...this.#before, endMs };
  }

  /** Whether it would rather keep its frames a little longer. */
  get isWaiting(): boolean {
    const mayStillResume = this.#mayResume &&
      (this.#endFrame - this.#fromFrame) * frameMs(this.#header) < RESUME_MS;
    return mayStillResume || (this.#splicer.isDue && this.#waiting.length < MAX_WAITING_FRAMES);
  }

  accepts({ header }: Frames): boolean {
    return sameFamily(header, this.#header) && header.channels === this.#header.channels;
  }

  write({ list, firstNumber }: Frames, stretch: number): void {
    if (list.length === 0) return;
    if (this.#nextNumber === undefined && firstNumber === this.#before?.nextNumber) this.#carryOver(list[0]);
    else if (firstNumber !== this.#nextNumber) this.#lentBytes = 0;
    this.#nextNumber = firstNumber + list.length;
    for (const frame of list) {
      if (this.#mayResume && this.#isLastStored(frame)) {
        [this.#endFrame, this.#waiting, this.#lentBytes] = [this.#fromFrame, [], RESERVOIR_BYTES];
        this.#mayResume = false;
      } else if (this.#endFrame++ >= this.#fromFrame) this.#add(frame, false);
    }
    this.#recent = [...this.#recent, ...list.slice(-KEPT_FRAMES)].slice(-KEPT_FRAMES);
    this.#splicer.owedMs += list.length * frameMs(this.#header) * (stretch - 1);
  }

  /** The frames that have not been taken before: a block for each file that they go to. The last may be empty. */
  take(): EncodedAudio[] {
    let firstFrame = this.#endFrame - this.#waiting.length;
    const frames = this.#splicer.correct(this.#waiting.splice(0), this.#regularity.isConstant);
    this.#endFrame = firstFrame + frames.length;
    this.#mayResume &&= frames.length === 0;
    const { codec, sampleRate } = this.#header;
    return this.#regularity.split(frames).map(({ frames, run, isConstant }) => ({
      run,
      gridRate: this.#gridRate,
      copied: { codec, sampleRate, kind: isConstant ? "constant" : "varying" },
      firstFrame,
      endFrame: firstFrame += frames.length,
      bytes: concatBytes(frames),
      levels: NO_LEVELS,
      isLast: false,
    }));
  }

  #frameAt(timeMs: number): number {
    return sampleAt(timeMs, this.#gridRate) / GRID_FRAME_SAMPLES;
  }

  #isLastStored(frame: Uint8Array): boolean {
    return Math.abs(this.#endFrame + 1 - this.#fromFrame) * frameMs(this.#header) <= RESUME_MS &&
      Buffer.compare(frame, this.#before!.frames!.at(-1)!) === 0;
  }

  /** The stream goes on after a gap or a step of the clock. Silent frames in front bring what its first frame borrows. */
  #carryOver(first: Uint8Array): void {
    const { frames = [], endMs } = this.#before!;
    const lenders = frames.slice(Math.max(0, firstLending(frames, frames.length, borrowedBy(first))));
    const roomFrames = this.#endFrame - this.#frameAt(endMs);
    if (this.#fromFrame > -Infinity || (roomFrames >= 0 && roomFrames < lenders.length)) return;
    for (const frame of lenders) this.#add(frame, true);
  }

  /** A frame whose borrowed bytes are missing would decode as noise after other audio, so it is made silent. */
  #add(frame: Uint8Array, isSilent: boolean): void {
    if (this.#lentBytes >= RESERVOIR_BYTES) return void this.#waiting.push(frame);
    this.#waiting.push(
      isSilent || borrowedBy(frame) > this.#lentBytes ? muted(frame, this.#lentBytes) : frame,
    );
    this.#lentBytes += areaOf(frame).length;
  }
}
