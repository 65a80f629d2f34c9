import { type FrameHeader, mainDataOffset } from "../../audio/mpeg/frame.ts";
import { isInfoFrame } from "../../audio/mpeg/info_frame.ts";
import { headerOf, muted } from "../../audio/mpeg/splice.ts";
import type { Chunk } from "../sources/source.ts";
import type { Packet } from "../sources/stream/splitter.ts";

/** A burst goes to the pacer in parts, so that it can tell them apart. */
const MAX_CHUNK_FRAMES = 32;
const NO_SAMPLES = new Int16Array(0);
/** The numbers of one series of frames never meet those of another. */
const SERIES_STEP = 2 ** 32;
let seriesCount = 0;

/** Gathers frames of one family into chunks, as they arrived. */
export class FrameChunker {
  #list: Uint8Array[] = [];
  #header: FrameHeader | undefined;
  #nextNumber = seriesCount++ % 2 ** 20 * SERIES_STEP;

  /** The chunks that this frame completes. */
  add({ bytes, endsArrival }: Packet): Chunk[] {
    const header = headerOf(bytes);
    const chunks = header.channels === this.#header?.channels ? [] : this.end();
    this.#header = header;
    // A server passes on a fallback file's Info frame, which readers of ours would take for the start of a file.
    this.#list.push(isInfoFrame(bytes, 0, header) ? muted(bytes, 0).fill(0, mainDataOffset(header)) : bytes);
    return endsArrival || this.#list.length >= MAX_CHUNK_FRAMES ? [...chunks, ...this.end()] : chunks;
  }

  /** A chunk with the frames that are left, if there are any. */
  end(): Chunk[] {
    if (this.#list.length === 0) return [];
    const frames = { list: this.#list.splice(0), header: this.#header!, firstNumber: this.#nextNumber };
    this.#nextNumber += frames.list.length;
    return [{ samples: NO_SAMPLES, sampleRate: frames.header.sampleRate, frames }];
  }
}
