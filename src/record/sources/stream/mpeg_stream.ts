import { MPEGDecoder } from "mpg123-decoder";
import { concatBytes } from "../../../audio/bytes.ts";
import {
  type FrameHeader,
  MAX_FRAME_BYTES,
  readFrameHeader,
  sameFamily,
  samplesPerFrame,
} from "../../../audio/mpeg/frame.ts";
import type { Chunk } from "../source.ts";

/** Audio data holds a false header every few kilobytes, but hardly three that lead to each other. */
const FRAMES_TO_TRUST = 3;

/** The first place from `from` on where frames follow each other. */
export function findFrames(bytes: Uint8Array, from: number): number | undefined {
  for (let start = bytes.indexOf(0xff, from); start >= 0; start = bytes.indexOf(0xff, start + 1)) {
    const first = readFrameHeader(bytes, start);
    let [header, offset, count] = [first, start, 0];
    while (header && sameFamily(header, first!)) {
      if (++count === FRAMES_TO_TRUST) return start;
      header = readFrameHeader(bytes, offset += header.byteLength);
    }
  }
}

/** Cuts a stream into frames. It may begin in mid-frame, hold tags or noise, and change its format. */
class Framer {
  #rest: Uint8Array = new Uint8Array(0);
  #last: FrameHeader | undefined;

  *frames(fresh: Uint8Array): Generator<[Uint8Array, FrameHeader]> {
    const bytes = concatBytes([this.#rest, fresh]);
    let offset = 0;
    while (offset + 4 <= bytes.length) {
      let header = readFrameHeader(bytes, offset);
      if (!header || !this.#last || !sameFamily(header, this.#last)) {
        this.#last = undefined;
        const found = findFrames(bytes, offset);
        offset = found ?? Math.max(offset, bytes.length - FRAMES_TO_TRUST * MAX_FRAME_BYTES);
        if (found === undefined) break;
        header = readFrameHeader(bytes, offset)!;
      }
      this.#last = header;
      if (offset + header.byteLength > bytes.length) break;
      yield [bytes.subarray(offset, offset += header.byteLength), header];
    }
    this.#rest = bytes.subarray(offset);
  }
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

/** Decodes an MP3 or MP2 stream, a frame a chunk. */
export async function* decodeMpegStream(body: AsyncIterable<Uint8Array>): AsyncGenerator<Chunk> {
  const framer = new Framer();
  const decoder = new MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  let format: FrameHeader | undefined;
  try {
    for await (const bytes of body) {
      for (const [frame, header] of framer.frames(bytes)) {
        if (format && (!sameFamily(format, header) || format.channels !== header.channels)) {
          await decoder.reset();
        }
        format = header;
        yield { samples: decodeFrame(decoder, frame, header), sampleRate: header.sampleRate };
      }
    }
  } finally {
    decoder.free();
  }
}
