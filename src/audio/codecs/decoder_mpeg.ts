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
let narrow: { readonly open?: OpenFrameDecoder } | undefined;

async function load(): Promise<OpenFrameDecoder> {
  return loadNativeMpg123() ?? await (await import("./mpg123_wasm.ts")).loadWasmMpg123();
}

function decodeWith(open: OpenFrameDecoder, excerpt: MpegExcerpt, target: Planes, narrowing: number): void {
  const { format, bytes, frameLengths, skipSamples } = excerpt;
  using decoder = open(samplesPerFrame(format));
  const [size, skipped] = [samplesPerFrame(format) / narrowing, Math.round(skipSamples / narrowing)];
  let offset = 0;
  for (const [index, length] of frameLengths.entries()) {
    const frame = bytes.subarray(offset, offset += length);
    const header = readFrameHeader(frame, 0);
    if (header?.byteLength !== frame.length || !sameFamily(header, format)) continue;
    const planes = decoder.decode(frame);
    const at = index * size - skipped;
    const [from, to] = [Math.max(0, -at), Math.min(size, target[0].length - at)];
    if (planes && to > from) mixInto(viewPlanes(planes, from, to), viewPlanes(target, at + from, at + to));
  }
}

/** Fills the silent `target`, of one or two channels. A frame that cannot be decoded stays silent. */
export async function decodeMpeg(excerpt: MpegExcerpt, target: Planes): Promise<void> {
  decodeWith(await (loaded ??= load()), excerpt, target, 1);
}

/** The same for mono at a quarter of the rate, which costs much less. Undefined without the system's library. */
export function quarterRateDecoder(): ((excerpt: MpegExcerpt, target: Planes) => void) | undefined {
  const { open } = narrow ??= { open: loadNativeMpg123(true) };
  return open && ((excerpt, target) => decodeWith(open, excerpt, target, 4));
}
