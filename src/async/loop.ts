// Background work. All of it stops the same way, and every round of a loop has a deadline.
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import type { Clock } from "../time/clock.ts";
import { Deadline, within } from "./deadline.ts";

/** How long to wait for work to end after it is told to stop. */
export const STOP_WAIT_MS = 3000;

/** How a loop runs. */
export interface LoopOptions {
  /** What it does, as in "Cannot `what`". */
  readonly what: string;
  readonly clock: Clock;
  /** The pause after a round, unless the round returns a different pause. */
  readonly everyMs: number;
  /** A round that takes longer has its signal aborted, and shows in `overdueWork` until it ends. */
  readonly deadlineMs: number;
}

/** One round of a loop. It may return how long to pause. */
export type Round = (signal: AbortSignal) => number | void | Promise<number | void>;

/** A running loop. */
export interface Loop extends AsyncDisposable {
  /** Starts a round now, or as soon as the present one ends. */
  wake(): void;
}

const overdue = new Set<LoopOptions>();

/** The loops that are stuck in a round past its deadline. */
export function overdueWork(): LoopOptions[] {
  return [...overdue];
}

/** Runs `work` in the background. Disposing aborts its signal and gives it a moment to end. */
export function inBackground(what: string, work: (signal: AbortSignal) => Promise<unknown>): AsyncDisposable {
  const stopping = new AbortController();
  const running = work(stopping.signal).catch((error) => log.error(`Cannot ${what}: ${messageOf(error)}`));
  return {
    async [Symbol.asyncDispose](): Promise<void> {
      stopping.abort();
      await within(STOP_WAIT_MS, running);
    },
  };
}

/**
 * Runs rounds until `signal` aborts. A failure is logged when it is new. No round starts while another hangs: each call
 * into a dead share would take one more thread, and two rounds could delete or copy the same file.
 */
export async function runLoop(
  options: LoopOptions,
  signal: AbortSignal,
  round: Round,
  nextWaking: () => AbortSignal = () => signal,
): Promise<void> {
  let failure: string | undefined;
  while (!signal.aborted) {
    const waking = nextWaking();
    let restMs = options.everyMs;
    try {
      using deadline = new Deadline(options.deadlineMs, signal);
      deadline.signal.onabort = () => signal.aborted || overdue.add(options);
      restMs = await round(deadline.signal) ?? restMs;
      failure = undefined;
    } catch (error) {
      if (signal.aborted) return;
      if (messageOf(error) !== failure) log.error(`Cannot ${options.what}: ${failure = messageOf(error)}`);
    } finally {
      overdue.delete(options);
    }
    if (restMs > 0) await options.clock.sleep(restMs, waking);
  }
}

/** Starts a loop in the background. */
export function repeat(options: LoopOptions, round: Round): Loop {
  let waking = new AbortController();
  const wake = (): void => waking.abort();
  const running = inBackground(options.what, (signal) => {
    signal.onabort = wake;
    return runLoop(options, signal, round, () => (waking = new AbortController()).signal);
  });
  return { ...running, wake };
}

/** Several things that run as one. They stop together, so that their waits do not add up. */
export function together(parts: readonly (AsyncDisposable | undefined)[]): AsyncDisposable {
  return {
    async [Symbol.asyncDispose](): Promise<void> {
      await Promise.all(parts.map((part) => part?.[Symbol.asyncDispose]()));
    },
  };
}
