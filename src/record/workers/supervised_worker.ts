import { BackOff } from "../../async/back_off.ts";
import { Thread } from "../../async/worker.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import type { Clock } from "../../time/clock.ts";
import { type ChannelSpec, RESTART_PAUSES } from "../spec.ts";
import type { Conditions, Notice, RecorderCalls } from "./messages.ts";

/** Who a worker works for. */
export interface WorkerOwner {
  readonly clock: Clock;
  /** The worker's module. */
  readonly workerUrl: URL;
  conditions(): Conditions;
  onNotice(notice: Notice): void;
  /** The worker has died or hung, and will be started again with these channels. */
  onCrash(ids: readonly string[], reason: string): void;
}

const SILENCE_MS = 20_000;

/** A recording worker that is started again, for ever, when it crashes or hangs. */
export class SupervisedWorker implements Disposable {
  /** The channels that it has been given. */
  readonly specs = new Map<string, ChannelSpec>();
  readonly #owner: WorkerOwner;
  readonly #backOff: BackOff;
  #thread!: Thread<RecorderCalls, Notice>;
  #told: Conditions | undefined;
  #startedAtMs = 0;
  #restart: ReturnType<typeof setTimeout> | undefined;

  constructor(owner: WorkerOwner) {
    this.#owner = owner;
    this.#backOff = new BackOff(owner.clock, RESTART_PAUSES);
    this.#spawn();
  }

  /** Starts a channel. If another recorder holds a folder it rejects, and the channel keeps trying. */
  async start(spec: ChannelSpec): Promise<void> {
    this.specs.set(spec.id, spec);
    const conflict = await this.#ask((thread) => thread.call("start", spec));
    if (conflict) throw new AircheckError("conflict", conflict);
  }

  retune(spec: ChannelSpec): void {
    this.specs.set(spec.id, spec);
    this.#ask((thread) => thread.call("retune", spec));
  }

  /** Resolves once the channel's file is finished. */
  async stop(id: string): Promise<void> {
    this.specs.delete(id);
    await this.#ask((thread) => thread.call("stop", id));
  }

  /** Passes on the owner's conditions, if they have changed. */
  refresh(): void {
    const conditions = this.#owner.conditions();
    const { clockOffsetMs, wantsSpectrum } = conditions;
    if (clockOffsetMs === this.#told?.clockOffsetMs && wantsSpectrum === this.#told.wantsSpectrum) return;
    this.#told = conditions;
    this.#ask((thread) => thread.call("setConditions", conditions));
  }

  [Symbol.dispose](): void {
    clearTimeout(this.#restart);
    this.#thread[Symbol.dispose]();
  }

  /** It never rejects: a call that fails leaves the worker in an unknown state, so it is started again. */
  #ask<T>(call: (thread: Thread<RecorderCalls, Notice>) => Promise<T>): Promise<T | void> {
    const thread = this.#thread;
    return call(thread).catch((error) => thread.hasEnded ? undefined : this.#crash(messageOf(error)));
  }

  #spawn(): void {
    this.#thread = new Thread(this.#owner.workerUrl, {
      name: "recorder",
      silenceMs: SILENCE_MS,
      onNotice: (notice) => {
        this.refresh();
        this.#owner.onNotice(notice);
      },
      onCrash: (reason) => this.#crash(reason),
    });
    this.#startedAtMs = this.#owner.clock.monotonicMs();
    this.#told = undefined;
    this.refresh();
    for (const spec of this.specs.values()) this.#ask((thread) => thread.call("start", spec));
  }

  #crash(reason: string): void {
    this.#thread[Symbol.dispose]();
    const pauseMs = this.#backOff.recordEnd(this.#owner.clock.monotonicMs() - this.#startedAtMs);
    this.#restart = setTimeout(() => this.#spawn(), pauseMs);
    this.#owner.onCrash([...this.specs.keys()], reason);
  }
}
