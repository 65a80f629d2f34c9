import { type MpegFormat, PADDING_PERIOD, samplesPerFrame } from "../audio/mpeg/frame.ts";
import type { Piece } from "../timeline/piece.ts";
import type { Slice } from "../timeline/slice.ts";
import { blockSeconds, blocksSlice, renderBlock } from "../render/blocks.ts";
import { encodedBytes } from "../render/mp3_block.ts";
import { gainForLoudness } from "../analysis/loudness.ts";
import { pcmSlices } from "../render/pcm_slices.ts";
import type { MeasuringOptions, Processing } from "../render/processing.ts";
import { type Recipe, recipeOf, type Shape } from "../render/recipe.ts";
import { type Score, scoreOf } from "../render/score.ts";

export type { Shape };

/** Pieces as one run of samples, of which any part can be read. Samples outside the run are silence. */
export interface Rendition {
  readonly sampleCount: number;
  /** 16-bit little-endian samples, interleaved. */
  pcm(firstSample: number, count: number): Slice[];
  /** Frames that use no bit reservoir. Decoded with no trimming, they give the samples from `firstSample` on. */
  mp3(format: MpegFormat, firstSample: number, frameCount: number): Slice;
}

/** Where the limiter holds peaks. Encoding raises them again, so MP3 gets more room. */
const CEILING_DB = { wav: -1, mp3: -2 };

/** A stored file may have a higher bitrate than LAME writes at the MPEG-2.5 rates. */
function encodable(format: MpegFormat): MpegFormat {
  return format.sampleRate < 16000 ? { ...format, bitrate: Math.min(64, format.bitrate) } : format;
}

function mp3Slice(
  score: Score,
  recipe: Recipe,
  format: MpegFormat,
  first: number,
  frameCount: number,
): Slice {
  const blockFrames = blockSeconds(score, recipe) * PADDING_PERIOD;
  const sampleOf = (block: number): number =>
    first + Math.min(frameCount, block * blockFrames) * samplesPerFrame(format);
  return blocksSlice(
    encodedBytes(format, frameCount),
    encodedBytes(format, blockFrames),
    (index) =>
      renderBlock(score, recipe, { kind: "mp3", format }, { from: sampleOf(index), to: sampleOf(index + 1) }),
  );
}

/**
 * Prepares to render pieces. It reads no audio, unless `processing` asks for a loudness. Give the MP3 format itself
 * as `shape` if that is what they will become, so that levels allow for the encoding.
 */
export async function prepareRendition(
  pieces: readonly Piece[],
  shape: Shape | MpegFormat,
  processing: Processing = {},
  measuring: MeasuringOptions = {},
): Promise<Rendition> {
  const mp3 = "bitrate" in shape ? encodable(shape) : undefined;
  const score = scoreOf(pieces, shape.sampleRate);
  let recipe = recipeOf(shape, processing, mp3 ? CEILING_DB.mp3 : CEILING_DB.wav);
  const targetLufs = processing.loudnessLufs;
  if (targetLufs !== undefined) {
    recipe = {
      ...recipe,
      gainDb: recipe.gainDb + await gainForLoudness({ score, recipe, targetLufs, mp3 }, measuring),
    };
  }
  return {
    sampleCount: Math.round(score.sampleCount / recipe.speed),
    pcm: (from, count) => pcmSlices(score, recipe, { from, to: from + count }),
    mp3: (format, first, frameCount) => mp3Slice(score, recipe, encodable(format), first, frameCount),
  };
}
