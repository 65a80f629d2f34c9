// The files under /static/. They are read from the install folder and kept in memory; nothing is written.
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { accepts } from "hono/accepts";
import { getMimeType } from "hono/utils/mime";
import { AircheckError } from "../../src/errors.ts";
import type { RequestContext } from "../context.ts";
import { importsOf, toJavaScript } from "./strip.ts";

/** A file ready to be sent. */
export interface Asset {
  readonly contentType: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly gzipped: Uint8Array<ArrayBuffer>;
  readonly etag: string;
  /** The URL paths of the modules that it imports. */
  readonly imports: readonly string[];
}

const ROOT = new URL("../../", import.meta.url);
const CLIENT_FILE = /^\/static\/((?!src\/)(?:\w+\/)*\w+\.(?:ts|css|svg))$/;
const SHARED_FILE = /^\/static\/(src\/(?:time\/\w+|errors)\.ts)$/;

const cache = new Map<string, { stamp: string; asset: Asset }>();

function assetOf(
  bytes: Uint8Array<ArrayBuffer>,
  contentType: string,
  imports: readonly string[] = [],
): Asset {
  const etag = `W/"${createHash("sha256").update(bytes).digest("base64url").slice(0, 22)}"`;
  return { contentType, bytes, gzipped: new Uint8Array(gzipSync(bytes, { level: 9 })), etag, imports };
}

/** JavaScript, ready to be sent. */
export function scriptAsset(script: string, imports?: readonly string[]): Asset {
  return assetOf(new TextEncoder().encode(script), "text/javascript; charset=utf-8", imports);
}

function prepare({ pathname }: URL, content: Uint8Array<ArrayBuffer>, urlPath: string): Asset {
  if (!pathname.endsWith(".ts")) {
    return assetOf(content, getMimeType(pathname.toLowerCase()) ?? "application/octet-stream");
  }
  const script = toJavaScript(new TextDecoder().decode(content));
  return scriptAsset(script, importsOf(script).map((name) => new URL(name, `file://${urlPath}`).pathname));
}

/** A file as it is served at `urlPath`. It is read again whenever it has changed. */
export async function readAsset(file: URL, urlPath: string): Promise<Asset> {
  const info = await Deno.stat(file).catch((cause) => {
    throw new AircheckError("not-found", `There is no readable file for ${urlPath}`, { cause });
  });
  const stamp = `${info.mtime?.getTime()} ${info.size}`;
  const known = cache.get(file.href);
  if (known?.stamp === stamp) return known.asset;
  const asset = prepare(file, await Deno.readFile(file), urlPath);
  cache.set(file.href, { stamp, asset });
  return asset;
}

/** The client's file at a path under /static/. Of the server's own source, only the browser-safe part is there. */
export function staticAsset(urlPath: string): Promise<Asset> {
  const path = CLIENT_FILE.test(urlPath) ? urlPath.slice(1) : SHARED_FILE.exec(urlPath)?.[1];
  if (!path) return Promise.reject(new AircheckError("not-found", `There is nothing at ${urlPath}`));
  return readAsset(new URL(path, ROOT), urlPath);
}

/** The URL paths of a module and of all that must load before it runs. */
export async function moduleGraph(urlPath: string): Promise<string[]> {
  const paths = new Set([urlPath]);
  for (const path of paths) for (const imported of (await staticAsset(path)).imports) paths.add(imported);
  return [...paths];
}

/** Browsers check their copy on every use, so an upgrade never leaves them with a mix of old and new modules. */
export function sendAsset(c: RequestContext, asset: Asset): Response {
  c.header("ETag", asset.etag);
  c.header("Cache-Control", "no-cache");
  c.header("Vary", "Accept-Encoding", { append: true });
  if (c.req.header("If-None-Match")?.includes(asset.etag.slice(2))) return c.body(null, 304);
  c.header("Content-Type", asset.contentType);
  const encoding = accepts(c, { header: "Accept-Encoding", supports: ["gzip"], default: "identity" });
  if (encoding !== "gzip") return c.body(asset.bytes);
  return c.body(asset.gzipped, 200, { "Content-Encoding": "gzip" });
}
