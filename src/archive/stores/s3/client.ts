import { createHash } from "node:crypto";
import { AwsV4Signer } from "aws4fetch";
import { XMLParser } from "fast-xml-parser";
import { AircheckError } from "../../../base/errors.ts";
import { sha256Of } from "../../checksums/format.ts";
import { exchange, type Reply } from "../remote/exchange.ts";
import type { S3Settings } from "../remote/settings.ts";
import type { Bucket } from "./bucket.ts";

/** One request to a bucket. */
export interface S3Request {
  readonly method: "GET" | "HEAD" | "PUT" | "POST" | "DELETE";
  /** From the store's prefix. Without it the request is to the bucket itself. */
  readonly path?: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
  /** HTTP statuses that are expected here and do not count as failures. */
  readonly expected?: readonly number[];
}

const parser = new XMLParser({
  // A key such as `2015` or ` a` stays the text that it is.
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  removeNSPrefix: true,
  isArray: (name) => name === "Contents" || name === "CommonPrefixes",
});

/** The element `root` of an answer, if that is what it holds. */
export function elementOf<T>({ body }: Reply, root: string): T | undefined {
  const text = new TextDecoder().decode(body);
  return text.includes(`<${root}`) ? parser.parse(text)[root] : undefined;
}

function faultOf(reply: Reply): { Code?: string; Message?: string } | undefined {
  return elementOf(reply, "Error");
}

/** Signature Version 4 leaves only these signs as they are. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

const PASSING_CODES = [
  "RequestTimeout",
  "ConditionalRequestConflict",
  "BadDigest",
  "InternalError",
  "SlowDown",
];

/** Signed requests to one bucket, retried after temporary failures. */
export class S3Client {
  readonly bucket: Bucket;
  readonly #settings: S3Settings;
  readonly #signingKeys = new Map<string, ArrayBuffer>();

  constructor(bucket: Bucket, settings: S3Settings) {
    this.bucket = bucket;
    this.#settings = settings;
  }

  /** Throws unless the request succeeds or its status is expected. */
  async send(request: S3Request): Promise<Reply> {
    // Completing an upload can fail after its 200 has been sent.
    const hasFailed = (reply: Reply): boolean =>
      reply.status >= 300 || (request.method === "POST" && !!faultOf(reply));
    const reply = await exchange(this.bucket.location, () => this.#sign(request), {
      timeoutMs: this.#settings.timeout,
      retries: this.#settings.retries,
      isPassing: (reply) =>
        [408, 429, 500, 502, 503, 504].includes(reply.status) ||
        (hasFailed(reply) && PASSING_CODES.includes(faultOf(reply)?.Code ?? "")),
    }, request.body?.length);
    if (!hasFailed(reply) || request.expected?.includes(reply.status)) return reply;
    throw new AircheckError("failed", this.#explain(request, reply));
  }

  #explain({ method, path }: S3Request, reply: Reply): string {
    const { location, keys, region } = this.bucket;
    const fault = faultOf(reply);
    const itsRegion = reply.headers.get("x-amz-bucket-region") ?? region;
    const advice = itsRegion !== region
      ? `Set s3.region to ${itsRegion}`
      : fault?.Code === "InvalidObjectState"
      ? "It is in cold storage: restore it first"
      : fault?.Code === "ExpiredToken"
      ? "Renew the session token"
      : reply.status !== 403
      ? undefined
      : keys
      ? "Check the keys, their rights and this machine's clock"
      : "No keys are set in [s3] or the environment";
    const summary = `${method} ${location}/${path ?? ""} answered ${reply.status} ${fault?.Code ?? ""}`
      .trim();
    return [summary, fault?.Message?.replace(/\.$/, ""), advice].filter((part) => part).join(". ");
  }

  async #sign({ method, path, query = {}, headers: given, body }: S3Request): Promise<Request> {
    const { url: base, prefix, region, keys } = this.bucket;
    const key = path === undefined ? "" : (prefix + path).split("/").map(encode).join("/");
    const search = Object.entries(query).map((pair) => pair.map(encode).join("=")).join("&");
    const url = `${base}/${key}${search && `?${search}`}`;
    const init = {
      method,
      body: body as Uint8Array<ArrayBuffer> | undefined,
      headers: {
        ...given,
        "X-Amz-Content-Sha256": sha256Of(body ?? new Uint8Array(0)),
        // A bucket with Object Lock refuses uploads without this checksum.
        ...(body && { "Content-MD5": createHash("md5").update(body).digest("base64") }),
      },
    };
    if (!keys) return new Request(url, init);
    const signer = new AwsV4Signer({
      url,
      ...init,
      ...keys,
      service: "s3",
      region,
      cache: this.#signingKeys,
    });
    return new Request(url, { ...init, headers: (await signer.sign()).headers });
  }
}
