// MP3 encoding at a constant bitrate, with the bit reservoir off, no Info frame, unity gain and no resampling.
import { AircheckError, messageOf } from "../../base/errors.ts";
import { concatBytes } from "../bytes.ts";
import type { EncoderFormat, Mp3Encoder } from "./encoder_types.ts";
import { bitratesOf, DECODER_DELAY, MPEG_SAMPLE_RATES, readFrameHeader } from "../mpeg/frame.ts";

export type { EncoderFormat, Mp3Encoder };

/** Decoded with no trimming, sample `n + ENCODER_DELAY` is input sample `n`: LAME's 576 and the decoder's 529. */
export const ENCODER_DELAY = 576 + DECODER_DELAY;

const LOADERS = {
  libmp3lame: async () => (await import("./lame_native.ts")).loadNativeLame(),
  ffmpeg: async () => (await import("./lame_ffmpeg.ts")).loadFfmpegLame(),
  lamejs: async () => (await import("./lame_js.ts")).loadLamejs(),
};

/** The encoders, best first. The system's library is some twenty times as fast as lamejs. */
export type EncoderKind = keyof typeof LOADERS;

/** `auto` is what `AIRCHECK_ENCODER` names, else the first encoder that is installed. */
export type EncoderChoice = EncoderKind | "auto";

/** A loaded encoder library. */
export interface EncoderLibrary {
  readonly kind: EncoderKind;
  open(format: EncoderFormat): Mp3Encoder;
}

const DEFAULT_QUALITY = 5;

function checkFormat({ sampleRate, channels, bitrate }: EncoderFormat): void {
  if (!MPEG_SAMPLE_RATES.includes(sampleRate) || (channels !== 1 && channels !== 2)) {
    throw new AircheckError("invalid", `MP3 cannot hold ${channels} channels at ${sampleRate} Hz`);
  }
  // LAME stops at 64 kbit/s in MPEG-2.5.
  const legal = bitratesOf({ codec: "mp3", sampleRate }).filter((rate) => sampleRate >= 16000 || rate <= 64);
  if (!legal.includes(bitrate)) {
    throw new AircheckError(
      "invalid",
      `MP3 at ${sampleRate} Hz takes ${legal.join(", ")} kbit/s, not ${bitrate}`,
    );
  }
}

function inWholeFrames(raw: Mp3Encoder): Mp3Encoder {
  let rest: Uint8Array = new Uint8Array(0);
  const cut = (fresh: Uint8Array): Uint8Array => {
    const bytes = concatBytes([rest, fresh]);
    let end = 0;
    for (let header; (header = readFrameHeader(bytes, end)) && end + header.byteLength <= bytes.length;) {
      end += header.byteLength;
    }
    rest = bytes.subarray(end);
    return bytes.subarray(0, end);
  };
  return {
    encode: (samples) => cut(raw.encode(samples)),
    flush: () => cut(raw.flush()),
    [Symbol.dispose]: () => raw[Symbol.dispose](),
  };
}

async function load(kind: EncoderKind): Promise<EncoderLibrary> {
  const openRaw = await LOADERS[kind]();
  return {
    kind,
    open(format: EncoderFormat): Mp3Encoder {
      checkFormat(format);
      return inWholeFrames(openRaw({ ...format, quality: format.quality ?? DEFAULT_QUALITY }));
    },
  };
}

const libraries = new Map<EncoderKind, Promise<EncoderLibrary>>();

function loadOnce(kind: EncoderKind): Promise<EncoderLibrary> {
  if (!libraries.has(kind)) libraries.set(kind, load(kind));
  return libraries.get(kind)!;
}

/** Loads an encoder, once a thread. */
export async function loadEncoder(choice: EncoderChoice = "auto"): Promise<EncoderLibrary> {
  const wanted = choice === "auto" ? Deno.env.get("AIRCHECK_ENCODER") || "auto" : choice;
  if (wanted === "auto") {
    return await loadOnce("libmp3lame").catch(() => loadOnce("ffmpeg")).catch(() => loadEncoder("lamejs"));
  }
  if (!Object.hasOwn(LOADERS, wanted)) {
    throw new AircheckError(
      "invalid",
      `AIRCHECK_ENCODER must be libmp3lame, ffmpeg or lamejs, not ${wanted}`,
    );
  }
  return await loadOnce(wanted as EncoderKind).catch((cause) => {
    throw new AircheckError("failed", `The encoder ${wanted} cannot be loaded: ${messageOf(cause)}`, {
      cause,
    });
  });
}

/** How to get an encoder that is faster than lamejs. */
export function encoderAdvice(): string {
  return Deno.build.os === "windows"
    ? "Put ffmpeg.exe, or a 64-bit libmp3lame.dll, in a folder on the system's PATH"
    : "Install libmp3lame (Debian: libmp3lame0, Homebrew: lame) or ffmpeg";
}
