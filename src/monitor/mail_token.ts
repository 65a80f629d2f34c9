// The OAuth 2 access token with which mail is sent.
import { Buffer } from "node:buffer";
import { createSign } from "node:crypto";
import { text } from "node:stream/consumers";
import * as z from "zod";
import { AircheckError } from "../base/errors.ts";
import { callUrl } from "./call_url.ts";
import type { OauthSettings } from "./settings.ts";

const GOOGLE_TOKEN_URL = "https://oauth2.googleapis.com/token";
const GOOGLE_SCOPE = "https://mail.google.com/";
const MICROSOFT_SCOPE = "https://outlook.office365.com/.default";
const ASSERTION_SECONDS = 600;

const serviceAccount = z.object({ client_email: z.string(), private_key: z.string() });
/** RFC 6749 §5.1 and §5.2. */
const tokenAnswer = z.object({ access_token: z.string(), error: z.string(), error_description: z.string() })
  .partial();

/** JSON's own errors quote the text, which here is a secret. */
function readJson<T>(schema: z.ZodType<T>, json: string): T | undefined {
  try {
    return schema.parse(JSON.parse(json.replace(/^\uFEFF/, "")));
  } catch {
    return undefined;
  }
}

/** Where tokens come from. */
export function tokenUrlOf({ token_url, tenant }: OauthSettings): string {
  return token_url ??
    (tenant ? `https://login.microsoftonline.com/${tenant}/oauth2/v2.0/token` : GOOGLE_TOKEN_URL);
}

/** RFC 7523: the service account signs a request to act for `user`. */
async function assertionOf(path: string, user: string, audience: string, scope: string): Promise<string> {
  const account = readJson(serviceAccount, await Deno.readTextFile(path));
  if (!account) throw new AircheckError("failed", `${path} is not the JSON key of a service account`);
  const iat = Math.floor(Date.now() / 1000);
  const claims = {
    iss: account.client_email,
    sub: user,
    aud: audience,
    scope,
    iat,
    exp: iat + ASSERTION_SECONDS,
  };
  const signed = [{ alg: "RS256", typ: "JWT" }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
  return `${signed}.${createSign("RSA-SHA256").update(signed).sign(account.private_key, "base64url")}`;
}

async function grantOf(settings: OauthSettings, user: string): Promise<Record<string, string | undefined>> {
  const { client_id, client_secret, refresh_token, service_account, tenant, scope } = settings;
  if (service_account) {
    const assertion = await assertionOf(service_account, user, tokenUrlOf(settings), scope ?? GOOGLE_SCOPE);
    return { grant_type: "urn:ietf:params:oauth:grant-type:jwt-bearer", assertion };
  }
  return {
    grant_type: refresh_token ? "refresh_token" : "client_credentials",
    client_id,
    client_secret,
    refresh_token,
    scope: scope ?? (tenant && MICROSOFT_SCOPE),
  };
}

/** Gets a new token. Mails are few, so none is kept and none can be stale. */
export async function fetchMailToken(
  settings: OauthSettings,
  user: string,
  signal?: AbortSignal,
): Promise<string> {
  const url = new URL(tokenUrlOf(settings));
  const body = new URLSearchParams();
  for (const [name, value] of Object.entries(await grantOf(settings, user))) if (value) body.set(name, value);
  const response = await callUrl(url, { method: "POST", body, signal });
  const answer = readJson(tokenAnswer, await text(response.body));
  if (response.ok && answer?.access_token) return answer.access_token;
  const reason = [response.status, answer?.error, answer?.error_description?.split(/[\r\n]/)[0]].filter(
    Boolean,
  );
  throw new AircheckError(
    "failed",
    `${url.host} gives no token: ${reason.join(" ")}. Check alarms.email.oauth`,
  );
}
