// The files under /static/. They are read from the install folder and kept in memory; nothing is written.
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { accepts } from "hono/accepts";
import { getMimeType } from "hono/utils/mime";
import { AircheckError } from "../../src/base/errors.ts";
import { type Bundle, bundleEmbed, bundlePage } from "../../src/client/bundle.ts";
import type { RequestContext } from "../context.ts";

/** A file ready to be sent. */
export interface Asset {
  readonly contentType: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly gzipped: Uint8Array<ArrayBuffer>;
  readonly etag: string;
}

interface Scripts extends Pick<Bundle, "startNames"> {
  readonly assets: ReadonlyMap<string, Asset>;
}

const STATIC_DIR = new URL("../../static/", import.meta.url);
const PLAIN_FILE = /^\/static\/((?:\w+\/)*\w+\.(?:css|svg))$/;
/** What is built from static/player/main.ts is served under /static/player/main/. */
const BUILT_FILE = /^\/static\/(\w+\/\w+)\/([\w-]+\.js(?:\.map)?)$/;

const files = new Map<string, { stamp: string; asset: Asset }>();
const built = new Map<string, Promise<Scripts>>();

function assetOf(name: string, content: Uint8Array): Asset {
  const bytes = new Uint8Array(content);
  const etag = `W/"${createHash("sha256").update(bytes).digest("base64url").slice(0, 22)}"`;
  const contentType = getMimeType(name.toLowerCase()) ?? "application/octet-stream";
  return { contentType, bytes, gzipped: new Uint8Array(gzipSync(bytes, { level: 9 })), etag };
}

function scriptsOf(key: string, bundle: () => Promise<Bundle>): Promise<Scripts> {
  return built.getOrInsertComputed(key, () =>
    bundle().then(({ files, startNames }) => ({
      startNames,
      assets: new Map(files.entries().map(([name, bytes]) => [name, assetOf(name, bytes)])),
    }), (error) => {
      built.delete(key);
      throw error;
    }));
}

/** A file as it is served at `urlPath`. It is read again whenever it has changed. */
export async function readAsset(file: URL, urlPath: string): Promise<Asset> {
  const info = await Deno.stat(file).catch((cause) => {
    throw new AircheckError("not-found", `There is no readable file for ${urlPath}`, { cause });
  });
  const stamp = `${info.mtime?.getTime()} ${info.size}`;
  const known = files.get(file.href);
  if (known?.stamp === stamp) return known.asset;
  const asset = assetOf(file.pathname, await Deno.readFile(file));
  files.set(file.href, { stamp, asset });
  return asset;
}

/** The client's file at a path under /static/. */
export async function staticAsset(urlPath: string): Promise<Asset> {
  const plain = PLAIN_FILE.exec(urlPath)?.[1];
  if (plain) return await readAsset(new URL(plain, STATIC_DIR), urlPath);
  const [, entry, name] = BUILT_FILE.exec(urlPath) ?? [];
  const path = `${entry}.ts`;
  const isThere = entry && await Deno.stat(new URL(path, STATIC_DIR)).then(() => true, () => false);
  const asset = isThere && (await scriptsOf(path, () => bundlePage(path))).assets.get(name);
  if (!asset) throw new AircheckError("not-found", `There is nothing at ${urlPath}`);
  return asset;
}

/** The URL paths of a page's script and of all that must load before it runs. `path` is relative to static/. */
export async function scriptPaths(path: string): Promise<string[]> {
  const { startNames } = await scriptsOf(path, () => bundlePage(path));
  return startNames.map((name) => `/static/${path.replace(/\.ts$/, "")}/${name}`);
}

/** The script that defines `<aircheck-player>`. */
export async function embedAsset(): Promise<Asset> {
  const { assets, startNames } = await scriptsOf("embed", bundleEmbed);
  return assets.get(startNames[0])!;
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
