import { concatBytes } from "../../audio/bytes.ts";
import { AircheckError, messageOf } from "../../errors.ts";
import { formatDuration } from "../../time/format.ts";

/** An HTTP answer that has arrived whole. */
export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Uint8Array;
}

/** How patient to be with a server. */
export interface Patience {
  /** The longest silence, before the answer or within it. */
  readonly timeoutMs: number;
  readonly retries: number;
  /** Whether another try may fare better. */
  isPassing(reply: Reply): boolean;
}

const FIRST_BACK_OFF_MS = 100;
const MAX_BACK_OFF_MS = 10_000;
/** `fetch` does not tell how far an upload has come, so it is given the time that 256 kbit/s would need. */
const SLOWEST_BYTES_PER_MS = 32;

async function attempt(request: Request, timeoutMs: number, uploadBytes: number): Promise<Reply> {
  const silence = new AbortController();
  const giveUp = (): void => silence.abort(new Error(`no answer for ${formatDuration(timeoutMs)}`));
  let timer = setTimeout(giveUp, timeoutMs + uploadBytes / SLOWEST_BYTES_PER_MS);
  try {
    // A redirect would take the credentials to a host that the settings do not name.
    const { status, headers, body } = await fetch(request, { signal: silence.signal, redirect: "manual" });
    const chunks: Uint8Array[] = [];
    for await (const chunk of body ?? []) {
      chunks.push(chunk);
      clearTimeout(timer);
      timer = setTimeout(giveUp, timeoutMs);
    }
    return { status, headers, body: concatBytes(chunks) };
  } finally {
    clearTimeout(timer);
  }
}

/** `fetch` buries the cause under the URL and the layers it passed through. */
function causeOf(error: unknown): string {
  const message = messageOf(error instanceof Error && error.cause ? error.cause : error);
  return /^error sending request.*?((?:invalid peer certificate: )?[^:]+)$/s.exec(message)?.[1].trim() ??
    message;
}

/** Sends a request, and sends it again after a growing, random pause while the failure may pass. */
export async function exchange(
  location: string,
  makeRequest: () => Request | Promise<Request>,
  { timeoutMs, retries, isPassing }: Patience,
  uploadBytes: number = 0,
): Promise<Reply> {
  for (let retry = 0;; retry++) {
    try {
      const reply = await attempt(await makeRequest(), timeoutMs, uploadBytes);
      if (retry >= retries || !isPassing(reply)) return reply;
    } catch (cause) {
      if (retry >= retries) {
        throw new AircheckError("failed", `Cannot reach ${location}: ${causeOf(cause)}`, { cause });
      }
    }
    const pauseMs = Math.min(MAX_BACK_OFF_MS, FIRST_BACK_OFF_MS * 2 ** retry) * (0.5 + Math.random());
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
}
