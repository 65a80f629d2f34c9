import { pauseAfter } from "../../../async/back_off.ts";
import { request } from "../../../async/request.ts";
import { concatBytes } from "../../../audio/bytes.ts";
import { AircheckError, messageOf } from "../../../base/errors.ts";
import { sleep } from "../../../time/clock.ts";

/** An HTTP answer that has arrived whole. */
export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Uint8Array;
}

/** The timeout and retry limits for a server. */
export interface Patience {
  /** The longest silence, before the answer or within it. */
  readonly timeoutMs: number;
  readonly retries: number;
  /** Whether a retry may succeed. */
  isPassing(reply: Reply): boolean;
}

const RETRY_PAUSES = { firstMs: 100, longestMs: 10_000 };
/** `fetch` does not report upload progress, so an upload gets the time it would need at 256 kbit/s. */
const SLOWEST_BYTES_PER_MS = 32;

async function attempt(sent: Request, silenceMs: number, uploadBytes: number): Promise<Reply> {
  const answerMs = silenceMs + uploadBytes / SLOWEST_BYTES_PER_MS;
  const { status, headers, body } = await request(sent, {}, { silenceMs, answerMs });
  return { status, headers, body: concatBytes(await Array.fromAsync(body)) };
}

/** `fetch` wraps the real cause in text about the URL and its own layers. */
function causeOf(error: unknown): string {
  const message = messageOf(error instanceof Error && error.cause ? error.cause : error);
  return /^error sending request.*?((?:invalid peer certificate: )?[^:]+)$/s.exec(message)?.[1].trim() ??
    message;
}

/** Sends a request. After a temporary failure, it retries with a growing, random pause. */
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
    await sleep(pauseAfter(retry + 1, RETRY_PAUSES) * (0.5 + Math.random()));
  }
}
