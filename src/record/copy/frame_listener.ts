import { oneAtATime } from "../../async/one_at_a_time.ts";
import { concatBytes } from "../../audio/bytes.ts";
import { freeArrays, silentPlanes, toInt16 } from "../../audio/dsp/planes.ts";
import { frameMs, samplesPerFrame } from "../../audio/mpeg/frame.ts";
import { borrowedBy, firstLending } from "../../audio/mpeg/splice.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import type { LiveMeter } from "../live_meter.ts";
import type { Frames } from "../sources/source.ts";

/** While there is sound, one frame in this long is decoded. */
const SAMPLE_EVERY_MS = 2000;
/** After quiet, everything is decoded until there has been sound for this long, so that a click is told from it. */
const SURE_OF_SOUND_MS = 3000;
/** Enough for the reservoir at 32 kbit/s, and for the overlap. */
const KEPT_FRAMES = 12;

/** The opening bursts of 40 streams, decoded all at once, would take over 100 MB. */
const inTurn = oneAtATime();

/**
 * Feeds a meter from copied frames with little decoding. A sample is enough to prove sound. Silence can only be
 * proved by all of the audio, so all is decoded while it is quiet, and while someone watches the meter.
 */
export class FrameListener {
  readonly #meter: LiveMeter;
  #lead: Uint8Array[] = [];
  #nextNumber: number | undefined;
  #unheardMs = 0;
  #soundMs = 0;
  #hasFailed = false;

  constructor(meter: LiveMeter) {
    this.#meter = meter;
  }

  /** Takes the next frames. Audio whose RMS level is under `quietDb` is quiet. It never rejects. */
  hear(frames: Frames, quietDb: number): Promise<void> {
    return inTurn(() => this.#hear(frames, quietDb));
  }

  async #hear({ list, header, firstNumber }: Frames, quietDb: number): Promise<void> {
    const frames = [...firstNumber === this.#nextNumber ? this.#lead : [], ...list];
    this.#lead = frames.slice(-KEPT_FRAMES);
    this.#nextNumber = firstNumber + list.length;
    this.#unheardMs += list.length * frameMs(header);
    const isSampling = this.#soundMs >= SURE_OF_SOUND_MS && !this.#meter.isWatched;
    if (list.length === 0 || (isSampling && this.#unheardMs < SAMPLE_EVERY_MS)) return;
    const durationMs = this.#unheardMs;
    this.#unheardMs = 0;
    try {
      const sample = isSampling && await decodeLast(frames, 1, header);
      if (sample && !isQuiet(sample, quietDb)) return this.#add(sample, header.sampleRate, durationMs);
      const samples = await decodeLast(frames, list.length, header);
      // What was passed over is not known to be quiet, so it does not count.
      const heardMs = list.length * frameMs(header);
      this.#soundMs = isQuiet(samples, quietDb) ? 0 : this.#soundMs + heardMs;
      this.#add(samples, header.sampleRate, heardMs);
    } catch (error) {
      if (!this.#hasFailed) log.error(`Cannot measure the level of a stream: ${messageOf(error)}`);
      this.#hasFailed = true;
    }
  }

  #add(samples: Int16Array, sampleRate: number, durationMs: number): void {
    this.#meter.add(samples, sampleRate, durationMs);
    freeArrays([samples]);
  }
}

function isQuiet(stereo: Int16Array, quietDb: number): boolean {
  let left = 0, right = 0;
  for (let at = 0; at < stereo.length; at += 2) {
    left += stereo[at] * stereo[at];
    right += stereo[at + 1] * stereo[at + 1];
  }
  return Math.sqrt(Math.max(left, right) / (stereo.length / 2)) < 32768 * 10 ** (quietDb / 20);
}

let decoder: Promise<typeof import("../../audio/codecs/decoder_mpeg.ts")> | undefined;

/** The last `count` frames as stereo samples. */
async function decodeLast(
  frames: Uint8Array[],
  count: number,
  format: Frames["header"],
): Promise<Int16Array> {
  const { decodeMpeg } = await (decoder ??= import("../../audio/codecs/decoder_mpeg.ts"));
  const size = samplesPerFrame(format);
  const first = frames.length - count;
  // Two granules before them must decode rightly too.
  const warm = Math.max(0, first - 1152 / size);
  const from = Math.max(0, firstLending(frames, warm, borrowedBy(frames[warm])));
  const used = frames.slice(from);
  const planes = silentPlanes(2, { from: 0, to: count * size });
  const frameLengths = used.map(({ length }) => length);
  await decodeMpeg(
    { format, bytes: concatBytes(used), frameLengths, skipSamples: (first - from) * size },
    planes,
  );
  const samples = toInt16(planes);
  freeArrays(planes);
  return samples;
}
