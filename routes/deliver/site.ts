import { join } from "node:path";
import { getMimeType } from "hono/utils/mime";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { stampOf } from "../../src/deliver/site/records.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { deliveryContext } from "../../src/station/delivery_context.ts";
import type { Services } from "../../src/station/services.ts";
import type { SiteJson } from "../../src/deliver/site/build.ts";
import { adminOnly, audit } from "../access/guard.ts";
import { ownOrigin } from "../access/origin.ts";
import { sendResource } from "../byte_range.ts";
import type { App, RequestContext } from "../context.ts";

/** The site's addresses, or null if there is none, and what went wrong at its last build. */
export interface DistJson {
  readonly site: SiteJson | null;
  readonly problems: readonly string[];
}

const CHUNK_BYTES = 256 * 1024;

/** The pages have no script. A station's own stylesheet may bring its fonts and logo from anywhere. */
const POLICY =
  "default-src 'none'; media-src 'self'; style-src 'self' https:; img-src * data:; font-src * data:; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const TYPES: Readonly<Record<string, string>> = {
  mp2: "audio/mpeg",
  wav: "audio/wav",
  xml: "application/rss+xml; charset=utf-8",
};

async function* readRange(
  store: FolderStore,
  path: string,
  start: number,
  end: number,
): AsyncGenerator<Uint8Array> {
  const reader = await store.open(path);
  try {
    for (let at = start; at < end; at += CHUNK_BYTES) {
      yield await reader.read(at, Math.min(CHUNK_BYTES, end - at));
    }
  } finally {
    reader.close();
  }
}

async function sendSiteFile(c: RequestContext, { station }: Services): Promise<Response> {
  const { dist, server } = station.settings;
  const asked = c.req.path.slice("/dist/".length);
  const path = /(^|\/)$/.test(asked) ? `${asked}index.html` : asked;
  // Only what the builder wrote is served, so no path can lead anywhere else.
  const stamp = dist && stampOf(station.database, path);
  const store = dist && new FolderStore(dist.folder);
  const stat = stamp && await store?.stat(path);
  if (!stat || !store) {
    if (dist && stampOf(station.database, `${path}/index.html`)) return c.redirect(`${path}/`, 301);
    throw new AircheckError("not-found", `There is nothing at ${c.req.path}`);
  }
  const headers = {
    "Content-Type": TYPES[path.split(".").at(-1)!] ?? getMimeType(path)!,
    "Content-Security-Policy": POLICY,
    "X-Robots-Tag": "noindex, nofollow",
  };
  if (path.endsWith("/feed.xml")) {
    const { withAbsoluteLinks } = await import("../../src/deliver/site/feed.ts");
    const feed = await Deno.readTextFile(join(store.folder, path));
    return c.body(withAbsoluteLinks(feed, `${ownOrigin(c, server)}/dist/${path}`), 200, headers);
  }
  return await sendResource(c, {
    byteLength: stat.size,
    etag: `"${stamp}"`,
    headers,
    read: (start, end) => readRange(store, path, start, end),
  });
}

/** The distribution site, and its list of pages for admins. */
export function addSiteRoutes(app: App, services: Services): void {
  const { station, delivery } = services;

  app.get("/api/dist", adminOnly, async (c) => {
    const { describeSite } = await import("../../src/deliver/site/build.ts");
    const site = station.settings.dist ? await describeSite(deliveryContext(station)) : null;
    return c.json<DistJson>({ site, problems: delivery.publisher.problems });
  });

  app.post("/api/dist/rebuild", (c) => {
    if (!station.settings.dist) throw new AircheckError("conflict", "There is no site: set dist.folder");
    delivery.rebuildSite();
    audit(c, services, "dist-rebuild", "");
    return c.body(null, 202);
  });

  app.get("/dist/*", (c) => sendSiteFile(c, services));
}
