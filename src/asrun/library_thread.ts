import { Worker } from "node:worker_threads";
import { AircheckError, type ErrorKind, messageOf } from "../errors.ts";
import type { LogFormat } from "../log.ts";
import type { LogLibrary } from "./library.ts";

type Method = "find" | "files";
type Call = { [Name in Method]: { method: Name; args: Parameters<LogLibrary[Name]> } }[Method];

/** A call, on its way to the worker. */
export interface Question {
  readonly id: number;
  readonly call: Call;
}

/** What the worker sends back. */
export interface Answer {
  readonly id: number;
  readonly value?: unknown;
  readonly error?: { readonly kind: ErrorKind; readonly message: string };
}

/** A `LogLibrary` in a worker, so that reading a year of logs holds up no listener. It starts on first use. */
export class LibraryThread implements AsyncDisposable {
  readonly #logFormat: LogFormat;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  /** The same question from many screens is asked once. */
  readonly #shared = new Map<string, Promise<unknown>>();
  #worker: Worker | undefined;
  #nextId = 0;

  constructor(logFormat: LogFormat) {
    this.#logFormat = logFormat;
  }

  /** Calls a method of the library. */
  ask<Name extends Method>(
    method: Name,
    ...args: Parameters<LogLibrary[Name]>
  ): ReturnType<LogLibrary[Name]> {
    const call = { method, args } as Call;
    const key = JSON.stringify(call);
    if (!this.#shared.has(key)) {
      this.#shared.set(
        key,
        this.#send(call).finally(() => this.#shared.delete(key)),
      );
    }
    return this.#shared.get(key) as ReturnType<LogLibrary[Name]>;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const worker = this.#worker;
    this.#giveUp("the server is stopping");
    await worker?.terminate();
  }

  #send(call: Call): Promise<unknown> {
    const id = this.#nextId++;
    const waiter = Promise.withResolvers<unknown>();
    this.#waiting.set(id, waiter);
    (this.#worker ??= this.#start()).postMessage({ id, call } satisfies Question);
    return waiter.promise;
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), {
      workerData: { logFormat: this.#logFormat },
    });
    worker.on("message", ({ id, value, error }: Answer) => {
      const waiter = this.#waiting.get(id);
      this.#waiting.delete(id);
      if (error) waiter?.reject(new AircheckError(error.kind, error.message));
      else waiter?.resolve(value);
    });
    // The next question starts another.
    worker.on("error", (error) => this.#worker === worker && this.#giveUp(messageOf(error)));
    worker.on("exit", () => this.#worker === worker && this.#giveUp("their reader stopped"));
    return worker;
  }

  #giveUp(reason: string): void {
    this.#worker = undefined;
    const error = new AircheckError("failed", `The as-run logs cannot be read: ${reason}`);
    for (const waiter of this.#waiting.values()) waiter.reject(error);
    this.#waiting.clear();
  }
}
