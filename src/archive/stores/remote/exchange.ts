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

/** How patient to be with a server. */
export interface Patience {
  /** The longest silence, before the answer or within it. */
  readonly timeoutMs: number;
  readonly retries: number;
  /** Whether another try may fare better. */
  isPassing(reply: Reply): boolean;
}

const RETRY_PAUSES = { firstMs: 100, longestMs: 10_000 };
/** `fetch` does not tell how far an upload has come, so it is given the time that 256 kbit/s would need. */
const SLOWEST_BYTES_PER_MS = 32;

async function attempt(sent: Request, silenceMs: number, uploadBytes: number): Promise<Reply> {
  const answerMs = silenceMs + uploadBytes / SLOWEST_BYTES_PER_MS;
  const { status, headers, body } = await request(sent, {}, { silenceMs, answerMs });
  return { status, headers, body: concatBytes(await Array.fromAsync(body)) };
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
    await sleep(pauseAfter(retry + 1, RETRY_PAUSES) * (0.5 + Math.random()));
  }
}
