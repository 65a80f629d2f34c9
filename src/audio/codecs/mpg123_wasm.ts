// mpg123 in WebAssembly, for machines with no libmpg123. The package's own `decode` makes four arrays
// a frame and its `reset` a new 16 MB instance, which double the time and the memory of a long export. So the package
// only loads the module, and its C functions (mpeg_frame_decoder.h) are called from here.
import { MPEGDecoder } from "mpg123-decoder";
import { MPG123_NEW_FORMAT, type OpenFrameDecoder } from "./decoder_types.ts";
import type { Planes } from "../dsp/planes.ts";
import { MAX_FRAME_BYTES } from "../mpeg/frame.ts";

interface Module {
  readonly HEAP: ArrayBuffer;
  malloc(byteLength: number): number;
  mpeg_frame_decoder_create(handleOut: number, isGapless: number): number;
  mpeg_frame_decoder_destroy(handle: number): void;
  mpeg_decoder_feed(handle: number, bytes: number, byteLength: number): number;
  mpeg_decoder_read(
    handle: number,
    samplesOut: number,
    room: number,
    countOut: number,
    rateOut: number,
    errorOut: number,
  ): number;
}

/** The most floats that one read gives: MPEG_PCM_OUT_SIZE. */
const OUTPUT_FLOATS = 2889 * 16 * 2;

/** Loads the decoder. */
export async function loadWasmMpg123(): Promise<OpenFrameDecoder> {
  const loader = new MPEGDecoder();
  await loader.ready;
  const wasm = (loader as { _common?: { wasm?: Module } })._common?.wasm;
  if (!wasm?.mpeg_decoder_read) throw new Error("this version of mpg123-decoder is not known");
  const [input, output, results] = [MAX_FRAME_BYTES, OUTPUT_FLOATS * 4, 12].map((size) => wasm.malloc(size));
  const heap = new Uint8Array(wasm.HEAP);
  const result = new Uint32Array(wasm.HEAP, results, 1);
  return (frameSamples) => {
    const code = wasm.mpeg_frame_decoder_create(results, 0);
    if (code !== 0) throw new Error(`mpg123 cannot start: code ${code}`);
    const [handle] = result;
    const planes = [0, 1].map((side) =>
      new Float32Array(wasm.HEAP, output + side * frameSamples * 4, frameSamples)
    );
    const read = (): number =>
      wasm.mpeg_decoder_read(handle, output, OUTPUT_FLOATS, results, results + 4, results + 8);
    return {
      decode(frame: Uint8Array): Planes | undefined {
        heap.set(frame, input);
        wasm.mpeg_decoder_feed(handle, input, frame.length);
        if (read() === MPG123_NEW_FORMAT) read();
        return result[0] === frameSamples ? planes : undefined;
      },
      [Symbol.dispose]: () => wasm.mpeg_frame_decoder_destroy(handle),
    };
  };
}
