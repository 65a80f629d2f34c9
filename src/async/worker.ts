// Calls to a worker thread. A worker that dies or goes silent is ended, and its callers are told.
import { AircheckError, type ErrorKind, messageOf } from "../base/errors.ts";
import { type LogEntry, sendLogTo, writeLog } from "../base/log.ts";

/** The functions that a worker offers. */
export type Calls = Record<string, (...args: never[]) => unknown>;

interface Call {
  readonly id: number;
  readonly method: string;
  readonly args: never[];
}

type Message<Notice> =
  | { id: number; value?: unknown; error?: { kind: ErrorKind; message: string } }
  | { notice: Notice }
  | { entry: LogEntry };

/** How a worker is run. */
export interface ThreadOptions<Notice> {
  /** What it is, as in "The `name` stopped". */
  readonly name: string;
  /** It counts as hung after this long with no message, while a call waits or `onNotice` is set. */
  readonly silenceMs: number;
  onNotice?(notice: Notice): void;
  /** It has died or hung. */
  onCrash?(reason: string): void;
}

/** Silence is counted in checks, not clock time, so that a pause of the whole process does not look like a hang. */
const CHECK_MS = 500;

/** One worker. Once it has ended, its owner starts another. */
export class Thread<Api extends Calls, Notice = never> implements Disposable {
  hasEnded = false;
  readonly #worker: Worker;
  readonly #options: ThreadOptions<Notice>;
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  readonly #timer = setInterval(() => this.#check(), CHECK_MS);
  #silentMs = 0;
  #nextId = 0;

  constructor(url: URL, options: ThreadOptions<Notice>) {
    this.#options = options;
    Deno.unrefTimer(this.#timer);
    this.#worker = new Worker(url, { type: "module", name: options.name });
    this.#worker.onmessage = ({ data }: MessageEvent<Message<Notice>>) => this.hasEnded || this.#hear(data);
    this.#worker.onerror = (event) => {
      // Unhandled, a worker's error would end the whole process and stop the recording.
      event.preventDefault();
      this.#crash(event.message);
    };
  }

  /** How many calls wait for their answers. */
  get load(): number {
    return this.#waiting.size;
  }

  call<Method extends keyof Api & string>(
    method: Method,
    ...args: Parameters<Api[Method]>
  ): Promise<Awaited<ReturnType<Api[Method]>>> {
    const waiter = Promise.withResolvers<unknown>();
    this.#waiting.set(this.#nextId, waiter);
    if (this.hasEnded) this.#end("it has ended");
    else this.#worker.postMessage({ id: this.#nextId++, method, args } satisfies Call);
    return waiter.promise as Promise<Awaited<ReturnType<Api[Method]>>>;
  }

  [Symbol.dispose](): void {
    this.#end("it was told to stop");
  }

  #hear(message: Message<Notice>): void {
    this.#silentMs = 0;
    if ("entry" in message) return writeLog(message.entry);
    if ("notice" in message) return this.#options.onNotice?.(message.notice);
    const { id, value, error } = message;
    if (error) this.#waiting.get(id)?.reject(new AircheckError(error.kind, error.message));
    else this.#waiting.get(id)?.resolve(value);
    this.#waiting.delete(id);
  }

  #check(): void {
    this.#silentMs = this.load > 0 || this.#options.onNotice ? this.#silentMs + CHECK_MS : 0;
    if (this.#silentMs > this.#options.silenceMs) this.#crash("it stopped answering");
  }

  #crash(reason: string): void {
    if (this.hasEnded) return;
    this.#end(reason);
    this.#options.onCrash?.(reason);
  }

  #end(reason: string): void {
    this.hasEnded = true;
    clearInterval(this.#timer);
    this.#worker.terminate();
    const error = new AircheckError("failed", `The ${this.#options.name} stopped: ${reason}`);
    for (const waiter of this.#waiting.values()) waiter.reject(error);
    this.#waiting.clear();
  }
}

/** In a worker: answers the owner's calls, and has the owner write the log. It returns the way to send a notice. */
export function answerCalls<Notice = never>(api: Calls): (notice: Notice) => void {
  const port = self as unknown as Pick<MessagePort, "postMessage" | "onmessage">;
  const post = (message: Message<Notice>, moved: ArrayBuffer[] = []): void =>
    port.postMessage(message, moved);
  sendLogTo((entry) => post({ entry }));
  port.onmessage = async ({ data: { id, method, args } }: MessageEvent<Call>) => {
    try {
      const value = await api[method](...args);
      // Bytes are handed over and not copied, so a function must not keep the bytes that it returns.
      post({ id, value }, value instanceof Uint8Array ? [value.buffer as ArrayBuffer] : []);
    } catch (error) {
      const kind = error instanceof AircheckError ? error.kind : "failed";
      post({ id, error: { kind, message: messageOf(error) } });
    }
  };
  return (notice) => post({ notice });
}
