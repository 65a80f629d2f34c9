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
import { CopiedRun, type RunEnd } from "./copy/copied_run.ts";
import { FrameListener } from "./copy/frame_listener.ts";
import type { Chunk, Frames } from "./sources/source.ts";
import type { ChannelSpec } from "./spec.ts";

/** The quietest that `dead_air_db` can usefully be. */
const SILENT_DB = -90;

/** A channel's signal path: rate conversion, mixing, metering and encoding; or, for frames, copying. */
export class Track implements PacedSink {
  readonly meter: LiveMeter;
  readonly history = new ClockHistory();
  /** Undefined for WAV. A channel that copies is given it only once other audio has come. */
  library: EncoderLibrary | undefined;
  /** Settles when the meter has had the last frames that were copied. */
  measured: Promise<void> = Promise.resolve();
  readonly #spec: () => ChannelSpec;
  readonly #onBlock: (block: EncodedAudio) => void;
  readonly #watch: ClockWatch;
  readonly #listener: FrameListener;
  #doubt: DoubtReason | undefined;
  /** Where the run starts. It is made by its first chunk, which says what kind it is. */
  #opening = { startMs: NaN, mayRepeat: false };
  #run: ContinuousEncoder | CopiedRun | undefined;
  #varispeed: Varispeed | undefined;
  #hasOpened = false;
  #lastEnd: RunEnd | undefined;
  #repeatsUntilFrame = -Infinity;

  constructor(
    spec: () => ChannelSpec,
    library: EncoderLibrary | undefined,
    clock: Clock,
    onBlock: (block: EncodedAudio) => void,
  ) {
    this.#watch = new ClockWatch(clock);
    this.#spec = spec;
    this.library = library;
    this.#onBlock = onBlock;
    this.meter = new LiveMeter(spec().id, spec().format);
    this.#listener = new FrameListener(this.meter);
  }

  get endMs(): number {
    const run = this.#run;
    if (run instanceof ContinuousEncoder) return timeOfSample(run.endSample, this.#spec().format.sampleRate);
    return run?.endMs ?? this.#opening.startMs;
  }

  /** Says that an earlier recorder stored audio up to then. It counts until this one has audio of its own. */
  noteStored(endMs: number): void {
    if (!this.#hasOpened) this.#lastEnd = { endMs: Math.max(endMs, this.#lastEnd?.endMs ?? -Infinity) };
  }

  open(startMs: number, mayRepeat: boolean): void {
    this.close();
    this.#hasOpened = true;
    const stepMs = this.#watch.takeStepMs();
    this.history.begin(startMs, stepMs);
    // After a step back, the last run's time says nothing about this one's audio.
    this.#opening = { startMs, mayRepeat: mayRepeat && stepMs >= 0 };
  }

  write({ samples, sampleRate, frames }: Chunk, stretch: number): void {
    const run = this.#run;
    const fits = run instanceof CopiedRun ? frames && run.accepts(frames) : !frames;
    if (run && !fits) {
      // The new format follows on, and must not cover the end of the old one.
      this.#opening = { startMs: this.endMs, mayRepeat: true };
      this.close();
      if (run instanceof CopiedRun) this.#opening.startMs = this.#lastEnd!.endMs;
    }
    if (frames) return this.#copy(frames, stretch);
    this.#run ??= this.#startEncoding();
    if (this.#varispeed?.fromRate !== sampleRate) {
      if (this.#varispeed) this.#store(this.#varispeed.flush());
      this.#varispeed = new Varispeed(sampleRate, this.#spec().format.sampleRate);
    }
    this.#store(this.#varispeed.process(samples, stretch));
  }

  /** Marks the time of all audio written from now on as doubtful, or with no reason as sound again. It makes no seam. */
  doubt(reason: DoubtReason | undefined): void {
    if (reason === this.#doubt) return;
    this.#takeAll();
    this.#doubt = reason;
  }

  /** Hands on the frames that are ready. */
  flush(): void {
    if (!(this.#run instanceof CopiedRun && this.#run.isWaiting)) this.#takeAll();
  }

  close(): void {
    const run = this.#run;
    if (!run) return;
    try {
      if (run instanceof CopiedRun) {
        run.take().forEach((block, index, all) => this.#emit({ ...block, isLast: index === all.length - 1 }));
        this.#lastEnd = run.end;
        return;
      }
      if (this.#varispeed) this.#store(this.#varispeed.flush());
      const block = run.finish();
      this.#lastEnd = {
        endMs: timeOfFrame(Math.max(block.endFrame, this.#repeatsUntilFrame), block.gridRate),
      };
      this.#emit(this.#withoutRepeats(block));
    } finally {
      this.#run = this.#varispeed = undefined;
    }
  }

  #startEncoding(): ContinuousEncoder {
    const { format } = this.#spec();
    const { startMs, mayRepeat } = this.#opening;
    this.#repeatsUntilFrame = mayRepeat && this.#lastEnd
      ? Math.floor(sampleAt(this.#lastEnd.endMs, format.sampleRate) / GRID_FRAME_SAMPLES)
      : -Infinity;
    return new ContinuousEncoder(format, this.library, sampleAt(startMs, format.sampleRate));
  }

  #copy(frames: Frames, stretch: number): void {
    const { startMs, mayRepeat } = this.#opening;
    this.#run ??= new CopiedRun(frames.header, startMs, this.#lastEnd, mayRepeat);
    (this.#run as CopiedRun).write(frames, stretch);
    this.measured = this.#listener.hear(frames, this.#spec().tuning.quietDb ?? SILENT_DB);
  }

  #store(stereo: Int16Array): void {
    const { format, tuning } = this.#spec();
    const samples = mix(stereo, format.channels, tuning);
    this.meter.add(samples);
    (this.#run as ContinuousEncoder).write(samples);
  }

  #takeAll(): void {
    const run = this.#run;
    if (run instanceof CopiedRun) run.take().forEach((block) => this.#emit(block));
    else if (run) this.#emit(this.#withoutRepeats(run.take()));
  }

  #withoutRepeats(block: EncodedAudio): EncodedAudio {
    const fromFrame = Math.min(block.endFrame, this.#repeatsUntilFrame);
    return fromFrame > block.firstFrame ? splitBlock(block, fromFrame, this.#spec().format)[1] : block;
  }

  #emit(block: EncodedAudio): void {
    if (block.endFrame === block.firstFrame && !block.isLast) return;
    const startMs = timeOfFrame(block.firstFrame, block.gridRate);
    this.history.reach(timeOfFrame(block.endFrame, block.gridRate));
    const doubt = isPlausibleNow(startMs) ? this.#doubt : "clock";
    this.#onBlock({ ...block, doubt, era: this.history.eraAt(startMs) });
  }
}
