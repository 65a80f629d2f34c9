// A job is one reader of rendered audio. Jobs share the workers a block at a time, so each one more slows the rest.
import { AircheckError } from "../errors.ts";

/** How many jobs the server takes on, unless the settings say otherwise. */
export const DEFAULT_MAX_JOBS = 16;

let running = 0;
/** Requests that have been let in and are about to start their job. Without them a burst would all get in. */
const admitted = new Set<symbol>();

/** Throws a `busy` error if no more decoding can be taken on. */
export function assertCapacity(maxJobs: number = DEFAULT_MAX_JOBS): void {
  if (running + admitted.size >= maxJobs) {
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

/** Counts a job until it is disposed of. It is never refused: scheduled work must wait its turn, not fail. */
export function startJob(): Disposable {
  running++;
  admitted.delete(admitted.values().next().value!);
  return { [Symbol.dispose]: () => void running-- };
}

/** How many jobs are under way. */
export function runningJobs(): number {
  return running;
}
