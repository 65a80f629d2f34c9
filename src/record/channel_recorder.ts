import { BackOff } from "../async/back_off.ts";
import { type EncoderLibrary, loadEncoder } from "../audio/codecs/encoder.ts";
import { messageOf } from "../base/errors.ts";
import { redact } from "../base/log.ts";
import type { Clock } from "../time/clock.ts";
import { formatDuration } from "../time/format.ts";
import type { ReadingPace } from "./copy/gather.ts";
import { Pacer } from "./pacing/pacer.ts";
import { openSource } from "./sources/open_source.ts";
import { chunkMs } from "./sources/source.ts";
import { type ChannelSpec, RESTART_PAUSES } from "./spec.ts";
import type { ChannelReport } from "./status.ts";
import { StreamTitles } from "./stream_titles.ts";
import type { Ticker } from "./ticker.ts";
import { Track } from "./track.ts";
import { findRecordedAhead } from "./writing/recorded_ahead.ts";
import { Writer } from "./writing/writer.ts";

/** What the channels of one thread share. */
export interface RecorderHost {
  readonly clock: Clock;
  readonly ticker: Ticker;
  warn(id: string, message: string): void;
  /** Told when a source is lost or found, which may not last until the next report. */
  onChange(): void;
}

/** Frames go to the disk about three times a second. */
const TICKS_PER_WRITE = 3;
/** A tick counts for no more than this, so that a pause of this process is not blamed on the source. */
const LONGEST_TICK_MS = 250;

interface Connection {
  readonly aborter: AbortController;
  pacer?: Pacer;
  silentMs: number;
  /** Silence that is usual for this kind of source, and so comes on top of the time-out. */
  usualSilenceMs: number;
}

/** Records one channel, and opens its source again for ever when it is lost. */
export class ChannelRecorder {
  readonly track: Track;
  readonly #host: RecorderHost;
  readonly #writer: Writer;
  readonly #stopping = new AbortController();
  #spec: ChannelSpec;
  #connection: Connection | undefined;
  #running: Promise<unknown> | undefined;
  #isClosed = false;
  /** For a channel that copies: whether its stream allows that now. */
  #isCopying = true;
  #reconnects = 0;
  #sourceFailure: string | undefined;
  #streamTitle: string | undefined;
  readonly #titles = new StreamTitles();

  /** `library` is undefined for WAV, and for a channel that copies. */
  constructor(spec: ChannelSpec, library: EncoderLibrary | undefined, host: RecorderHost) {
    this.#spec = spec;
    this.#host = host;
    this.#writer = new Writer(spec, host.clock, this.#warn);
    this.track = new Track(() => this.#spec, library, host.clock, (block) => this.#writer.add(block));
  }

  get report(): ChannelReport {
    const pacer = this.#connection?.pacer;
    return {
      ...this.#writer.status,
      id: this.#spec.id,
      reconnects: this.#reconnects,
      hasAudio: !!pacer?.hasStarted,
      sourceFailure: this.#sourceFailure,
      writeFailure: this.#writer.failure,
      driftPpm: pacer?.driftPpm,
      streamTitle: this.#streamTitle,
      titles: this.#titles.recent,
    };
  }

  /** Locks the folders. One that another recorder holds is a `conflict` error, and is tried again by `start`. */
  async claim(): Promise<void> {
    const ahead = await findRecordedAhead(this.#spec, this.#host.clock.nowMs());
    if (ahead) this.track.history.resume(ahead);
    await this.#writer.claim();
  }

  start(): void {
    this.#running = Promise.all([this.#keepTicking(), this.#keepRecording()]);
  }

  /** Takes a spec that differs only in its tuning. */
  retune(spec: ChannelSpec): void {
    this.#spec = spec;
    this.#writer.retune(spec);
  }

  /** Stores all that has arrived, and finishes the file. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#connection?.aborter.abort();
    await (this.#running ?? this.#writer.close());
  }

  readonly #warn = (message: string): void => this.#host.warn(this.#spec.id, message);

  async #keepRecording(): Promise<void> {
    const { clock } = this.#host;
    const { signal } = this.#stopping;
    const backOff = new BackOff(clock, RESTART_PAUSES);
    while (!signal.aborted) {
      const startMs = clock.monotonicMs();
      const failure = await this.#record().then(() => "it ended", messageOf);
      if (signal.aborted) break;
      this.#sourceFailure = redact(failure);
      this.#streamTitle = undefined;
      this.#host.onChange();
      await clock.sleep(backOff.recordEnd(clock.monotonicMs() - startMs), signal);
      if (!signal.aborted) this.#reconnects++;
    }
    await this.#writer.close();
    this.#isClosed = true;
  }

  /** Records from one connection, until it is lost. */
  async #record(): Promise<void> {
    const { clock, ticker } = this.#host;
    const aborter = new AbortController();
    const { signal } = aborter;
    const connection: Connection = this.#connection = { aborter, silentMs: 0, usualSilenceMs: 0 };
    try {
      const { timing, chunks } = await openSource(this.#spec, {
        signal,
        sampleRate: this.#spec.format.sampleRate,
        clock,
        nap: () => ticker.next(),
        isTimed: () => !!connection.pacer?.isSteady,
        copying: this.#spec.format.isCopy ? this.#paceOf(connection) : undefined,
        onTitle: (title) => this.#titles.hear(this.#streamTitle = title),
        warn: this.#warn,
      });
      connection.usualSilenceMs = timing.usualSilenceMs;
      const pacer = connection.pacer = new Pacer(timing, this.track, clock, this.#warn);
      for await (const chunk of chunks) {
        if (this.#spec.format.isCopy && !!chunk.frames !== this.#isCopying) await this.#switchCopying();
        pacer.push(chunk);
        this.#titles.advance(chunkMs(chunk), pacer.isSteady ? this.track.endMs : undefined);
        do {
          connection.silentMs = 0;
          if (pacer.isAhead) await ticker.next();
        } while (pacer.isAhead && !signal.aborted);
        signal.throwIfAborted();
      }
      signal.throwIfAborted();
    } catch (error) {
      throw signal.aborted ? signal.reason : error;
    } finally {
      this.#connection = undefined;
      aborter.abort();
      connection.pacer?.end();
      this.#titles.close();
    }
  }

  #paceOf(connection: Connection): ReadingPace {
    const { ticker } = this.#host;
    // A meter that is watched must move smoothly.
    const mayRest = (): boolean => this.#isCopying && !this.track.meter.isWatched;
    return {
      rest: () => connection.pacer?.isPrompt && mayRest() ? ticker.nextSlow() : undefined,
      settle: () => connection.pacer?.isSteady ? ticker.settle() : undefined,
    };
  }

  async #switchCopying(): Promise<void> {
    this.#isCopying = !this.#isCopying;
    if (this.#isCopying) return this.#warn("The stream is MP3 or MP2 again, and is copied");
    const { encoder, bitrate } = this.#spec.format;
    this.#warn(`The stream is not plain MP3 or MP2 now, so it is encoded as MP3 at ${bitrate} kbit/s`);
    this.track.library ??= await loadEncoder(
      encoder === "libmp3lame" || encoder === "pcm" ? "auto" : encoder,
    );
  }

  async #keepTicking(): Promise<void> {
    const { clock, ticker } = this.#host;
    for (let count = 0; !this.#isClosed; count++) {
      const beforeMs = clock.monotonicMs();
      await ticker.next();
      this.#writer.tick();
      const connection = this.#connection;
      if (!connection) continue;
      try {
        this.#watch(connection, Math.min(LONGEST_TICK_MS, clock.monotonicMs() - beforeMs));
        if (count % TICKS_PER_WRITE === 0) this.track.flush();
      } catch (error) {
        connection.aborter.abort(error);
      }
    }
  }

  #watch(connection: Connection, passedMs: number): void {
    const timeoutMs = this.#spec.tuning.sourceTimeoutMs + connection.usualSilenceMs;
    connection.silentMs += passedMs;
    if (connection.silentMs > timeoutMs) throw new Error(`it sent no audio for ${formatDuration(timeoutMs)}`);
    connection.pacer?.tick();
    if (connection.pacer?.hasStarted && this.#sourceFailure) {
      this.#sourceFailure = undefined;
      this.#host.onChange();
    }
  }
}
