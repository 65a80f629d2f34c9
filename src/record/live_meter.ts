import { spectrumOf } from "./spectrum.ts";
import type { StoredFormat } from "./spec.ts";
import type { LevelReading, MeterReading } from "./status.ts";

const PICTURE_SAMPLES = 1024;
const WAVEFORM_POINTS = 128;

/** Measures a channel's audio between one reading and the next. */
export class LiveMeter {
  /** The last reading was taken with pictures. */
  isWatched = false;
  readonly #id: string;
  readonly #format: StoredFormat;
  readonly #newest: Int16Array;
  readonly #peaks: Float64Array;
  readonly #energies: Float64Array;
  #sampleCount = 0;
  #durationMs = 0;
  #sampleRate: number;

  constructor(id: string, format: StoredFormat) {
    this.#id = id;
    this.#format = format;
    this.#sampleRate = format.sampleRate;
    this.#newest = new Int16Array(PICTURE_SAMPLES * format.channels);
    this.#peaks = new Float64Array(format.channels);
    this.#energies = new Float64Array(format.channels);
  }

  /** Takes samples with the channel's number of sides. They may stand for a longer time than they last. */
  add(samples: Int16Array, sampleRate: number = this.#format.sampleRate, durationMs?: number): void {
    const { channels } = this.#format;
    this.#sampleRate = sampleRate;
    this.#durationMs += durationMs ?? samples.length / channels * 1000 / sampleRate;
    // One pass takes both sides. In mono, both are the same samples.
    let leftHighest = 0, rightHighest = 0, leftEnergy = 0, rightEnergy = 0;
    for (let at = 0; at < samples.length; at += channels) {
      const left = Math.imul(samples[at], samples[at]);
      const right = Math.imul(samples[at + channels - 1], samples[at + channels - 1]);
      if (left > leftHighest) leftHighest = left;
      if (right > rightHighest) rightHighest = right;
      leftEnergy += left;
      rightEnergy += right;
    }
    for (let side = 0; side < channels; side++) {
      this.#peaks[side] = Math.max(this.#peaks[side], Math.sqrt(side === 0 ? leftHighest : rightHighest));
      this.#energies[side] += side === 0 ? leftEnergy : rightEnergy;
    }
    this.#sampleCount += samples.length / channels;
    const fresh = samples.subarray(-this.#newest.length);
    this.#newest.copyWithin(0, fresh.length).set(fresh, this.#newest.length - fresh.length);
  }

  /** The level since the last reading, or undefined if no audio has come. */
  read(withPictures: boolean): LevelReading | MeterReading | undefined {
    this.isWatched = withPictures;
    if (this.#sampleCount === 0) return undefined;
    const reading = {
      id: this.#id,
      durationMs: this.#durationMs,
      peak: [...this.#peaks].map((peak) => peak / 32768),
      rms: [...this.#energies].map((energy) => Math.sqrt(energy / this.#sampleCount) / 32768),
    };
    this.#sampleCount = this.#durationMs = 0;
    this.#peaks.fill(0);
    this.#energies.fill(0);
    return withPictures ? { ...reading, ...this.#pictures() } : reading;
  }

  #pictures(): Pick<MeterReading, "waveform" | "spectrum"> {
    const { channels } = this.#format;
    const mono = new Float64Array(PICTURE_SAMPLES);
    for (let at = 0; at < mono.length; at++) {
      mono[at] = (this.#newest[at * channels] + this.#newest[(at + 1) * channels - 1]) / 65536;
    }
    const stride = PICTURE_SAMPLES / WAVEFORM_POINTS;
    const waveform = Array.from(
      { length: WAVEFORM_POINTS },
      (_, point) => Math.round(127 * mono[point * stride]),
    );
    return { waveform, spectrum: spectrumOf(mono, this.#sampleRate) };
  }
}
