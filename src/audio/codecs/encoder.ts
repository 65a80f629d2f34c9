// MP3 encoding at a constant bitrate, with the bit reservoir off, no Info frame, unity gain and no resampling.
import { AircheckError, messageOf } from "../../base/errors.ts";
import { concatBytes } from "../bytes.ts";
import type { EncoderFormat, Mp3Encoder } from "./encoder_types.ts";
import { bitratesOf, DECODER_DELAY, MPEG_SAMPLE_RATES, readFrameHeader } from "../mpeg/frame.ts";

export type { EncoderFormat, Mp3Encoder };

/** Decoded with no trimming, sample `n + ENCODER_DELAY` is input sample `n`: LAME's 576 and the decoder's 529. */
export const ENCODER_DELAY = 576 + DECODER_DELAY;

/** The two encoders. The system's library is some twenty times as fast. */
export type EncoderKind = "libmp3lame" | "lamejs";

/** `auto` is what `AIRCHECK_ENCODER` names, else libmp3lame if it is installed, else lamejs. */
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
  const openRaw = kind === "libmp3lame"
    ? (await import("./lame_native.ts")).loadNativeLame()
    : (await import("./lame_js.ts")).loadLamejs();
  return {
    kind,
    open(format: EncoderFormat): Mp3Encoder {
      checkFormat(format);
      return inWholeFrames(openRaw({ ...format, quality: format.quality ?? DEFAULT_QUALITY }));
    },
  };
}

const libraries = new Map<EncoderKind, Promise<EncoderLibrary>>();

/** Loads an encoder, once a thread. */
export async function loadEncoder(choice: EncoderChoice = "auto"): Promise<EncoderLibrary> {
  const wanted = choice === "auto" ? Deno.env.get("AIRCHECK_ENCODER") || "auto" : choice;
  if (wanted !== "auto" && wanted !== "libmp3lame" && wanted !== "lamejs") {
    throw new AircheckError("invalid", `AIRCHECK_ENCODER must be libmp3lame or lamejs, not ${wanted}`);
  }
  const kind = wanted === "auto" ? "libmp3lame" : wanted;
  if (!libraries.has(kind)) libraries.set(kind, load(kind));
  try {
    return await libraries.get(kind)!;
  } catch (cause) {
    if (wanted === "auto") return await loadEncoder("lamejs");
    throw new AircheckError("failed", `The encoder ${kind} cannot be loaded: ${messageOf(cause)}`, { cause });
  }
}
