import { isDeepStrictEqual } from "node:util";
import { type Loop, repeat } from "../async/loop.ts";
import { oneAtATime } from "../async/one_at_a_time.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { AircheckError } from "../base/errors.ts";
import { say } from "../base/words/phrase.ts";
import { diskNoteFolders } from "../files/known_disks.ts";
import { StationClock } from "../time/clock.ts";
import { MINUTE_MS } from "../time/span.ts";
import { ChannelState } from "./channel_state.ts";
import type { ChannelSpec } from "./spec.ts";
import type { LevelReading, MeterReading, RecorderStatus } from "./status.ts";
import { quietLimitMs, StoredWatch } from "./stored_watch.ts";
import type { Notice } from "./workers/messages.ts";
import { WorkerPool } from "./workers/worker_pool.ts";

type Listener<Reading> = (readings: readonly Reading[]) => void;

const WORKER_URL = new URL("./workers/worker.ts", import.meta.url);
/** How long a thread may be silent, and how long past its source's time-out a channel may store nothing. */
const PATIENCE_MS = 20_000;
const LOOKS_IN_PATIENCE = 10;

function needsRestart(a: ChannelSpec, b: ChannelSpec): boolean {
  return !isDeepStrictEqual({ ...a, tuning: undefined }, { ...b, tuning: undefined });
}

/** Waits for all of them, and then throws the first failure. */
async function allDone(work: readonly Promise<void>[]): Promise<void> {
  await Promise.allSettled(work);
  await Promise.all(work);
}

/** The recorder of every channel that has a source other than a mirror. */
export class Recorder implements AsyncDisposable {
  readonly #clock: StationClock;
  readonly #alarms: AlarmSink;
  readonly #pool: WorkerPool;
  readonly #levelListeners = new Set<Listener<LevelReading>>();
  readonly #meterListeners = new Set<Listener<MeterReading>>();
  #channels = new Map<string, ChannelState>();
  readonly #queue = oneAtATime();
  readonly #watches = new WeakMap<ChannelState, StoredWatch>();
  readonly #watching: Loop;
  #abandonedFolders: readonly string[] = [];
  #isDisposed = false;

  constructor(
    clock: StationClock,
    alarms: AlarmSink,
    workerUrl: URL = WORKER_URL,
    patienceMs: number = PATIENCE_MS,
  ) {
    this.#clock = clock;
    this.#alarms = alarms;
    this.#pool = new WorkerPool({
      clock,
      workerUrl,
      patienceMs,
      conditions: () => ({
        clockOffsetMs: clock.offsetMs,
        wantsSpectrum: this.#meterListeners.size > 0,
        diskNoteFolders: diskNoteFolders(),
        abandonedFolders: this.#abandonedFolders,
      }),
      onNotice: (notice) => this.#hear(notice),
      onCrash: (ids, reason, folders) => {
        this.#abandonedFolders = [...new Set([...this.#abandonedFolders, ...folders])];
        for (const id of ids) this.#channels.get(id)?.crash(reason);
      },
    });
    // The threads run on real time, whatever clock the station has.
    const pace = {
      clock: new StationClock(),
      everyMs: patienceMs / LOOKS_IN_PATIENCE,
      deadlineMs: MINUTE_MS,
    };
    this.#watching = repeat({ what: "watch the recordings", ...pace }, async () => {
      await Promise.all(
        this.#channels.values().map((channel) => this.#watch(channel, pace.everyMs, patienceMs)),
      );
    });
  }

  /** In the order of the settings file. */
  status(): RecorderStatus[] {
    return [...this.#channels.values()].map((channel) => channel.status);
  }

  /** Records these channels from now on. Only those whose source, format or folders changed have a break. */
  apply(specs: readonly ChannelSpec[]): Promise<void> {
    return this.#inTurn(async () => {
      const ending = [...this.#channels.values()].filter(({ spec }) => {
        const next = specs.find(({ id }) => id === spec.id);
        return !next || needsRestart(spec, next);
      });
      // All stop before any starts, since one may be taking over another's folder or card.
      await allDone(ending.map(({ spec }) => this.#pool.stop(spec.id)));
      const before = this.#channels;
      for (const channel of ending) channel.release(specs.find(({ id }) => id === channel.spec.id));
      this.#channels = new Map(
        specs.map((
          spec,
        ) => [spec.id, before.get(spec.id) ?? new ChannelState(spec, this.#clock, this.#alarms)]),
      );
      await allDone(specs.map(async (spec) => {
        const channel = this.#channels.get(spec.id)!;
        channel.spec = spec;
        if (channel.isStopped) return;
        if (before.has(spec.id) && !ending.includes(channel)) this.#pool.retune(spec);
        else await this.#start(channel);
      }));
    });
  }

  /** Starts a stopped channel, or all of them. */
  start(id?: string): Promise<void> {
    return this.#inTurn(() =>
      allDone(
        this.#select(id).filter((channel) => channel.isStopped).map((channel) => {
          this.#alarms.note(
            "recording-started",
            channel.spec.id,
            `Recording of ${channel.spec.id} was started`,
            say("recording-started", {}),
          );
          return this.#start(channel);
        }),
      )
    );
  }

  /** Stops a channel, or all of them, until `start` or the next start of the process. */
  stop(id?: string): Promise<void> {
    return this.#inTurn(() =>
      allDone(
        this.#select(id).filter((channel) => !channel.isStopped).map(async (channel) => {
          await this.#pool.stop(channel.spec.id);
          channel.markStopped();
          this.#alarms.note(
            "recording-stopped",
            channel.spec.id,
            `Recording of ${channel.spec.id} was stopped`,
            say("recording-stopped", {}),
          );
        }),
      )
    );
  }

  /** Tells the levels of the channels that had audio, at least twice a second. */
  onLevels(listener: Listener<LevelReading>): Disposable {
    return this.#listen(this.#levelListeners, listener);
  }

  /** The same with pictures, ten times a second. They are worked out only while someone listens. */
  onMeters(listener: Listener<MeterReading>): Disposable {
    return this.#listen(this.#meterListeners, listener);
  }

  /** Finishes every file. Alarms that stand are left for the next start. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.#inTurn(() => {
      this.#isDisposed = true;
      const stopping = [...this.#channels.keys()].map((id) => this.#pool.stop(id));
      return allDone([...stopping, Promise.resolve(this.#watching[Symbol.asyncDispose]())]);
    });
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    return this.#queue(() => this.#isDisposed ? undefined : work());
  }

  #start(channel: ChannelState): Promise<void> {
    channel.markStarting();
    this.#watches.delete(channel);
    return this.#pool.start(channel.spec);
  }

  async #watch(channel: ChannelState, passedMs: number, patienceMs: number): Promise<void> {
    const { spec } = channel;
    const isCurrent = (): boolean => !channel.isStopped && this.#channels.get(spec.id) === channel;
    if (!isCurrent()) return;
    const limitMs = quietLimitMs(spec, patienceMs);
    const watch = this.#watches.getOrInsertComputed(channel, () => new StoredWatch(spec.folders));
    const verdict = await watch.look(passedMs, limitMs, channel.status.bufferedMs > 0);
    if (!isCurrent() || verdict === "quiet") return;
    if (verdict === "storing") return channel.markStoring();
    channel.markStalled(limitMs);
    // It never rejects, and the other channels are watched meanwhile.
    if (verdict === "restart" && !this.#isDisposed) this.#pool.restart(spec.id);
  }

  #select(id: string | undefined): ChannelState[] {
    if (id === undefined) return [...this.#channels.values()];
    const channel = this.#channels.get(id);
    if (!channel) throw new AircheckError("conflict", `${id} has no source that is recorded here`);
    return [channel];
  }

  #listen<T>(listeners: Set<T>, listener: T): Disposable {
    listeners.add(listener);
    this.#pool.refresh();
    return { [Symbol.dispose]: () => void listeners.delete(listener) };
  }

  #hear(notice: Notice): void {
    if (notice.kind === "stopped") this.#channels.get(notice.id)?.retire(notice.report);
    else if (notice.kind === "report") {
      for (const report of notice.reports) this.#channels.get(report.id)?.update(report);
    } else if (notice.kind === "levels") {
      for (const listener of this.#levelListeners) listener(notice.readings);
      const meters = notice.readings.filter((reading): reading is MeterReading => "spectrum" in reading);
      if (meters.length > 0) this.#meterListeners.forEach((listener) => listener(meters));
    }
  }
}
