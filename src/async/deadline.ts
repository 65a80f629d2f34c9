// Deadlines run on real time, whatever the station's clock does.
import { AircheckError } from "../base/errors.ts";
import { formatDuration } from "../time/format.ts";

/** The result of `work`, or undefined after `ms`. A call into a hung share cannot be cancelled, only abandoned. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  const { promise: late, resolve } = Promise.withResolvers<undefined>();
  const timer = setTimeout(() => resolve(undefined), ms);
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Aborts its signal when the time is up, or when `parent` aborts. Dispose of it when the work is over. */
export class Deadline implements Disposable {
  readonly #late = new AbortController();
  readonly signal: AbortSignal = this.#late.signal;
  readonly #parent: AbortSignal | undefined;
  readonly #follow = (): void => this.#late.abort(this.#parent?.reason);
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(ms: number, parent?: AbortSignal) {
    this.#parent = parent;
    if (parent?.aborted) this.#follow();
    parent?.addEventListener("abort", this.#follow);
    this.renew(ms);
  }

  /** Gives the work `ms` from now. Call it at each sign of progress to limit silence and not total time. */
  renew(ms: number): void {
    clearTimeout(this.#timer);
    const giveUp = (): void =>
      this.#late.abort(new AircheckError("failed", `no answer for ${formatDuration(Math.round(ms))}`));
    this.#timer = setTimeout(giveUp, ms);
  }

  [Symbol.dispose](): void {
    clearTimeout(this.#timer);
    this.#parent?.removeEventListener("abort", this.#follow);
  }
}

/** The result of `work`. If `signal` aborts first, this throws its reason and stops waiting for the work. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(signal.reason);
    if (signal.aborted) giveUp();
    signal.addEventListener("abort", giveUp);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", giveUp));
  });
}
