// The system's libmpg123, through FFI. The calls are those of mpg123.h. It is some three times as fast as the
// WebAssembly build, from which it differs in the last bit of a few samples.
import { MPG123_NEW_FORMAT, type OpenFrameDecoder } from "./decoder_types.ts";
import type { Planes } from "../dsp/planes.ts";
import { silentFrame } from "../mpeg/frame.ts";
import { openNative } from "./native_library.ts";

const SYMBOLS = {
  mpg123_init: { parameters: [], result: "i32" },
  mpg123_new: { parameters: ["pointer", "pointer"], result: "pointer" },
  mpg123_param: { parameters: ["pointer", "i32", "isize", "f64"], result: "i32" },
  mpg123_open_feed: { parameters: ["pointer"], result: "i32" },
  mpg123_feed: { parameters: ["pointer", "buffer", "usize"], result: "i32" },
  mpg123_read: { parameters: ["pointer", "buffer", "usize", "buffer"], result: "i32" },
  mpg123_delete: { parameters: ["pointer"], result: "void" },
} as const;

const MPG123_FLAGS = 1;
const MPG123_DOWN_SAMPLE = 4;
const [MONO_MIX, FORCE_STEREO] = [0x4, 0x8];
const FLAGS = {
  QUIET: 0x20,
  FORCE_FLOAT: 0x400,
  IGNORE_INFOFRAME: 0x4000,
  NO_READAHEAD: 0x400000,
};
const MAX_FRAME_SAMPLES = 1152;

/**
 * Loads the library. Undefined if it is not installed or will not do, or `AIRCHECK_DECODER` is `wasm`. With `isNarrow`
 * it gives one plane, of mono at a quarter of the rate.
 */
export function loadNativeMpg123(isNarrow: boolean = false): OpenFrameDecoder | undefined {
  const mpg123 = Deno.env.get("AIRCHECK_DECODER") === "wasm"
    ? undefined
    : openNative("libmpg123", 0, SYMBOLS);
  if (mpg123?.mpg123_init() !== 0) return undefined;
  const flags = BigInt(
    Object.values(FLAGS).reduce((all, flag) => all | flag, isNarrow ? MONO_MIX : FORCE_STEREO),
  );
  // Room for more than a frame, so that no samples can be left behind for the next.
  const output = new Float32Array(8 * MAX_FRAME_SAMPLES);
  const room = BigInt(output.byteLength);
  const byteCount = new BigUint64Array(1);
  const open: OpenFrameDecoder = (frameSamples) => {
    const handle = mpg123.mpg123_new(null, null);
    if (!handle || mpg123.mpg123_param(handle, MPG123_FLAGS, flags, 0) || mpg123.mpg123_open_feed(handle)) {
      mpg123.mpg123_delete(handle);
      throw new Error("libmpg123 cannot start");
    }
    // A build that cannot do this fails the trial below.
    if (isNarrow) mpg123.mpg123_param(handle, MPG123_DOWN_SAMPLE, 2n, 0);
    const narrow = [output.subarray(0, frameSamples / 4)];
    const planes = [new Float32Array(frameSamples), new Float32Array(frameSamples)];
    const read = (): number => mpg123.mpg123_read(handle, output, room, byteCount);
    return {
      decode(frame: Uint8Array): Planes | undefined {
        mpg123.mpg123_feed(handle, frame as Uint8Array<ArrayBuffer>, BigInt(frame.length));
        if (read() === MPG123_NEW_FORMAT) read();
        if (isNarrow) return Number(byteCount[0]) === narrow[0].byteLength ? narrow : undefined;
        if (Number(byteCount[0]) !== frameSamples * 8) return undefined;
        const [left, right] = planes;
        for (let i = 0; i < frameSamples; i++) {
          left[i] = output[2 * i];
          right[i] = output[2 * i + 1];
        }
        return planes;
      },
      [Symbol.dispose]: () => mpg123.mpg123_delete(handle),
    };
  };
  // An old or unusual build may hold a frame back, or give another kind of float.
  using trial = open(MAX_FRAME_SAMPLES);
  return trial.decode(silentFrame({ codec: "mp3", sampleRate: 48000, channels: 2, bitrate: 128 })) && open;
}
