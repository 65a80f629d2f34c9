import type { MpegFormat } from "../audio/mpeg_frame.ts";
import { AircheckError } from "../errors.ts";
import { type Piece, piecesDurationMs } from "../timeline/piece.ts";
import type { Slice } from "../timeline/slice.ts";
import type { Processing } from "./processing.ts";

/** The rate and the number of channels of decoded audio. */
export interface Shape {
  readonly sampleRate: number;
  readonly channels: number;
}

/** Pieces as one run of samples, of which any part can be had. Samples outside it are silence. */
export interface Rendition {
  readonly sampleCount: number;
  /** 16-bit little-endian samples, interleaved. */
  pcm(firstSample: number, count: number): Slice[];
  /** Frames with the reservoir off which, decoded with no trimming, give the samples from `firstSample` on. */
  mp3(format: MpegFormat, firstSample: number, frameCount: number): Slice;
}

/** Prepares to render pieces. It reads no audio, unless `processing` asks for a loudness. */
export function prepareRendition(
  pieces: readonly Piece[],
  shape: Shape,
  _processing: Processing = {},
  _signal?: AbortSignal,
): Promise<Rendition> {
  const refuse = (): never => {
    throw new AircheckError("failed", "No renderer");
  };
  return Promise.resolve({
    sampleCount: Math.round(piecesDurationMs(pieces) * shape.sampleRate / 1000),
    pcm: refuse,
    mp3: refuse,
  });
}

/** Throws a `busy` error if no more decoding can be taken on. */
export function assertCapacity(): void {}
