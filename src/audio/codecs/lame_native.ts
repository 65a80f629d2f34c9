// The system's libmp3lame, through FFI. The calls are those of lame.h.
import type { EncoderFormat, Mp3Encoder, OpenRawEncoder } from "./encoder_types.ts";
import { openNative } from "./native_library.ts";

const SETTER = { parameters: ["pointer", "i32"], result: "i32" } as const;

const SYMBOLS = {
  lame_init: { parameters: [], result: "pointer" },
  lame_set_in_samplerate: SETTER,
  lame_set_out_samplerate: SETTER,
  lame_set_num_channels: SETTER,
  lame_set_brate: SETTER,
  lame_set_quality: SETTER,
  lame_set_disable_reservoir: SETTER,
  lame_set_bWriteVbrTag: SETTER,
  lame_set_scale: { parameters: ["pointer", "f32"], result: "i32" },
  lame_get_scale: { parameters: ["pointer"], result: "f32" },
  lame_init_params: { parameters: ["pointer"], result: "i32" },
  lame_encode_buffer: { parameters: ["pointer", "buffer", "buffer", "i32", "buffer", "i32"], result: "i32" },
  lame_encode_buffer_interleaved: {
    parameters: ["pointer", "buffer", "i32", "buffer", "i32"],
    result: "i32",
  },
  lame_encode_flush: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  lame_close: { parameters: ["pointer"], result: "i32" },
} as const;

type Lame = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

function configure(lame: Lame, format: Required<EncoderFormat>, scale: number): Deno.PointerValue {
  const state = lame.lame_init();
  if (!state) throw new Error("libmp3lame is out of memory");
  lame.lame_set_in_samplerate(state, format.sampleRate);
  lame.lame_set_out_samplerate(state, format.sampleRate);
  lame.lame_set_num_channels(state, format.channels);
  lame.lame_set_brate(state, format.bitrate);
  lame.lame_set_quality(state, format.quality);
  lame.lame_set_disable_reservoir(state, 1);
  lame.lame_set_bWriteVbrTag(state, 0);
  lame.lame_set_scale(state, scale);
  if (lame.lame_init_params(state) >= 0) return state;
  lame.lame_close(state);
  throw new Error(`libmp3lame refuses ${format.bitrate} kbit/s at ${format.sampleRate} Hz`);
}

/** Shared by a thread's encoders, since each result is copied before the next call. */
let output = new Uint8Array(16_384);

function openEncoder(lame: Lame, format: Required<EncoderFormat>): Mp3Encoder {
  // LAME turns the level down by up to 5% at the lower bitrates. A logger must keep it, so that is undone.
  const trial = configure(lame, format, 1);
  const presetScale = lame.lame_get_scale(trial);
  lame.lame_close(trial);
  let state = configure(lame, format, 1 / presetScale);
  const run = (sampleCount: number, call: () => number): Uint8Array => {
    if (!state) throw new Error("The encoder is closed");
    const worstBytes = Math.ceil(sampleCount * format.bitrate * 125 / format.sampleRate) + 16_384;
    if (output.length < worstBytes) output = new Uint8Array(worstBytes);
    const byteCount = call();
    if (byteCount < 0) throw new Error(`libmp3lame failed with code ${byteCount}`);
    return output.subarray(0, byteCount);
  };
  return {
    encode(samples: Int16Array): Uint8Array {
      const count = samples.length / format.channels;
      const input = samples as Int16Array<ArrayBuffer>;
      return run(
        count,
        () =>
          format.channels === 1
            ? lame.lame_encode_buffer(state, input, input, count, output, output.length)
            : lame.lame_encode_buffer_interleaved(state, input, count, output, output.length),
      );
    },
    flush: () => run(0, () => lame.lame_encode_flush(state, output, output.length)),
    [Symbol.dispose](): void {
      if (state) lame.lame_close(state);
      state = null;
    },
  };
}

/** Loads the library, or throws if it is not installed. */
export function loadNativeLame(): OpenRawEncoder {
  const lame = openNative("libmp3lame", 0, SYMBOLS);
  if (!lame) throw new Error("it is not installed (Debian: libmp3lame0, Homebrew: lame)");
  return (format) => openEncoder(lame, format);
}
