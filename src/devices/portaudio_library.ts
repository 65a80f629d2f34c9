// PortAudio through FFI, on 64-bit systems. The calls and structures are those of portaudio.h, version 19.
import { AircheckError, messageOf } from "../base/errors.ts";
import type { Card } from "./portaudio_cards.ts";

/** C's `unsigned long`, which is 32 bits on Windows. As an argument it travels in a whole register everywhere. */
const ULONG = "usize";

const SYMBOLS = {
  Pa_Initialize: { parameters: [], result: "i32" },
  Pa_GetErrorText: { parameters: ["i32"], result: "pointer" },
  Pa_GetDeviceCount: { parameters: [], result: "i32" },
  Pa_GetDeviceInfo: { parameters: ["i32"], result: "pointer" },
  Pa_GetHostApiInfo: { parameters: ["i32"], result: "pointer" },
  Pa_OpenStream: {
    parameters: ["buffer", "buffer", "pointer", "f64", ULONG, ULONG, "pointer", "pointer"],
    result: "i32",
  },
  Pa_StartStream: { parameters: ["pointer"], result: "i32" },
  Pa_ReadStream: { parameters: ["pointer", "buffer", ULONG], result: "i32", nonblocking: true },
} as const;

const PA_INT16 = 8;
const PA_CLIP_OFF_AND_DITHER_OFF = 3n;
const PA_INPUT_OVERFLOWED = -9981;
/** How long the card can go unread. */
const LATENCY_SECONDS = 0.4;

/** A card and PortAudio's number for it. */
export interface NumberedCard extends Card {
  readonly index: number;
}

/** Fills a buffer with the card's next interleaved 16-bit samples. */
export type ReadSamples = (samples: Int16Array<ArrayBuffer>) => Promise<void>;

function textAt(pointer: Deno.PointerValue): string {
  return pointer ? Deno.UnsafePointerView.getCString(pointer) : "";
}

/** What to install, judged by the last library that was tried. The one that is shipped comes last, if it is there. */
function howToGet(library: string): string {
  if (!/\.dll$/i.test(library)) return "Debian: libportaudio2, Homebrew: portaudio";
  return /naudiodon/.test(library)
    ? "install Microsoft's Visual C++ Redistributable for x64, which the DLL needs"
    : "install aircheck again with npm's --ignore-scripts, and Microsoft's Visual C++ Redistributable for x64";
}

/** A loaded and initialised PortAudio. It stays so until the process ends. */
export class PortAudio {
  readonly #pa: Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

  /** Loads the first of these libraries that can be loaded. */
  constructor(candidates: readonly string[]) {
    let library: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;
    let failure: unknown;
    for (const candidate of candidates) {
      try {
        library ??= Deno.dlopen(candidate, SYMBOLS);
      } catch (error) {
        failure = error;
      }
    }
    if (!library) {
      const advice = `${howToGet(candidates.at(-1) ?? "")}, or give its path in AIRCHECK_PORTAUDIO`;
      const reason = messageOf(failure).replace(/\s+/g, " ");
      throw new AircheckError("failed", `Sound cards need the PortAudio library (${advice}). ${reason}`);
    }
    this.#pa = library.symbols;
    this.#check(this.#pa.Pa_Initialize(), "PortAudio cannot start");
  }

  /** The devices that have inputs. */
  cards(): NumberedCard[] {
    const count = this.#check(this.#pa.Pa_GetDeviceCount(), "PortAudio cannot list its devices");
    return Array.from({ length: count }, (_, index) => {
      const device = new Deno.UnsafePointerView(this.#pa.Pa_GetDeviceInfo(index)!);
      const hostApi = new Deno.UnsafePointerView(this.#pa.Pa_GetHostApiInfo(device.getInt32(16))!);
      return {
        index,
        name: textAt(device.getPointer(8)),
        hostApi: textAt(hostApi.getPointer(8)),
        inputs: device.getInt32(20),
        sampleRate: device.getFloat64(64),
      };
    }).filter((card) => card.inputs > 0);
  }

  /** Starts capturing the card's first `inputs` inputs. */
  capture(card: NumberedCard, inputs: number, sampleRate: number): ReadSamples {
    // PaStreamParameters has the same offsets whichever width its sampleFormat has.
    const parameters = new ArrayBuffer(32);
    new Int32Array(parameters).set([card.index, inputs, PA_INT16]);
    new Float64Array(parameters)[2] = LATENCY_SECONDS;
    const handle = new BigUint64Array(1);
    const what = `The sound card "${card.name}"`;
    this.#check(
      this.#pa.Pa_OpenStream(
        handle,
        new Uint8Array(parameters),
        null,
        sampleRate,
        0n,
        PA_CLIP_OFF_AND_DITHER_OFF,
        null,
        null,
      ),
      `${what} cannot be opened with ${inputs} inputs at ${sampleRate} Hz`,
    );
    const stream = Deno.UnsafePointer.create(handle[0]);
    this.#check(this.#pa.Pa_StartStream(stream), `${what} cannot be started`);
    return async (samples) => {
      const code = await this.#pa.Pa_ReadStream(stream, samples, BigInt(samples.length / inputs));
      // After an overflow the samples are good, and the recorder finds the hole by their lateness.
      if (code !== PA_INPUT_OVERFLOWED) this.#check(code, `${what} failed`);
    };
  }

  #check(code: number, what: string): number {
    if (code >= 0) return code;
    throw new AircheckError("failed", `${what}: ${textAt(this.#pa.Pa_GetErrorText(code))}`);
  }
}
