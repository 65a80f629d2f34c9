import type { EncoderLibrary } from "../audio/codecs/encoder.ts";
import { GRID_FRAME_SAMPLES, sampleAt, timeOfFrame, timeOfSample } from "../audio/grid.ts";
import type { DoubtReason } from "../audio/mark.ts";
import type { Clock } from "../time/clock.ts";
import { isPlausibleNow } from "../time/plausible.ts";
import { type EncodedAudio, splitBlock } from "./block.ts";
import { LiveMeter } from "./live_meter.ts";
import { mix } from "./mix.ts";
import { ClockHistory } from "./pacing/clock_history.ts";
import { ClockWatch } from "./pacing/clock_watch.ts";
import type { PacedSink } from "./pacing/placer.ts";
import { Varispeed } from "./pacing/varispeed.ts";
import { ContinuousEncoder } from "./continuous_encoder.ts";
import type { Chunk } from "./sources/source.ts";
import type { ChannelSpec } from "./spec.ts";

/** A channel's signal path: rate conversion, mixing, metering and encoding. */
export class Track implements PacedSink {
  readonly meter: LiveMeter;
  readonly #spec: () => ChannelSpec;
  readonly #library: EncoderLibrary | undefined;
  readonly #onBlock: (block: EncodedAudio) => void;
  readonly #watch: ClockWatch;
  readonly history = new ClockHistory();
  #doubt: DoubtReason | undefined;
  #run: ContinuousEncoder | undefined;
  #varispeed: Varispeed | undefined;
  #hasOpened = false;
  #lastEndFrame = -Infinity;
  #repeatsUntilFrame = -Infinity;

  constructor(
    spec: () => ChannelSpec,
    library: EncoderLibrary | undefined,
    clock: Clock,
    onBlock: (block: EncodedAudio) => void,
  ) {
    this.#watch = new ClockWatch(clock);
    this.#spec = spec;
    this.#library = library;
    this.#onBlock = onBlock;
    this.meter = new LiveMeter(spec().id, spec().format);
  }

  get endMs(): number {
    return timeOfSample(this.#run!.endSample, this.#spec().format.sampleRate);
  }

  /** Says that an earlier recorder stored audio up to then. It counts until this one has audio of its own. */
  noteStored(endMs: number): void {
    if (this.#hasOpened) return;
    const endFrame = Math.round(sampleAt(endMs, this.#spec().format.sampleRate) / GRID_FRAME_SAMPLES);
    this.#lastEndFrame = Math.max(this.#lastEndFrame, endFrame);
  }

  open(startMs: number, mayRepeat: boolean): void {
    this.close();
    this.#hasOpened = true;
    const { format } = this.#spec();
    const stepMs = this.#watch.takeStepMs();
    this.history.begin(startMs, stepMs);
    // After a step back, the last run's time says nothing about this one's audio.
    this.#repeatsUntilFrame = mayRepeat && stepMs >= 0 ? this.#lastEndFrame : -Infinity;
    this.#run = new ContinuousEncoder(format, this.#library, sampleAt(startMs, format.sampleRate));
  }

  write({ samples, sampleRate }: Chunk, stretch: number): void {
    if (this.#varispeed?.fromRate !== sampleRate) {
      if (this.#varispeed) this.#store(this.#varispeed.flush());
      this.#varispeed = new Varispeed(sampleRate, this.#spec().format.sampleRate);
    }
    this.#store(this.#varispeed.process(samples, stretch));
  }

  /** Marks the time of all audio written from now on as doubtful, or with no reason as sound again. It makes no seam. */
  doubt(reason: DoubtReason | undefined): void {
    if (reason === this.#doubt) return;
    this.flush();
    this.#doubt = reason;
  }

  /** Hands on the frames that are ready. */
  flush(): void {
    if (this.#run) this.#emit(this.#run.take());
  }

  close(): void {
    const run = this.#run;
    if (!run) return;
    try {
      if (this.#varispeed) this.#store(this.#varispeed.flush());
      const block = run.finish();
      this.#lastEndFrame = Math.max(block.endFrame, this.#repeatsUntilFrame);
      this.#emit(block);
    } finally {
      this.#run = this.#varispeed = undefined;
    }
  }

  #store(stereo: Int16Array): void {
    const { format, tuning } = this.#spec();
    const samples = mix(stereo, format.channels, tuning);
    this.meter.add(samples);
    this.#run!.write(samples);
  }

  #emit(block: EncodedAudio): void {
    const fromFrame = Math.min(block.endFrame, this.#repeatsUntilFrame);
    const fresh = fromFrame > block.firstFrame ? splitBlock(block, fromFrame, this.#spec().format)[1] : block;
    if (fresh.endFrame === fresh.firstFrame && !fresh.isLast) return;
    const { sampleRate } = this.#spec().format;
    const startMs = timeOfFrame(fresh.firstFrame, sampleRate);
    this.history.reach(timeOfFrame(fresh.endFrame, sampleRate));
    const doubt = isPlausibleNow(startMs) ? this.#doubt : "clock";
    this.#onBlock({ ...fresh, doubt, era: this.history.eraAt(startMs) });
  }
}
