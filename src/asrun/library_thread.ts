import { Thread } from "../async/worker.ts";
import { MINUTE_MS } from "../time/span.ts";
import type { LibraryCalls } from "./worker.ts";

/** Enough to index years of logs on a slow share. What is indexed by then is kept for the next try. */
const SILENCE_MS = 10 * MINUTE_MS;

/** A `LogLibrary` in a worker, so that reading a year of logs holds up no listener. It starts on first use. */
export class LibraryThread implements Disposable {
  /** The same question from many screens is asked once. */
  readonly #shared = new Map<string, Promise<unknown>>();
  #thread: Thread<LibraryCalls> | undefined;

  /** Calls a method of the library. */
  ask<Name extends keyof LibraryCalls>(
    method: Name,
    ...args: Parameters<LibraryCalls[Name]>
  ): ReturnType<LibraryCalls[Name]> {
    if (!this.#thread || this.#thread.hasEnded) {
      const options = { name: "reader of as-run logs", silenceMs: SILENCE_MS };
      this.#thread = new Thread(new URL("./worker.ts", import.meta.url), options);
    }
    return this.#shared.getOrInsertComputed(
      JSON.stringify([method, args]),
      (key) => this.#thread!.call(method, ...args).finally(() => this.#shared.delete(key)),
    ) as ReturnType<LibraryCalls[Name]>;
  }

  [Symbol.dispose](): void {
    this.#thread?.[Symbol.dispose]();
  }
}
