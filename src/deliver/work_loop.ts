import { messageOf } from "../errors.ts";
import { log } from "../log.ts";
import type { Clock } from "../time/clock.ts";
import { MINUTE_MS } from "../time/span.ts";

/** Work that is done again and again, one round at a time. Disposing of it waits for the round under way. */
export interface WorkLoop extends AsyncDisposable {
  /** Starts a round now, or as soon as the present one ends. */
  wake(): void;
}

/** Starts a loop. `round` returns how long to rest before the next one. */
export function startLoop(
  name: string,
  clock: Clock,
  round: (signal: AbortSignal) => Promise<number>,
): WorkLoop {
  const stopping = new AbortController();
  let waking = new AbortController();
  const running = (async (): Promise<void> => {
    while (!stopping.signal.aborted) {
      waking = new AbortController();
      const restMs = await round(stopping.signal).catch((error) => {
        if (!stopping.signal.aborted) log.error(`${name} failed: ${messageOf(error)}`);
        return MINUTE_MS;
      });
      if (restMs > 0) await clock.sleep(restMs, waking.signal);
    }
  })();
  return {
    wake: () => waking.abort(),
    [Symbol.asyncDispose](): Promise<void> {
      stopping.abort();
      waking.abort();
      return running;
    },
  };
}
