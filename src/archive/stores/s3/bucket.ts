import { unescape } from "node:querystring";
import { AircheckError } from "../../../base/errors.ts";
import type { S3Settings } from "../remote/settings.ts";

/** Where a bucket is, and the keys to it. */
export interface Bucket {
  /** `s3://bucket/prefix`, with no slash at the end. */
  readonly location: string;
  /** The bucket's own URL, with no slash at the end. */
  readonly url: string;
  /** Empty, or ending in a slash. */
  readonly prefix: string;
  readonly region: string;
  readonly keys?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
}

/** Reads an environment variable. */
export type Environment = (name: string) => string | undefined;

/** The key, secret and token all come from one place: the settings or the environment. */
function keysOf(settings: S3Settings, env: Environment): Bucket["keys"] {
  const [accessKeyId, secretAccessKey, sessionToken] = settings.access_key_id
    ? [settings.access_key_id, settings.secret_access_key, settings.session_token]
    : ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"].map((name) =>
      env(name) || undefined
    );
  return accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined;
}

/**
 * The bucket at `s3://bucket/prefix`, configured from the settings, or else the environment. No other source is used.
 */
export function findBucket(location: string, settings: S3Settings, env: Environment): Bucket {
  const [, name, path = ""] = /^s3:\/\/([\w.-]+)(?:\/(.*))?$/is.exec(location) ?? [];
  const parts = path.split("/").filter((part) => part !== "");
  if (!name || parts.some((part) => /^\.\.?$/.test(unescape(part)))) {
    throw new AircheckError("invalid", `${location} is not of the form s3://bucket/prefix`);
  }
  const region = settings.region || env("AWS_REGION") || env("AWS_DEFAULT_REGION") || "us-east-1";
  const given = settings.endpoint || env("AWS_ENDPOINT_URL_S3") || env("AWS_ENDPOINT_URL");
  const endpoint = URL.parse(given || `https://s3.${region}.amazonaws.com`);
  if (!endpoint || !/^https?:$/.test(endpoint.protocol)) {
    throw new AircheckError(
      "invalid",
      `The S3 endpoint must be a URL such as http://host:9000, not ${given}`,
    );
  }
  const mount = endpoint.pathname.replace(/\/$/, "");
  // A dot in the bucket's name would not match the service's wildcard certificate.
  const isPathStyle = settings.path_style ?? (!!given || name.includes("."));
  return {
    location: ["s3:/", name, ...parts].join("/"),
    url: isPathStyle
      ? `${endpoint.origin}${mount}/${name}`
      : `${endpoint.protocol}//${name}.${endpoint.host}${mount}`,
    prefix: parts.map((part) => `${part}/`).join(""),
    region,
    keys: keysOf(settings, env),
  };
}
