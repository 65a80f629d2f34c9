import { request } from "../../../async/request.ts";
import { concatBytes } from "../../../audio/bytes.ts";
import { basicAuthorization } from "../../../base/basic_auth.ts";
import { AircheckError, messageOf } from "../../../base/errors.ts";
import { scopeOf } from "../scope.ts";
import { ByteSource } from "./byte_source.ts";
import { type Reply, requestIcy, type Via } from "./icy.ts";

const MAX_REDIRECTS = 10;
const MAX_DOWNLOAD_MB = 64;
/** The last resort: the channel's `source_timeout` ends a silent stream sooner. */
const SILENCE_MS = 3_600_000;

/** `next`, resolved from `base`. A password goes on only to the same host, and never from HTTPS to HTTP. */
export function follow(base: URL, next: string): URL {
  const url = URL.parse(next, base);
  if (!url) throw new AircheckError("failed", `the server points to "${next}", which is no URL`);
  const isUpgrade = url.hostname === base.hostname && url.protocol === "https:" && base.protocol === "http:";
  if (!url.username && (url.origin === base.origin || isUpgrade)) {
    url.username = base.username;
    url.password = base.password;
  }
  return url;
}

/** A client keeps its connections, so there is one for each set of certificates. */
const clients = new Map<string, Deno.HttpClient>();

function clientTrusting(ca: string): Deno.HttpClient {
  if (!clients.has(ca)) clients.set(ca, Deno.createHttpClient({ caCerts: [ca] }));
  return clients.get(ca)!;
}

async function requestOnce(url: URL, { signal, ca }: Via, more: Record<string, string>): Promise<Reply> {
  // SHOUTcast gives its status page to anything that calls itself Mozilla.
  const headers = new Headers({
    "User-Agent": "aircheck",
    "Icy-MetaData": "1",
    "Accept-Encoding": "identity",
    ...more,
  });
  const authorization = basicAuthorization(url);
  if (authorization) headers.set("Authorization", authorization);
  const bare = new URL(url);
  bare.username = bare.password = "";
  try {
    const init = { headers, signal, ...ca && { client: clientTrusting(ca) } };
    const response = await request(bare, init, { silenceMs: SILENCE_MS });
    return { ...response, body: new ByteSource(response.body) };
  } catch (error) {
    const reason = messageOf(error instanceof Error && error.cause || error);
    if (/invalid HTTP .*parsed/.test(reason)) return await requestIcy(bare, headers, { signal, ca });
    const plain = reason.replace(/^.*client error \(\w+\): /s, "").replace(/ \(os error \d+\)/, "");
    const hint = /UnknownIssuer/.test(plain)
      ? ". If a private authority signed it, name that in source.ca"
      : "";
    throw new AircheckError("failed", `cannot reach ${url.host}: ${plain}${hint}`, { cause: error });
  }
}

/** GETs a stream, through redirects, and gives the answer with its final URL. The signal closes every connection. */
export async function requestStream(
  url: URL,
  via: Via,
  more: Record<string, string> = {},
): Promise<Reply & { url: URL }> {
  for (let count = 0; count <= MAX_REDIRECTS; count++) {
    const reply = await requestOnce(url, via, more);
    const { status, statusText, headers } = reply;
    if (status >= 200 && status < 300) return { ...reply, url };
    const location = status >= 300 && status < 400 && headers.get("Location");
    if (!location) {
      const hint = status === 401 ? ". Check the user and password in the URL" : "";
      throw new AircheckError("failed", `${`${url.host} answers ${status} ${statusText}`.trim()}${hint}`);
    }
    url = follow(url, location);
    if (!/^https?:$/.test(url.protocol)) {
      throw new AircheckError("failed", `the server redirects to ${url.protocol}, which is not HTTP`);
    }
  }
  throw new AircheckError("failed", `the server redirects more than ${MAX_REDIRECTS} times`);
}

/** A part of a file. */
export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** GETs a whole file, such as a playlist or a segment, or a part of one. It gives the final URL too. */
export async function download(
  address: URL,
  { signal, ca }: Via,
  range?: ByteRange,
): Promise<{ bytes: Uint8Array<ArrayBuffer>; url: URL }> {
  using scope = scopeOf(signal);
  const { status, body, url } = await requestStream(address, { signal: scope.signal, ca }, {
    "Icy-MetaData": "0",
    ...range && { Range: `bytes=${range.offset}-${range.offset + range.length - 1}` },
  });
  const parts = [];
  let length = 0;
  for await (const part of body) {
    parts.push(part);
    if ((length += part.length) > MAX_DOWNLOAD_MB * 1e6) {
      throw new AircheckError(
        "failed",
        `${url.host} sends a playlist or segment of over ${MAX_DOWNLOAD_MB} MB`,
      );
    }
  }
  const bytes = concatBytes(parts);
  return {
    bytes: range && status !== 206 ? bytes.slice(range.offset, range.offset + range.length) : bytes,
    url,
  };
}
