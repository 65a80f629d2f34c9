import { isSameCard } from "../sources/same_card.ts";
import type { ChannelSpec } from "../spec.ts";
import { SupervisedWorker, type WorkerOwner } from "./supervised_worker.ts";

/** Up to this many channels each have a thread to themselves. More share them, since each costs 20 MB. */
const MAX_WORKERS = 4;
/** Channels that copy are so light that they share a thread of their own. */
const COPIES_PER_WORKER = 40;

/** The recording threads. They come and go with the channels. */
export class WorkerPool {
  readonly #owner: WorkerOwner;
  readonly #workers = new Set<SupervisedWorker>();
  /** A channel stays here until it has stopped. */
  readonly #homes = new Map<string, SupervisedWorker>();

  constructor(owner: WorkerOwner) {
    this.#owner = owner;
  }

  /** Starts a channel. If another recorder holds a folder it rejects, and the channel keeps trying. */
  start(spec: ChannelSpec): Promise<void> {
    const worker = this.#choose(spec);
    this.#workers.add(worker);
    this.#homes.set(spec.id, worker);
    return worker.start(spec);
  }

  retune(spec: ChannelSpec): void {
    this.#homes.get(spec.id)?.retune(spec);
  }

  /** Stops a channel and starts it again. If it does not stop, its whole thread is replaced. */
  async restart(id: string): Promise<void> {
    await this.#homes.get(id)?.restart(id);
  }

  /** Resolves once the channel's file is finished. */
  async stop(id: string): Promise<void> {
    const worker = this.#homes.get(id);
    if (!worker) return;
    await worker.stop(id);
    this.#homes.delete(id);
    if (this.#homes.values().some((home) => home === worker)) return;
    this.#workers.delete(worker);
    worker[Symbol.dispose]();
  }

  /** Passes the owner's conditions on at once. */
  refresh(): void {
    for (const worker of this.#workers) worker.refresh();
  }

  #choose({ source, format }: ChannelSpec): SupervisedWorker {
    const copies = ({ specs }: SupervisedWorker): boolean =>
      specs.values().some((spec) => spec.format.isCopy);
    const workers = [...this.#workers].filter((worker) => copies(worker) === !!format.isCopy);
    if (format.isCopy) {
      return workers.find(({ specs }) => specs.size < COPIES_PER_WORKER) ?? new SupervisedWorker(this.#owner);
    }
    const withCard = workers.find(({ specs }) =>
      specs.values().some((spec) => isSameCard(spec.source.device, source.device))
    );
    if (withCard) return withCard;
    // lamejs needs every core there is.
    const most = Math.max(MAX_WORKERS, format.encoder === "lamejs" ? navigator.hardwareConcurrency : 0);
    if (workers.length < most) return new SupervisedWorker(this.#owner);
    return workers.reduce((a, b) => b.specs.size < a.specs.size ? b : a);
  }
}
