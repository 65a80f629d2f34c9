import type { Planes } from "../dsp/planes.ts";

/** One stream being decoded. A thread has one at a time. */
export interface FrameDecoder extends Disposable {
  /** A whole frame's left and right, which last until the next call. Undefined if it cannot be decoded. */
  decode(frame: Uint8Array): Planes | undefined;
}

/** Starts a stream whose frames hold so many samples. Nothing carries over from the stream before. */
export type OpenFrameDecoder = (frameSamples: number) => FrameDecoder;

/** What mpg123 answers in place of a stream's first samples. */
export const MPG123_NEW_FORMAT = -11;
