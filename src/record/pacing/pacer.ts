import type { Clock } from "../../time/clock.ts";
import { formatDuration } from "../../time/format.ts";
import { EPSILON_MS } from "../../time/span.ts";
import { type Chunk, chunkMs } from "../sources/source.ts";
import { ClockWatch } from "./clock_watch.ts";
import { DriftServo } from "./drift_servo.ts";
import { Hold } from "./hold.ts";
import type { Timing } from "./timing.ts";

/** Where paced audio goes: a run of unbroken audio at a time. */
export interface PacedSink {
  /** The instant up to which the run is filled. */
  readonly endMs: number;
  /** Ends any run and starts another. With `mayRepeat`, what falls before the last one's end was in it already. */
  open(startMs: number, mayRepeat: boolean): void;
  write(chunk: Chunk, stretch: number): void;
  close(): void;
}

/** To move a run back hides what it overlaps, so audio that is early by less is slowly brought into place. */
const MAX_EARLY_MS = 5000;

function inWords(ms: number): string {
  return formatDuration(Math.round(Math.abs(ms)));
}

/** Gives the audio of one connection its time. It never drops a sample: where time jumps, a new run starts. */
export class Pacer {
  readonly #timing: Timing;
  readonly #sink: PacedSink;
  readonly #clock: Clock;
  readonly #watch: ClockWatch;
  readonly #warn: (message: string) => void;
  #receivedMs = 0;
  #hold: Hold | undefined;
  #servo: DriftServo | undefined;
  #firstArrivalMs: number | undefined;
  /** `made`: the source follows the clock itself. `unpaced`: it gives audio as fast as it is read. */
  #pace: "live" | "made" | "unpaced" = "live";

  constructor(timing: Timing, sink: PacedSink, clock: Clock, warn: (message: string) => void) {
    this.#timing = timing;
    this.#sink = sink;
    this.#clock = clock;
    this.#watch = new ClockWatch(clock);
    this.#warn = warn;
  }

  /** Whether the first audio has been given its time. */
  get hasStarted(): boolean {
    return this.#pace === "made" || !!this.#servo;
  }

  /** Whether audio is being stored as it comes. */
  get isSteady(): boolean {
    return this.hasStarted && !this.#hold;
  }

  get driftPpm(): number | undefined {
    return this.#servo?.driftPpm;
  }

  /** Whether the source must be kept waiting, since it has given audio for a time that is yet to come. */
  get isAhead(): boolean {
    if (this.#pace !== "unpaced") return false;
    return this.#servo!.floorMs + this.#receivedMs > this.#clock.monotonicMs();
  }

  /** Takes a chunk, the moment it arrives. */
  push(chunk: Chunk): void {
    if (chunk.startMs !== undefined) return this.#pushMade(chunk, chunk.startMs);
    const nowMs = this.#clock.monotonicMs();
    this.#followClock();
    this.#firstArrivalMs ??= nowMs;
    this.#receivedMs += chunkMs(chunk);
    const originMs = nowMs - this.#receivedMs;
    if (this.#isInPlace(originMs)) {
      this.#release();
      this.#sink.write(chunk, this.#servo!.stretch);
      if (this.#pace === "live") this.#steer(originMs, nowMs);
      return;
    }
    this.#hold ??= new Hold(this.#timing, !this.#servo);
    this.#hold.add(chunk, originMs);
    const leadMs = (this.#servo?.floorMs ?? this.#firstArrivalMs) - originMs;
    if (leadMs > this.#timing.burstMs + this.#timing.jitterMs) {
      this.#warn("The source gives audio faster than real time, so it is read at the pace of the clock");
      this.#pace = "unpaced";
      if (this.#servo) this.#servo.stretch = 1;
      else this.#place(this.#firstArrivalMs);
      this.#release();
    }
  }

  /** Call it at each of the thread's ticks. */
  tick(): void {
    if (this.#hold?.tick()) this.#place(this.#hold.originMs);
  }

  /** Places what is still held, and ends the run. */
  end(): void {
    // What trickles out of a dying stream is late, yet follows on.
    if (this.#hold && !(this.#servo && this.#timing.isStream)) this.#place(this.#hold.originMs);
    this.#release();
    this.#sink.close();
  }

  #pushMade(chunk: Chunk, startMs: number): void {
    if (this.#pace !== "made") this.#sink.open(startMs, false);
    else if (Math.abs(startMs - this.#sink.endMs) > EPSILON_MS) this.#step(startMs - this.#sink.endMs);
    this.#pace = "made";
    this.#sink.write(chunk, 1);
  }

  #isInPlace(originMs: number): boolean {
    if (!this.#servo) return false;
    const lateMs = originMs - this.#servo.floorMs;
    const { jitterMs } = this.#timing;
    return lateMs <= jitterMs && (this.#pace === "unpaced" || -lateMs <= MAX_EARLY_MS + jitterMs);
  }

  #steer(originMs: number, nowMs: number): void {
    const servo = this.#servo!;
    const floorBeforeMs = servo.floorMs;
    if (!servo.observe(originMs, nowMs)) return;
    const errorMs = servo.floorMs + this.#receivedMs + this.#watch.skewMs - this.#sink.endMs;
    // A hole too small to tell from jitter shows in the end as a delay that never goes away.
    const isHole = Math.min(errorMs, servo.floorMs - floorBeforeMs) > this.#timing.jitterMs / 3;
    if (isHole) this.#place(servo.floorMs);
    else servo.steer(errorMs);
  }

  /** Starts a run, with whatever is held, for a source of that origin. */
  #place(originMs: number): void {
    this.#followClock();
    const startMs = originMs + this.#receivedMs - (this.#hold?.heldMs ?? 0) + this.#watch.skewMs;
    if (this.#servo) {
      const jumpMs = startMs - this.#sink.endMs;
      this.#warn(
        jumpMs > 0
          ? `The source left out ${inWords(jumpMs)} of audio, which is now a gap`
          : `The source ran ${inWords(jumpMs)} ahead of the clock. Is its sample rate right?`,
      );
    }
    this.#sink.open(startMs, !this.#servo && this.#timing.isStream);
    this.#servo = new DriftServo(originMs, this.#clock.monotonicMs());
    this.#release();
  }

  #release(): void {
    if (!this.#hold) return;
    for (const chunk of this.#hold.chunks) this.#sink.write(chunk, this.#servo!.stretch);
    this.#hold = undefined;
  }

  #followClock(): void {
    const stepMs = this.#watch.takeStepMs();
    if (stepMs !== 0 && this.hasStarted) this.#step(stepMs);
  }

  #step(stepMs: number): void {
    const direction = stepMs > 0 ? "forward" : "back";
    this.#warn(`The clock stepped ${direction} by ${inWords(stepMs)}: recording goes on in a new file`);
    this.#sink.open(this.#sink.endMs + stepMs, false);
  }
}
