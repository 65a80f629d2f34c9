import { concatBytes } from "../audio/bytes.ts";
import { decodeMpeg } from "../audio/codecs/decoder_mpeg.ts";
import {
  amplify,
  freeArrays,
  type Planes,
  type SampleRange,
  silentPlanes,
  toInt16,
} from "../audio/dsp/planes.ts";
import { loadEncoder } from "../audio/codecs/encoder.ts";
import { type MpegFormat, samplesPerFrame } from "../audio/mpeg/frame.ts";
import { frameLengthsOf } from "./frame_lengths.ts";
import { keptFrames, WARM_UP_FRAMES } from "./mp3_block.ts";

/** A block's frames, and the way to hear them. */
export interface EncodedBlock {
  readonly frames: Uint8Array;
  decode(): Promise<Planes>;
}

const HIGHEST_DECODED = 0.98;
/** Where a block that would clip is aimed. Each encoding errs differently, so it leaves some room. */
const AIMED_PEAK = 0.92;
const MAX_RETRIES = 4;

/** Encodes the samples that `encoderInput` names for `range`. */
export async function encodeBlock(
  input: Planes,
  format: MpegFormat,
  range: SampleRange,
): Promise<EncodedBlock> {
  using encoder = (await loadEncoder()).open(format);
  const samples = toInt16(input);
  const bytes = concatBytes([encoder.encode(samples), encoder.flush()]);
  freeArrays([samples]);
  const size = samplesPerFrame(format);
  return {
    frames: keptFrames(bytes, format, Math.ceil((range.to - range.from) / size)),
    async decode(): Promise<Planes> {
      const heard = silentPlanes(input.length, range);
      await decodeMpeg({
        format,
        bytes,
        frameLengths: frameLengthsOf(bytes),
        skipSamples: WARM_UP_FRAMES * size,
      }, heard);
      return heard;
    },
  };
}

function peakOf(planes: Planes): number {
  let peak = 0;
  for (const plane of planes) {
    for (let i = 0; i < plane.length; i++) peak = Math.max(peak, Math.abs(plane[i]));
  }
  return peak;
}

/**
 * The same for audio that must not clip. Encoding raises peaks, by 4 dB in hard-limited noise at a low bitrate, so the
 * result is listened to, and the rare block that would clip is turned down.
 */
export async function encodeUnclipped(
  input: Planes,
  format: MpegFormat,
  range: SampleRange,
): Promise<EncodedBlock> {
  for (let retry = 0;; retry++) {
    const block = await encodeBlock(input, format, range);
    const heard = await block.decode();
    const peak = peakOf(heard);
    freeArrays(heard);
    if (peak <= HIGHEST_DECODED || retry === MAX_RETRIES) return block;
    amplify(input, AIMED_PEAK / peak);
  }
}
