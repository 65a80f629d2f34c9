// A job is one reader of rendered audio. Jobs share the workers a block at a time, so each one more slows the rest.
import { AircheckError } from "../base/errors.ts";

/** A reader that takes nothing for this long, as a browser with a full buffer does, gives up its place meanwhile. */
const STALL_MS = 3000;

const running = new Set<Job>();
/** Requests that have been let in and are about to start their job. Without them a burst would all get in. */
const admitted = new Set<symbol>();

/** Throws a `busy` error if no more decoding can be taken on. */
export function assertCapacity(maxJobs: number): void {
  if (running.size + admitted.size >= maxJobs) {
    throw new AircheckError(
      "busy",
      `The server is decoding all that it can (render_jobs = ${maxJobs}): try again shortly`,
    );
  }
  const place = Symbol();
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
  constructor() {
    running.add(this);
    admitted.delete(admitted.values().next().value!);
  }

  /** Marks the time spent waiting for the reader. If that is long, `onStall` should free what the job holds. */
  awaitReader(onStall: () => void): Disposable {
    const timer = setTimeout(() => {
      running.delete(this);
      onStall();
    }, STALL_MS);
    Deno.unrefTimer(timer);
    return {
      [Symbol.dispose]: (): void => {
        clearTimeout(timer);
        running.add(this);
      },
    };
  }

  [Symbol.dispose](): void {
    running.delete(this);
  }
}
