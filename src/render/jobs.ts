// A job is one reader of rendered audio. Jobs share the workers a block at a time, so each one more slows the rest.
import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as delay } from "node:timers/promises";
import { AircheckError } from "../base/errors.ts";

/** A reader that takes nothing for this long, as a browser with a full buffer does, gives up its place meanwhile. */
const STALL_MS = 3000;
const TURN_POLL_MS = 100;

/** A client, and its share of the jobs. */
export interface JobOwner {
  readonly key: string;
  readonly maxJobs: number;
  /** Throws the answer to a request past the share. */
  refuse(): never;
}

interface Place {
  readonly owner: JobOwner | undefined;
}

const owners = new AsyncLocalStorage<JobOwner>();
const running = new Set<Place>();
/** Requests that have been let in and are about to start their job. Without them a burst would all get in. */
const admitted = new Set<Place>();

function placesOf(owner: JobOwner | undefined, places: Set<Place>): Place[] {
  return [...places].filter((place) => place.owner?.key === owner?.key);
}

/** Runs `work` so that each job that it starts, however deep down, counts against `owner`. */
export function onBehalfOf<T>(owner: JobOwner, work: () => T): T {
  return owners.run(owner, work);
}

/** Throws a `busy` error if no more decoding can be taken on, or the client's refusal if it has its share. */
export function assertCapacity(maxJobs: number): void {
  if (running.size + admitted.size >= maxJobs) {
    throw new AircheckError(
      "busy",
      `The server is decoding all that it can (render_jobs = ${maxJobs}): try again shortly`,
    );
  }
  const owner = owners.getStore();
  if (owner && placesOf(owner, running).length + placesOf(owner, admitted).length >= owner.maxJobs) {
    owner.refuse();
  }
  const place = { owner };
  admitted.add(place);
  // A request that turns out to want only a header starts no job.
  Deno.unrefTimer(setTimeout(() => admitted.delete(place)));
}

/** How many jobs are under way. */
export function runningJobs(): number {
  return running.size;
}

/** Counts against the limit until it is disposed of. It is never refused: scheduled work must wait, not fail. */
export class Job implements Disposable {
  readonly owner: JobOwner | undefined = owners.getStore();

  /** Takes a place, unless it has one. A client that wakes many stalled streams at once still gets only its share. */
  async takeTurn(signal?: AbortSignal): Promise<void> {
    const { owner } = this;
    if (running.has(this)) return;
    while (owner && placesOf(owner, running).length >= owner.maxJobs && !signal?.aborted) {
      await delay(TURN_POLL_MS);
    }
    running.add(this);
    admitted.delete(placesOf(owner, admitted)[0]);
  }

  /** Marks the time spent waiting for the reader. If that is long, `onStall` should free what the job holds. */
  awaitReader(onStall: () => void): Disposable {
    const timer = setTimeout(() => {
      running.delete(this);
      onStall();
    }, STALL_MS);
    Deno.unrefTimer(timer);
    return { [Symbol.dispose]: (): void => clearTimeout(timer) };
  }

  [Symbol.dispose](): void {
    running.delete(this);
  }
}
