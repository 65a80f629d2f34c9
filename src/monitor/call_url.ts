import { type Arriving, request } from "../async/request.ts";
import { AircheckError, messageOf } from "../base/errors.ts";

const TIMEOUT_MS = 15_000;

/** Sends a request to a service. Its path is usually a secret, so an error names the host alone. */
export function callUrl(url: URL, init: RequestInit & { signal?: AbortSignal }): Promise<Arriving> {
  return request(url, init, { silenceMs: TIMEOUT_MS }).catch((error) => {
    const reason = messageOf(error.cause ?? error).replace(/ for url \(\S*\)|https?:\/\/\S+/g, "");
    throw new AircheckError("failed", `${url.host} cannot be reached: ${reason}`);
  });
}
