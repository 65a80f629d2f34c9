import type { Clock } from "../../time/clock.ts";
import { EPSILON_MS } from "../../time/span.ts";
import { type Chunk, chunkMs } from "../sources/source.ts";
import { ClockWatch } from "./clock_watch.ts";
import { DriftServo } from "./drift_servo.ts";
import { Hold } from "./hold.ts";
import { Lumps } from "./lumps.ts";
import { inWords, type PacedSink, Placer } from "./placer.ts";
import type { Timing } from "./timing.ts";
import { type Pace, TICK_MS, Trend } from "./trend.ts";

/** Held audio is not yet safe on the disk, so after this long it is stored by the best guess, as doubtful. */
const MAX_HOLD_MS = 8000;
/** A source that slips is congested, and may catch up. After this long it is slow, or is losing audio. */
const MAX_SLIP_MS = 30_000;
/** A stream's opening burst that no live audio follows within this time may be of any age. */
const LONE_BURST_MS = 3000;
/** Resampling is left to work off an error up to this, such as a small change of the clock. */
const MAX_DRIFT_ERROR_MS = 600;
/** Audio is never early, but the estimate that it is measured against may be this late. */
const MIN_EARLY_MS = 250;
const PROMPT_MS = 150;

/**
 * Decides when the audio of one connection was made, from when it arrives. It goes by durations and never looks at
 * samples. Audio that is on time goes straight through; the rest is held until the source's behaviour explains it.
 */
export class Pacer {
  readonly #timing: Timing;
  readonly #sink: PacedSink;
  readonly #placer: Placer;
  readonly #clock: Clock;
  readonly #watch: ClockWatch;
  readonly #warn: (message: string) => void;
  readonly #earlyMs: number;
  readonly #lumps = new Lumps();
  #trend: Trend;
  #receivedMs = 0;
  #hold: Hold | undefined;
  #servo: DriftServo | undefined;
  #firstArrivalMs: number | undefined;
  #tickedAtMs: number;
  #wokeAtMs = -Infinity;
  #lastOriginMs = Infinity;
  /**
   * `made`: the source follows the clock itself. `unpaced`: it gives audio as fast as it is read. `adrift`: it has
   * not kept time, so all its audio is held until it does.
   */
  #mode: "live" | "made" | "unpaced" | "adrift" = "live";

  constructor(timing: Timing, sink: PacedSink, clock: Clock, warn: (message: string) => void) {
    this.#timing = timing;
    this.#sink = sink;
    this.#placer = new Placer(sink, clock, warn);
    this.#clock = clock;
    this.#watch = new ClockWatch(clock);
    this.#warn = warn;
    this.#earlyMs = Math.max(MIN_EARLY_MS, timing.jitterMs / 3);
    this.#trend = new Trend(timing);
    this.#tickedAtMs = clock.monotonicMs();
  }

  /** Whether the first audio has been given its time. */
  get hasStarted(): boolean {
    return this.#mode === "made" || !!this.#servo;
  }

  /** Whether audio is being stored as it comes. */
  get isSteady(): boolean {
    return this.hasStarted && !this.#hold;
  }

  /** Whether the newest audio came so nearly on time that the source may be left unread for a moment. */
  get isPrompt(): boolean {
    return this.isSteady && this.#mode === "live" && this.#lastOriginMs - this.#servo!.floorMs < PROMPT_MS;
  }

  get driftPpm(): number | undefined {
    return this.#servo?.driftPpm;
  }

  /** Whether the source must be kept waiting, since it has given audio for a time that is yet to come. */
  get isAhead(): boolean {
    if (this.#mode !== "unpaced") return false;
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
    this.#lastOriginMs = originMs;
    this.#trend.add(originMs);
    this.#lumps.add();
    if (!this.#hold && this.#isInPlace(originMs)) {
      this.#placer.write(chunk, this.#servo!.stretch, this.#isLagging);
      return this.#steer(originMs);
    }
    const followsPause = nowMs - this.#tickedAtMs > this.#pauseMs || nowMs - this.#wokeAtMs < 2 * TICK_MS;
    const hold = this.#hold ??= new Hold(this.#timing);
    hold.followsPause ||= followsPause;
    hold.add(chunk, originMs);
    const leadMs = (this.#servo?.floorMs ?? this.#firstArrivalMs) - originMs;
    if (leadMs <= this.#timing.burstMs + this.#timing.jitterMs) return;
    if (this.#servo) this.#placeEarly(hold);
    else this.#openFlood(hold);
  }

  /** Call it at each of the thread's ticks. */
  tick(): void {
    const nowMs = this.#clock.monotonicMs();
    if (nowMs - this.#tickedAtMs > this.#pauseMs) this.#wokeAtMs = nowMs;
    this.#tickedAtMs = nowMs;
    this.#trend.tick();
    this.#lumps.tick();
    const hold = this.#hold;
    if (!hold) return;
    hold.tick();
    const pace = hold.trend.tick();
    if (hold.count === 0) return;
    if (!this.#servo) this.#judgeOpening(hold);
    else if (this.#isEarly(hold.originMs)) {
      if (hold.hasStoppedGaining || pace) this.#placeEarly(hold);
    } else if (this.#isInPlace(hold.originMs)) {
      // One that is still gaining may overshoot, and then it was not catching up.
      if (hold.hasStoppedGaining || this.#mode === "unpaced") this.#placeCaughtUp(hold);
      else if (hold.ageMs >= MAX_HOLD_MS) this.#release(hold, hold.count, true);
    } else if (pace) this.#judgeLate(hold, pace);
  }

  /** Places what is still held, and ends the run. */
  end(): void {
    const hold = this.#hold;
    if (hold?.count) {
      if (!this.#servo) this.#open(hold, this.#isLoneBurst(hold));
      else if (this.#isEarly(hold.originMs)) this.#placeEarly(hold);
      else if (this.#isInPlace(hold.originMs)) this.#placeCaughtUp(hold);
      else if (hold.keptPaceMs >= this.#timing.windowMs) this.#placeAfterHole(hold, false);
    }
    // What trickles out of a dying source is late, yet most likely follows on.
    if (this.#hold) this.#release(this.#hold, this.#hold.count, true);
    this.#sink.close();
    this.#sink.doubt(undefined);
  }

  /** A longer wait between ticks means that this process was not running. */
  get #pauseMs(): number {
    return TICK_MS + this.#timing.jitterMs;
  }

  /** A delay up to this says nothing of lost audio. */
  get #slackMs(): number {
    return Math.max(this.#timing.jitterMs / 3, Math.min(this.#timing.jitterMs, this.#lumps.usualMs));
  }

  /** All recent audio was a little late: congestion, or a hole too small to tell from it yet. */
  get #isLagging(): boolean {
    return (this.#trend.recentMs ?? -Infinity) - this.#servo!.floorMs > this.#slackMs;
  }

  #isEarly(originMs: number): boolean {
    return this.#mode !== "unpaced" && this.#servo!.floorMs - originMs > this.#earlyMs;
  }

  #isInPlace(originMs: number): boolean {
    if (!this.#servo || this.#mode === "adrift") return false;
    return originMs - this.#servo.floorMs <= this.#timing.jitterMs && !this.#isEarly(originMs);
  }

  #isLoneBurst(hold: Hold): boolean {
    return this.#timing.isStream && this.#timing.usualSilenceMs === 0 && hold.keptPaceMs < 2 * TICK_MS;
  }

  #judgeOpening(hold: Hold): void {
    if (hold.hasStoppedGaining) {
      // A program's first write is often late, so one that writes seldom is timed by its second too.
      if (!this.#timing.isStream && hold.keptPaceMs < 2 * TICK_MS && hold.ageMs < LONE_BURST_MS) return;
      const isLone = this.#isLoneBurst(hold);
      if (!isLone || hold.sinceGainMs >= LONE_BURST_MS) this.#open(hold, isLone);
    } else if (hold.ageMs >= MAX_HOLD_MS) {
      if (hold.heldMs > 2.5 * hold.ageMs) return this.#openFlood(hold);
      this.#mode = "adrift";
      this.#placer.allowSurplus();
      this.#open(hold, true);
    }
  }

  #open(hold: Hold, isDoubtful: boolean): void {
    this.#sink.open(this.#startOfHeld(hold.originMs), true);
    this.#anchor(hold.originMs);
    this.#release(hold, isDoubtful ? hold.count : hold.countFitting(), isDoubtful);
    this.#hold = hold.rest();
  }

  /** The source has been faster than real time since it was opened, so none of its audio is of the past. */
  #openFlood(hold: Hold): void {
    this.#sink.open(this.#startOfHeld(this.#firstArrivalMs!), true);
    this.#anchor(this.#firstArrivalMs!);
    if (!this.#timing.canWait) return this.#placeEarly(hold);
    this.#warn("The source gives audio faster than real time, so it is read at the pace of the clock");
    this.#mode = "unpaced";
    this.#release(hold, hold.count, false);
    this.#hold = undefined;
  }

  #placeEarly(hold: Hold): void {
    if (this.#moveTo(hold.originMs)) this.#mode = "adrift";
    this.#release(hold, hold.countFitting(), true);
    this.#hold = hold.rest();
  }

  #placeCaughtUp(hold: Hold): void {
    const { originMs } = hold;
    const isShort = originMs - this.#servo!.floorMs > this.#slackMs;
    this.#release(hold, hold.countFitting(), isShort);
    this.#hold = hold.rest();
    if (!this.#hold) this.#steer(originMs);
  }

  #judgeLate(hold: Hold, pace: Pace): void {
    if (pace === "steady") return this.#placeAfterHole(hold, true);
    if (hold.ageMs < Math.max(MAX_HOLD_MS, 3 * this.#timing.windowMs)) return;
    if (pace === "gaining" || hold.sinceGainMs < MAX_SLIP_MS) this.#release(hold, hold.count, true);
    else this.#placeAfterHole(hold, false);
  }

  /** Places all that is held by its own arrival, after one hole or several. */
  #placeAfterHole(hold: Hold, isSteady: boolean): void {
    const { isStream, jitterMs, windowMs } = this.#timing;
    // Pipes and sockets keep their oldest audio when they fill. A server's burst is its newest.
    const backlogIsOld = hold.followsPause || !isStream;
    while (hold.count > 0) {
      const { originMs } = hold;
      const count = hold.countFitting();
      const isLast = count === hold.count;
      if (!isLast && hold.msOfFirst(count) < windowMs) {
        // It kept no pace of its own: the source was slipping, and this follows on.
        this.#release(hold, count, true);
        continue;
      }
      const piled = hold.countBacklog();
      const backlog = hold.followsPause || hold.msOfFirst(piled) > jitterMs ? piled : 0;
      if (backlogIsOld) this.#release(hold, backlog, true);
      this.#moveTo(originMs);
      if (!backlogIsOld) this.#release(hold, backlog, true);
      this.#release(hold, count - backlog, !isSteady || !isLast);
    }
    this.#hold = undefined;
    if (this.#mode !== "unpaced") this.#mode = isSteady ? "live" : "adrift";
    if (isSteady) this.#placer.settle();
  }

  #steer(originMs: number): void {
    if (this.#mode !== "live") return;
    const servo = this.#servo!;
    const floorBeforeMs = servo.floorMs;
    const isWindowOver = servo.observe(originMs, this.#clock.monotonicMs());
    const errorMs = servo.floorMs + this.#receivedMs + this.#watch.skewMs - this.#placer.nextMs;
    if (this.#placer.isHurrying) this.#placer.isHurrying = errorMs < 0;
    if (!isWindowOver || this.#placer.isHurrying) return;
    // A hole too small to tell from jitter shows in the end as a delay that never goes away.
    const isHole = Math.min(errorMs, servo.floorMs - floorBeforeMs) > this.#slackMs;
    if (isHole || Math.abs(errorMs) > Math.max(MAX_DRIFT_ERROR_MS, this.#earlyMs)) {
      this.#moveTo(servo.floorMs);
    } else servo.steer(errorMs);
  }

  /** The instant at which the held audio starts, for a source of that origin. */
  #startOfHeld(originMs: number): number {
    this.#followClock();
    return originMs + this.#receivedMs - (this.#hold?.heldMs ?? 0) + this.#watch.skewMs;
  }

  /** Goes on by a new origin. True if audio must be left out for that. */
  #moveTo(originMs: number): boolean {
    this.#anchor(originMs);
    return this.#placer.moveTo(this.#startOfHeld(originMs));
  }

  #anchor(originMs: number): void {
    this.#servo = new DriftServo(originMs, this.#clock.monotonicMs());
    this.#trend = new Trend(this.#timing);
  }

  /** Stores the oldest held chunks. */
  #release(hold: Hold, count: number, isDoubtful: boolean): void {
    for (const chunk of hold.take(count)) this.#placer.write(chunk, this.#servo!.stretch, isDoubtful);
  }

  #pushMade(chunk: Chunk, startMs: number): void {
    if (this.#mode !== "made") this.#sink.open(startMs, false);
    else if (Math.abs(startMs - this.#sink.endMs) > EPSILON_MS) this.#step(startMs - this.#sink.endMs);
    this.#mode = "made";
    this.#sink.write(chunk, 1);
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
