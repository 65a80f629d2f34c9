// Making MPEG frames a batch at a time, for the live edge and for HLS.
import { type MpegFormat, samplesPerFrame } from "../audio/mpeg/frame.ts";
import { altersSamples, type MeasuringOptions, type Processing } from "../render/processing.ts";
import type { Packer } from "../timeline/follow.ts";
import { type EncodeFrames, packFrames, silentFrames } from "../timeline/pack_frames.ts";
import { type Piece, piecesDurationMs } from "../timeline/piece.ts";
import { isCopyable } from "../timeline/place_frames.ts";
import type { Slice } from "../timeline/slice.ts";
import { loadRenderer, renderAheadMs } from "./body.ts";

/** Encoding starts afresh for each batch of live audio, so small batches would cost many times their length. */
const MIN_ENCODED_BATCH_MS = 500;

/** Encodes those parts of `pieces` that cannot be copied into a stream of `format`. */
export function encoderOf(
  pieces: readonly Piece[],
  format: MpegFormat,
  processing?: Processing,
  measuring?: MeasuringOptions,
): EncodeFrames {
  return async (firstSample, frameCount) => {
    const rendition = await (await loadRenderer()).prepareRendition(pieces, format, processing, measuring);
    return rendition.mp3(format, firstSample, frameCount);
  };
}

/** Whether a piece holds audio that cannot be copied into a stream of `format`. */
export function needsEncoding(piece: Piece, format: MpegFormat): boolean {
  return piece.kind === "audio" && !isCopyable(piece, format);
}

/** Packs frames of `format`. They are copied wherever `processing` and the stored format allow. */
export function mpegPacker(
  format: MpegFormat,
  processing: Processing = {},
  measuring?: MeasuringOptions,
): Packer {
  const unitMs = samplesPerFrame(format) * 1000 / format.sampleRate;
  const isAltered = altersSamples(processing);
  return {
    joining: isAltered ? "samples" : "frames",
    unitMs,
    silence: silentFrames(format, 1).bytes,
    unitsReady(pieces: readonly Piece[], skipMs: number): number {
      const isEncoded = isAltered || needsEncoding(pieces.at(-1)!, format);
      const readyMs = piecesDurationMs(pieces) - skipMs - (isEncoded ? renderAheadMs(processing) : 0);
      return readyMs < (isEncoded ? MIN_ENCODED_BATCH_MS : 0) ? 0 : Math.floor(readyMs / unitMs + 0.001);
    },
    async pack(pieces: readonly Piece[], skipMs: number, count: number): Promise<Slice[]> {
      const origin = Math.round(skipMs * format.sampleRate / 1000);
      // There is no MP2 encoder, so other audio that turns up in a live MP2 stream can only be left silent.
      const encode: EncodeFrames = format.codec === "mp3"
        ? encoderOf(pieces, format, processing, measuring)
        : (_, frameCount) => Promise.resolve(silentFrames(format, frameCount));
      if (isAltered) return [await encode(origin, count)];
      return (await packFrames(pieces, format, { origin, from: 0, to: count }, encode)).slices;
    },
  };
}
