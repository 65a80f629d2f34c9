import type { OpenFrameDecoder } from "./decoder_types.ts";
import { mixInto } from "../dsp/mix.ts";
import { type Planes, viewPlanes } from "../dsp/planes.ts";
import { type MpegFormat, readFrameHeader, sameFamily, samplesPerFrame } from "../mpeg/frame.ts";
import { loadNativeMpg123 } from "./mpg123_native.ts";

/** Frames of one family, of which the first few only warm the decoder up. */
export interface MpegExcerpt {
  readonly format: MpegFormat;
  readonly bytes: Uint8Array;
  /** As the file's index has them, so that a damaged frame costs its own time and no more. */
  readonly frameLengths: readonly number[];
  /** The decoded samples that come before those wanted. */
  readonly skipSamples: number;
}

let loaded: Promise<OpenFrameDecoder> | undefined;

async function load(): Promise<OpenFrameDecoder> {
  return loadNativeMpg123() ?? await (await import("./mpg123_wasm.ts")).loadWasmMpg123();
}

/** Fills the silent `target`, of one or two channels. A frame that cannot be decoded stays silent. */
export async function decodeMpeg(excerpt: MpegExcerpt, target: Planes): Promise<void> {
  const { format, bytes, frameLengths, skipSamples } = excerpt;
  const size = samplesPerFrame(format);
  using decoder = (await (loaded ??= load()))(size);
  let offset = 0;
  for (const [index, length] of frameLengths.entries()) {
    const frame = bytes.subarray(offset, offset += length);
    const header = readFrameHeader(frame, 0);
    if (header?.byteLength !== frame.length || !sameFamily(header, format)) continue;
    const planes = decoder.decode(frame);
    const at = index * size - skipSamples;
    const [from, to] = [Math.max(0, -at), Math.min(size, target[0].length - at)];
    if (planes && to > from) mixInto(viewPlanes(planes, from, to), viewPlanes(target, at + from, at + to));
  }
}
