// The only place that calls `fetch`, so that no request to the outside can wait for ever.
import { Deadline, unlessAborted } from "./deadline.ts";

/** How long a server may be silent: before its answer (`answerMs`, if that differs) and within it. */
export interface SilenceLimit {
  readonly silenceMs: number;
  readonly answerMs?: number;
}

/** An HTTP answer. Read its body, to the end or not, or abort the request's signal: both close the connection. */
export interface Arriving extends Pick<Response, "status" | "statusText" | "headers" | "ok"> {
  readonly body: AsyncIterable<Uint8Array>;
  /** Closes the connection without reading the body. */
  discard(): void;
}

/** Sends a request. Redirects are not followed, since a redirect could send credentials to another host. */
export async function request(
  input: Request | URL | string,
  init: RequestInit & { signal?: AbortSignal },
  { silenceMs, answerMs = silenceMs }: SilenceLimit,
): Promise<Arriving> {
  let response: Response;
  {
    using deadline = new Deadline(answerMs, init.signal);
    response = await fetch(input, { ...init, signal: deadline.signal, redirect: "manual" });
  }
  // Deno stops passing an abort on to the body once the `Response` is collected, so the reader is cancelled by hand.
  const reader = response.body?.getReader();
  const discard = (): void => {
    init.signal?.removeEventListener("abort", discard);
    // Cancelling fails only where the connection has failed already.
    reader?.cancel().catch(() => {});
  };
  init.signal?.addEventListener("abort", discard);

  async function* read(): AsyncGenerator<Uint8Array> {
    try {
      while (reader) {
        let part: ReadableStreamReadResult<Uint8Array>;
        {
          using deadline = new Deadline(silenceMs, init.signal);
          part = await unlessAborted(deadline.signal, reader.read());
        }
        init.signal?.throwIfAborted();
        if (part.done) return;
        yield part.value;
      }
    } finally {
      discard();
    }
  }

  const { status, statusText, headers, ok } = response;
  return { status, statusText, headers, ok, body: read(), discard };
}
