import { AircheckError } from "../../errors.ts";
import type { Clock } from "../../time/clock.ts";
import { nextWaitMs } from "../back_off.ts";
import type { ChannelSpec } from "../spec.ts";
import type { Conditions, Notice, Order } from "./messages.ts";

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

const CHECK_MS = 500;
/** Counted in checks and not by the clock, so that a pause of the whole process is no hang. */
const HANG_CHECKS = 40;

/** A recording worker that is started again, for ever, when it crashes or hangs. */
export class SupervisedWorker implements Disposable {
  /** The channels that it has been given. */
  readonly specs = new Map<string, ChannelSpec>();
  readonly #owner: WorkerOwner;
  /** Orders that wait for their answers, by channel. */
  readonly #answers = new Map<string, (conflict?: string) => void>();
  readonly #timer = setInterval(() => this.#check(), CHECK_MS);
  #worker: Worker | undefined;
  #told: Conditions | undefined;
  #silentChecks = 0;
  #startedAtMs = 0;
  #waitMs = 0;
  #restart: ReturnType<typeof setTimeout> | undefined;

  constructor(owner: WorkerOwner) {
    this.#owner = owner;
    this.#spawn();
  }

  /** Starts a channel. If another recorder holds a folder it rejects, and the channel keeps trying. */
  async start(spec: ChannelSpec): Promise<void> {
    this.specs.set(spec.id, spec);
    const conflict = await this.#ask(spec.id, { kind: "start", spec });
    if (conflict) throw new AircheckError("conflict", conflict);
  }

  retune(spec: ChannelSpec): void {
    this.specs.set(spec.id, spec);
    this.#post({ kind: "retune", spec });
  }

  /** Resolves once the channel's file is finished. */
  async stop(id: string): Promise<void> {
    this.specs.delete(id);
    await this.#ask(id, { kind: "stop", id });
  }

  /** Passes on the owner's conditions, if they have changed. */
  refresh(): void {
    const conditions = this.#owner.conditions();
    const { clockOffsetMs, wantsPictures } = conditions;
    if (clockOffsetMs === this.#told?.clockOffsetMs && wantsPictures === this.#told.wantsPictures) return;
    this.#told = conditions;
    this.#post({ kind: "conditions", conditions });
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    clearTimeout(this.#restart);
    this.#terminate();
  }

  #post(order: Order): void {
    this.#worker?.postMessage(order);
  }

  #ask(id: string, order: Order): Promise<string | undefined> {
    if (!this.#worker) return Promise.resolve(undefined);
    this.#post(order);
    return new Promise((resolve) => this.#answers.set(`${order.kind} ${id}`, resolve));
  }

  #answer(key: string, conflict?: string): void {
    this.#answers.get(key)?.(conflict);
    this.#answers.delete(key);
  }

  #spawn(): void {
    const worker = this.#worker = new Worker(this.#owner.workerUrl, { type: "module", name: "recorder" });
    this.#startedAtMs = this.#owner.clock.monotonicMs();
    this.#silentChecks = 0;
    worker.onmessage = ({ data: notice }: MessageEvent<Notice>) => {
      if (worker !== this.#worker) return;
      this.#silentChecks = 0;
      if (notice.kind === "started") this.#answer(`start ${notice.id}`, notice.conflict);
      if (notice.kind === "stopped") this.#answer(`stop ${notice.id}`);
      this.#owner.onNotice(notice);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.#worker) this.#crash(event.message);
    };
    this.#told = undefined;
    this.refresh();
    for (const spec of this.specs.values()) this.#post({ kind: "start", spec });
  }

  #check(): void {
    if (!this.#worker) return;
    this.refresh();
    if (++this.#silentChecks > HANG_CHECKS) this.#crash("it stopped answering");
  }

  #crash(reason: string): void {
    this.#terminate();
    this.#waitMs = nextWaitMs(this.#waitMs, this.#owner.clock.monotonicMs() - this.#startedAtMs);
    this.#restart = setTimeout(() => this.#spawn(), this.#waitMs);
    this.#owner.onCrash([...this.specs.keys()], reason);
  }

  #terminate(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const key of [...this.#answers.keys()]) this.#answer(key);
  }
}
