import { MPEGDecoder } from "mpg123-decoder";
import { type FrameHeader, readFrameHeader, samplesPerFrame } from "../../../audio/mpeg/frame.ts";
import type { Chunk } from "../source.ts";

/** A decoded frame, and its bitrate in kbit/s. */
export interface MpegChunk extends Chunk {
  readonly bitrate: number;
}

/** A frame that cannot be decoded gives silence, so that it keeps its time. */
function decodeFrame(decoder: MPEGDecoder, frame: Uint8Array, header: FrameHeader): Int16Array {
  const { channelData, samplesDecoded } = decoder.decode(frame);
  const samples = new Int16Array(2 * samplesPerFrame(header));
  if (samplesDecoded * 2 !== samples.length) return samples;
  for (const side of [0, 1]) {
    const plane = channelData[Math.min(side, header.channels - 1)];
    for (let at = 0; at < samplesDecoded; at++) {
      samples[2 * at + side] = Math.max(-32768, Math.min(32767, Math.round(plane[at] * 32768)));
    }
  }
  return samples;
}

/** Decodes whole MP3 or MP2 frames of one sample rate, a frame a chunk. */
export async function* decodeMpegFrames(frames: AsyncIterable<Uint8Array>): AsyncGenerator<MpegChunk> {
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  let channels: number | undefined;
  try {
    for await (const frame of frames) {
      const header = readFrameHeader(frame, 0)!;
      if (channels && channels !== header.channels) await decoder.reset();
      channels = header.channels;
      yield {
        samples: decodeFrame(decoder, frame, header),
        sampleRate: header.sampleRate,
        bitrate: header.bitrate,
      };
    }
  } finally {
    decoder.free();
  }
}
