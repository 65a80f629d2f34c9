import { concatBytes } from "../audio/bytes.ts";
import { ENCODER_DELAY, type EncoderLibrary, type Mp3Encoder } from "../audio/codecs/encoder.ts";
import { GRID_FRAME_SAMPLES } from "../audio/grid.ts";
import { RECORD_BYTES, RECORD_MS } from "../audio/levels.ts";
import { LevelMeter } from "../audio/levels_meter.ts";
import { readFrameHeader } from "../audio/mpeg/frame.ts";
import { type EncodedAudio, pcmFrameBytes, recordAt, splitBlock } from "./block.ts";
import type { StoredFormat } from "./spec.ts";

const NO_BYTES = new Uint8Array(0);
const BATCH_VALUES = 48_000;

/** Turns one run of unbroken audio into blocks on the epoch grid. Silence fills out its first and last frames. */
export class ContinuousEncoder {
  /** The sample after the last one written, counted from the epoch. */
  endSample: number;
  readonly #format: StoredFormat;
  readonly #encoder: Mp3Encoder | undefined;
  readonly #meter: LevelMeter;
  readonly #run = Symbol();
  /** Samples wait here until frames are taken: the encoder's tables then come into the cache once for many. */
  readonly #batch = new Int16Array(BATCH_VALUES);
  #batchLength = 0;
  #isFinished = false;
  #firstFrame: number;
  #bytes: Uint8Array[] = [];
  #levels: Uint8Array[] = [];

  /** `library` is undefined for WAV. */
  constructor(format: StoredFormat, library: EncoderLibrary | undefined, startSample: number) {
    const { sampleRate, channels } = format;
    this.#format = format;
    this.#encoder = library?.open(format);
    this.#meter = new LevelMeter(sampleRate, channels);
    this.endSample = startSample;
    // The encoder's first frame decodes to the samples from ENCODER_DELAY before its first input.
    const decodedFrom = startSample - (library ? ENCODER_DELAY : 0);
    this.#firstFrame = Math.floor(decodedFrom / GRID_FRAME_SAMPLES);
    this.#encode(this.#silence(decodedFrom - this.#firstFrame * GRID_FRAME_SAMPLES));
    const firstRecord = Math.floor(recordAt(this.#firstFrame, sampleRate));
    this.#measure(this.#silence(startSample - firstRecord * this.#recordSamples));
  }

  write(samples: Int16Array): void {
    this.endSample += samples.length / this.#format.channels;
    if (this.#batchLength + samples.length > this.#batch.length) this.#workOffBatch();
    if (samples.length > this.#batch.length) return this.#process(samples);
    this.#batch.set(samples, this.#batchLength);
    this.#batchLength += samples.length;
  }

  /** The frames that are encoded and measured, and have not been taken before. There may be none. */
  take(): EncodedAudio {
    // An encoder in another process may have frames ready though no samples have come.
    if (this.#batchLength === 0 && !this.#isFinished) this.#encode(this.#silence(0));
    this.#workOffBatch();
    const [bytes, levels] = [concatBytes(this.#bytes), concatBytes(this.#levels)];
    const firstFrame = this.#firstFrame;
    const endRecord = Math.floor(recordAt(firstFrame, this.#format.sampleRate)) +
      levels.length / RECORD_BYTES;
    const endFrame = Math.max(
      firstFrame,
      Math.min(
        firstFrame + this.#countFrames(bytes),
        Math.floor(endRecord * this.#recordSamples / GRID_FRAME_SAMPLES),
        Math.ceil(this.endSample / GRID_FRAME_SAMPLES),
      ),
    );
    const gridRate = this.#format.sampleRate;
    const all = { run: this.#run, gridRate, firstFrame, endFrame, bytes, levels, isLast: false };
    const [block, rest] = splitBlock(all, endFrame, this.#format);
    this.#firstFrame = endFrame;
    this.#bytes = [rest.bytes];
    this.#levels = [rest.levels];
    return block;
  }

  /** Ends the run with the frames that are left, and frees the encoder. */
  finish(): EncodedAudio {
    using encoder = this.#encoder;
    this.#isFinished = true;
    this.#workOffBatch();
    this.#process(this.#silence(GRID_FRAME_SAMPLES + this.#recordSamples));
    this.#bytes.push(encoder?.flush() ?? NO_BYTES);
    return { ...this.take(), isLast: true };
  }

  get #recordSamples(): number {
    return this.#format.sampleRate * RECORD_MS / 1000;
  }

  #silence(sampleCount: number): Int16Array {
    return new Int16Array(sampleCount * this.#format.channels);
  }

  #workOffBatch(): void {
    if (this.#batchLength > 0) this.#process(this.#batch.subarray(0, this.#batchLength));
    this.#batchLength = 0;
  }

  #process(samples: Int16Array): void {
    this.#encode(samples);
    this.#measure(samples);
  }

  #encode(samples: Int16Array): void {
    this.#bytes.push(this.#encoder?.encode(samples) ?? new Uint8Array(samples.slice().buffer));
  }

  #measure(samples: Int16Array): void {
    this.#levels.push(this.#meter.add(samples));
  }

  #countFrames(bytes: Uint8Array): number {
    if (!this.#encoder) return Math.floor(bytes.length / pcmFrameBytes(this.#format));
    let count = 0;
    for (let offset = 0; offset < bytes.length; count++) offset += readFrameHeader(bytes, offset)!.byteLength;
    return count;
  }
}
