import * as z from "zod";
import { duration } from "../../../schema/fields.ts";

const token = z.string().regex(/^[!-~]+$/, "must be ASCII characters with no space");
const secret = z.string().trim().pipe(token);
const HTTP_URL = { protocol: /^https?$/, error: 'must be a URL such as "http://host:8080"' };

/** `[peers]`: how other aircheck servers are reached. */
export const peersSchema = z.strictObject({
  token: token.optional().describe("Sent to every peer, which must list it in its `server.peer_tokens`."),
  tokens: z.record(z.url(HTTP_URL), token).default({})
    .describe('Tokens for single servers, in place of `token`: `{ "http://rec-a:8080" = "…" }`.'),
  timeout: duration(100, 600_000).prefault("10s").describe("How long a peer may be silent within a request."),
}).prefault({});

/** `[s3]`: how buckets are reached. */
export const s3Schema = z.strictObject({
  endpoint: z.url(HTTP_URL).optional()
    .describe(
      "The storage service's URL. Default: `AWS_ENDPOINT_URL_S3` or `AWS_ENDPOINT_URL`, else Amazon's.",
    ),
  region: token.optional().describe("Default: `AWS_REGION` or `AWS_DEFAULT_REGION`, else `us-east-1`."),
  access_key_id: secret.optional()
    .describe("Default: `AWS_ACCESS_KEY_ID`. With no key at all, requests are not signed."),
  secret_access_key: secret.optional().describe("Default: `AWS_SECRET_ACCESS_KEY`."),
  session_token: secret.optional().describe("For temporary keys. Default: `AWS_SESSION_TOKEN`."),
  path_style: z.boolean().optional()
    .describe("Put the bucket in the URL's path and not in its host. Default: true if an endpoint is given."),
  timeout: duration(100, 600_000).prefault("15s").describe(
    "How long the service may be silent within a request.",
  ),
  retries: z.int().min(0).max(20).default(4)
    .describe("How often a failed request is sent again, after pauses that double from 0.1 s."),
}).refine(
  (s3) => !s3.access_key_id === !s3.secret_access_key,
  "must have both access_key_id and secret_access_key, or neither",
).prefault({});

/** The settings under `[peers]`. */
export type PeerSettings = z.output<typeof peersSchema>;

/** The settings under `[s3]`. */
export type S3Settings = z.output<typeof s3Schema>;
