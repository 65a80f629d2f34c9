import { messageOf } from "../errors.ts";
import { log } from "../log.ts";
import type { Clock } from "../time/clock.ts";
import { within } from "../time/within.ts";

const STOP_WAIT_MS = 3000;

/** Runs `work` in the background. Disposing aborts its signal and gives it a moment to end. */
export function inBackground(what: string, work: (signal: AbortSignal) => Promise<void>): AsyncDisposable {
  const stopping = new AbortController();
  const running = work(stopping.signal).catch((error) => log.error(`Cannot ${what}: ${messageOf(error)}`));
  return {
    [Symbol.asyncDispose](): Promise<void> {
      stopping.abort();
      return within(STOP_WAIT_MS, running);
    },
  };
}

/** Runs `work` now and again `everyMs` after each run, until disposed. A failure is logged when it is news. */
export function repeat(
  what: string,
  clock: Clock,
  everyMs: number,
  work: (signal: AbortSignal) => void | Promise<void>,
): AsyncDisposable {
  return inBackground(what, async (signal) => {
    let failure: string | undefined;
    while (!signal.aborted) {
      try {
        await work(signal);
        failure = undefined;
      } catch (error) {
        if (messageOf(error) !== failure) log.error(`Cannot ${what}: ${failure = messageOf(error)}`);
      }
      await clock.sleep(everyMs, signal);
    }
  });
}

/** Several things that run as one. They stop together, so that their waits do not add up. */
export function together(parts: readonly (AsyncDisposable | undefined)[]): AsyncDisposable {
  return {
    async [Symbol.asyncDispose](): Promise<void> {
      await Promise.all(parts.map((part) => part?.[Symbol.asyncDispose]()));
    },
  };
}
