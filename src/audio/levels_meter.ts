import { KWeighting } from "./dsp/k_weighting.ts";
import { PEAK_MS, peakCode, PEAKS_PER_RECORD, RECORD_BYTES, setRecordPower } from "./levels.ts";

/** Turns a mono or stereo stream into the records of a level summary. */
export class LevelMeter {
  readonly #filter: KWeighting;
  readonly #channels: number;
  readonly #samplesPerPeak: number;
  readonly #record = new Uint8Array(RECORD_BYTES);
  #sampleCount = 0;
  #peakCount = 0;
  #recordStart = 0;
  #peak = 0;
  #energy = 0;

  constructor(sampleRate: number, channels: number) {
    this.#filter = new KWeighting(sampleRate, channels);
    this.#channels = channels;
    this.#samplesPerPeak = sampleRate * PEAK_MS / 1000;
  }

  /** Takes any number of interleaved samples (floats have full scale at 1), and gives the records they complete. */
  add(samples: Int16Array | Float32Array): Uint8Array<ArrayBuffer> {
    const channels = this.#channels;
    const scale = samples instanceof Int16Array ? 1 / 32768 : 1;
    const mostRecords = Math.ceil(samples.length / channels / this.#samplesPerPeak / PEAKS_PER_RECORD) + 1;
    const records = new Uint8Array(mostRecords * RECORD_BYTES);
    let filled = 0;
    for (let from = 0; from < samples.length;) {
      const peakEnd = Math.round((this.#peakCount + 1) * this.#samplesPerPeak);
      const to = Math.min(samples.length, from + (peakEnd - this.#sampleCount) * channels);
      const { peak, energy } = this.#filter.measure(samples, from, to);
      this.#peak = Math.max(this.#peak, peak * scale);
      this.#energy += energy * scale * scale;
      this.#sampleCount += (to - from) / channels;
      from = to;
      if (this.#sampleCount < peakEnd || !this.#closePeak()) continue;
      records.set(this.#closeRecord(), filled);
      filled += RECORD_BYTES;
    }
    return records.subarray(0, filled);
  }

  /** The last record, for samples that did not fill one; empty if there are none. The meter is then spent. */
  flush(): Uint8Array {
    if (this.#sampleCount === this.#recordStart) return new Uint8Array(0);
    while (!this.#closePeak());
    return this.#closeRecord();
  }

  /** Whether that peak was its record's last. */
  #closePeak(): boolean {
    this.#record[this.#peakCount++ % PEAKS_PER_RECORD] = peakCode(20 * Math.log10(this.#peak));
    this.#peak = 0;
    return this.#peakCount % PEAKS_PER_RECORD === 0;
  }

  #closeRecord(): Uint8Array {
    setRecordPower(this.#record, 0, this.#energy / (this.#sampleCount - this.#recordStart));
    this.#recordStart = this.#sampleCount;
    this.#energy = 0;
    return this.#record;
  }
}
