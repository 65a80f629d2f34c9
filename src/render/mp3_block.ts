// MP3 made a block at a time. With the bit reservoir off no frame holds another's data, so frames from encoders that
// each ran over a little more than their block can be laid end to end.
import type { SampleRange } from "../audio/dsp/planes.ts";
import { ENCODER_DELAY } from "../audio/codecs/encoder.ts";
import { bytesOfFrames, type MpegFormat, samplesPerFrame } from "../audio/mpeg/frame.ts";

/** Enough for the psychoacoustic model to settle, so that both sides of a seam choose the same window. */
export const WARM_UP_FRAMES = 6;
const LOOK_AHEAD_SAMPLES = 2304;

/** The samples that go into the frames which decode to `range`. */
export function encoderInput(format: MpegFormat, { from, to }: SampleRange): SampleRange {
  return {
    from: from + ENCODER_DELAY - WARM_UP_FRAMES * samplesPerFrame(format),
    to: to + ENCODER_DELAY + LOOK_AHEAD_SAMPLES,
  };
}

/** LAME leaves its first frame unpadded, and after that pads as early as it may. */
function lameBytes(format: MpegFormat, frameCount: number): number {
  return bytesOfFrames(format, 1) - bytesOfFrames(format, 1 - frameCount);
}

/** The length of a block's first frames, or of blocks in a row that each hold whole periods of padding. */
export function encodedBytes(format: MpegFormat, frameCount: number): number {
  return lameBytes(format, WARM_UP_FRAMES + frameCount) - lameBytes(format, WARM_UP_FRAMES);
}

/** A copy of the block's own frames, out of all that its encoder gave. */
export function keptFrames(stream: Uint8Array, format: MpegFormat, frameCount: number): Uint8Array {
  return stream.slice(lameBytes(format, WARM_UP_FRAMES), lameBytes(format, WARM_UP_FRAMES + frameCount));
}
