// lamejs, the JavaScript port of LAME, for machines without the library.
import { createRequire } from "node:module";
import type { Mp3Encoder as LamejsEncoder } from "@breezystack/lamejs";
import type { EncoderFormat, OpenRawEncoder } from "./encoder_types.ts";

type Flags = Record<string, number>;
type Construct = (format: Required<EncoderFormat>) => LamejsEncoder;

/** The end of the package's constructor, where LAME's flags are set but not yet applied. */
const BEFORE_INIT = /(\w+)\.write_id3tag_automatic\s*=\s*!1,(?=\s*\w+\.lame_init_params\(\1\))/;

/**
 * The package hides LAME's flags, and left alone it resamples at low bitrates and lowers the level. Its script is
 * therefore run with one call added, through which they are set.
 */
function loadConstructor(): Construct {
  const script = Deno.readTextFileSync(createRequire(import.meta.url).resolve("@breezystack/lamejs"));
  if (!BEFORE_INIT.test(script)) throw new Error("this version of @breezystack/lamejs is not known");
  let flags: Flags = {};
  const run = new Function("setFlags", `${script.replace(BEFORE_INIT, "$&setFlags($1),")}\nreturn lamejs;`);
  const lamejs: { Mp3Encoder: typeof LamejsEncoder } = run((own: Flags) => Object.assign(own, flags));
  return ({ channels, sampleRate, bitrate, quality }) => {
    flags = { out_samplerate: sampleRate, scale: 1, quality };
    return new lamejs.Mp3Encoder(channels, sampleRate, bitrate);
  };
}

function side(samples: Int16Array, index: number): Int16Array {
  const plane = new Int16Array(samples.length / 2);
  for (let i = 0; i < plane.length; i++) plane[i] = samples[2 * i + index];
  return plane;
}

function unsigned(bytes: Uint8Array): Uint8Array {
  // It is declared as a Uint8Array, and is an Int8Array.
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Loads lamejs. */
export function loadLamejs(): OpenRawEncoder {
  const construct = loadConstructor();
  return (format) => {
    const encoder = construct(format);
    return {
      encode: (samples) =>
        unsigned(
          format.channels === 1
            ? encoder.encodeBuffer(samples)
            : encoder.encodeBuffer(side(samples, 0), side(samples, 1)),
        ),
      flush: () => unsigned(encoder.flush()),
      [Symbol.dispose]: () => {},
    };
  };
}
