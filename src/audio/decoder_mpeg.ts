// MP3 and MP2, by mpg123 in WebAssembly, which gives the same samples on every machine.
import { MPEGDecoder } from "mpg123-decoder";
import { mixInto } from "./dsp/mix.ts";
import { type Planes, viewPlanes } from "./dsp/planes.ts";
import { type MpegFormat, readFrameHeader, sameFamily, samplesPerFrame } from "./mpeg_frame.ts";

/** Frames of one family, of which the first few only warm the decoder up. */
export interface MpegExcerpt {
  readonly format: MpegFormat;
  readonly bytes: Uint8Array;
  /** As the file's index has them, so that a damaged frame costs its own time and no more. */
  readonly frameLengths: readonly number[];
  /** The decoded samples that come before those wanted. */
  readonly skipSamples: number;
}

/** Fills the silent `target`, of one or two channels. A frame that cannot be decoded stays silent. */
export async function decodeMpeg(excerpt: MpegExcerpt, target: Planes): Promise<void> {
  const { format, bytes, frameLengths, skipSamples } = excerpt;
  // A fresh decoder each time, so that the samples do not depend on what was decoded before.
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  const size = samplesPerFrame(format);
  let offset = 0;
  for (const [index, length] of frameLengths.entries()) {
    const frame = bytes.subarray(offset, offset += length);
    const header = readFrameHeader(frame, 0);
    if (header?.byteLength !== frame.length || !sameFamily(header, format)) continue;
    const { channelData, samplesDecoded } = decoder.decode(frame);
    const at = index * size - skipSamples;
    const [from, to] = [Math.max(0, -at), Math.min(size, target[0].length - at)];
    if (samplesDecoded !== size || to <= from) continue;
    mixInto(channelData.map((plane) => plane.subarray(from, to)), viewPlanes(target, at + from, at + to));
  }
  decoder.free();
}
