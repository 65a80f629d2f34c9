import { isDeepStrictEqual } from "node:util";
import { BackOff } from "../../async/back_off.ts";
import { Thread } from "../../async/worker.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import type { Clock } from "../../time/clock.ts";
import { killProgram } from "../sources/child_process.ts";
import { type ChannelSpec, RESTART_PAUSES } from "../spec.ts";
import type { Conditions, Notice, RecorderCalls } from "./messages.ts";

/** Who a worker works for. */
export interface WorkerOwner {
  readonly clock: Clock;
  /** The worker's module. */
  readonly workerUrl: URL;
  /** A worker has hung when it has been silent for this long, or has taken as long over a call. */
  readonly patienceMs: number;
  conditions(): Conditions;
  onNotice(notice: Notice): void;
  /** The worker has died or hung, and will be started again with these channels. It held `folders`. */
  onCrash(ids: readonly string[], reason: string, folders: readonly string[]): void;
}

/** The wait for a call is counted in steps, so that a pause of the whole process is no hang. */
const WAIT_STEP_MS = 500;

/** A recording worker that is started again, for ever, when it crashes or hangs. */
export class SupervisedWorker implements Disposable {
  /** The channels that it has been given. */
  readonly specs = new Map<string, ChannelSpec>();
  readonly #owner: WorkerOwner;
  readonly #backOff: BackOff;
  #thread!: Thread<RecorderCalls, Notice>;
  #told: Conditions | undefined;
  #pids: readonly number[] = [];
  /** The folders that the thread has locked, by channel. */
  readonly #locked = new Map<string, readonly string[]>();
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
    const conflict = await this.#start(spec);
    if (conflict) throw new AircheckError("conflict", conflict);
  }

  retune(spec: ChannelSpec): void {
    this.specs.set(spec.id, spec);
    this.#ask((thread) => thread.call("retune", spec));
  }

  /** The worker takes a channel's calls in turn, so a stop that comes meanwhile still has the last word. */
  async restart(id: string): Promise<void> {
    const spec = this.specs.get(id);
    if (spec) await Promise.all([this.#ask((thread) => thread.call("stop", id)), this.#start(spec)]);
  }

  /** Resolves once the channel's file is finished. */
  async stop(id: string): Promise<void> {
    this.specs.delete(id);
    await this.#ask((thread) => thread.call("stop", id));
    this.#locked.delete(id);
  }

  /** Passes on the owner's conditions, if they have changed. */
  refresh(): void {
    const conditions = this.#owner.conditions();
    if (isDeepStrictEqual(conditions, this.#told)) return;
    this.#told = conditions;
    this.#ask((thread) => thread.call("setConditions", conditions));
  }

  [Symbol.dispose](): void {
    clearTimeout(this.#restart);
    this.#thread[Symbol.dispose]();
    // They would keep their ports and cards from the programs that take their place.
    for (const pid of this.#pids) killProgram(pid);
    this.#pids = [];
  }

  async #start(spec: ChannelSpec): Promise<string | void> {
    this.#locked.set(spec.id, spec.folders);
    const conflict = await this.#ask((thread) => thread.call("start", spec));
    if (conflict) this.#locked.delete(spec.id);
    return conflict;
  }

  /** It never rejects: a call that fails or hangs leaves the worker in an unknown state, so it is started again. */
  #ask<T>(call: (thread: Thread<RecorderCalls, Notice>) => Promise<T>): Promise<T | void> {
    const thread = this.#thread;
    const giveUp = (reason: string): void => thread.hasEnded ? undefined : this.#crash(reason);
    let waitedMs = 0;
    const waiting = setInterval(() => {
      if ((waitedMs += WAIT_STEP_MS) > this.#owner.patienceMs) giveUp("it stopped answering");
    }, WAIT_STEP_MS);
    return call(thread).catch((error) => giveUp(messageOf(error))).finally(() => clearInterval(waiting));
  }

  #spawn(): void {
    this.#thread = new Thread(this.#owner.workerUrl, {
      name: "recorder",
      silenceMs: this.#owner.patienceMs,
      onNotice: (notice) => {
        this.refresh();
        if (notice.kind === "programs") this.#pids = notice.pids;
        else this.#owner.onNotice(notice);
      },
      onCrash: (reason) => this.#crash(reason),
    });
    this.#startedAtMs = this.#owner.clock.monotonicMs();
    this.#told = undefined;
    this.refresh();
    for (const spec of this.specs.values()) this.#start(spec);
  }

  #crash(reason: string): void {
    this[Symbol.dispose]();
    const pauseMs = this.#backOff.recordEnd(this.#owner.clock.monotonicMs() - this.#startedAtMs);
    this.#restart = setTimeout(() => this.#spawn(), pauseMs);
    this.#owner.onCrash([...this.specs.keys()], reason, [...this.#locked.values()].flat());
  }
}
