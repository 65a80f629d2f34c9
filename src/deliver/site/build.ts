import { dirname, join } from "node:path";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { digestOf } from "../../files/digest.ts";
import { waitForLock } from "../../files/file_lock.ts";
import { removeIfExists, statIfExists, writeWhole } from "../../files/write_whole.ts";
import type { DeliveryContext } from "../context.ts";
import type { WorkOptions } from "../disc/disc.ts";
import { sweepLeftovers } from "../leftovers.ts";
import { addressOf, loadSecret } from "./address.ts";
import { type Site, syncEpisodes } from "./episodes.ts";
import { podcastFeed } from "./feed.ts";
import { BLANK_PAGE, indexPage, sponsorPage } from "./markup.ts";
import { type Page, pagesOf } from "./pages.ts";
import { loadEpisodes, loadFiles, LOCAL, noteFile } from "./records.ts";
import type { Sources } from "./sources.ts";

/** The site's addresses, from its root, as the API and `--json` give them. */
export interface SiteJson {
  /** The site's public address, if it is set. */
  readonly url: string | null;
  readonly index: string;
  readonly pages: readonly {
    fields: readonly string[];
    path: string;
    feed: string | null;
    episodes: number;
  }[];
}

/** What one build did. */
export interface BuildReport {
  /** Audio files copied, other files written, and files removed. */
  readonly copied: number;
  readonly written: number;
  readonly removed: number;
  readonly uploaded: number;
  readonly problems: readonly string[];
}

async function openSite(context: DeliveryContext): Promise<Site> {
  const { dist, stateDir } = context;
  if (!dist) {
    throw new AircheckError("invalid", "There is no site to build: name its folder with dist.folder");
  }
  return { ...context, dist, secret: dist.secret ?? await loadSecret(stateDir) };
}

/** The pages that the site has. */
export async function describeSite(context: DeliveryContext): Promise<SiteJson> {
  const site = await openSite(context);
  const pages = pagesOf(site, [...loadEpisodes(site.database).values()]).map((
    { fields, address, episodes },
  ) => ({
    fields,
    path: `${address}/`,
    feed: site.dist.downloads ? `${address}/feed.xml` : null,
    episodes: episodes.length,
  }));
  return { url: site.dist.url ?? null, index: `${addressOf(site.secret, "index")}/`, pages };
}

async function documentsOf(site: Site, pages: readonly Page[]): Promise<Map<string, string | Uint8Array>> {
  const { stylesheet = new URL("style.css", import.meta.url), downloads } = site.dist;
  const style = await Deno.readFile(stylesheet).catch((cause) => {
    throw new AircheckError("failed", `Cannot read dist.stylesheet: ${messageOf(cause)}`, { cause });
  });
  const documents = new Map<string, string | Uint8Array>([["style.css", style]]);
  for (const page of pages) {
    documents.set(`${page.address}/index.html`, sponsorPage(site, page));
    if (downloads) documents.set(`${page.address}/feed.xml`, podcastFeed(site, page));
  }
  return documents.set(`${addressOf(site.secret, "index")}/index.html`, indexPage(site, pages));
}

async function writeIfChanged(
  site: Site,
  path: string,
  content: string | Uint8Array,
  old?: string,
): Promise<boolean> {
  const stamp = await digestOf(typeof content === "string" ? content : content.toBase64());
  if (stamp === old && await statIfExists(join(site.dist.folder, path))) return false;
  await writeWhole(join(site.dist.folder, path), content, { overwrite: true });
  noteFile(site.database, LOCAL, path, stamp);
  return true;
}

async function removeFile({ dist, database }: Site, path: string): Promise<void> {
  await removeIfExists(join(dist.folder, path));
  noteFile(database, LOCAL, path, undefined);
  for (let parent = dirname(path); parent !== "."; parent = dirname(parent)) {
    const folder = join(dist.folder, parent);
    if (await statIfExists(folder) && (await Array.fromAsync(Deno.readDir(folder))).length === 0) {
      await Deno.remove(folder);
    }
  }
}

/** Brings the site up to date, and its copy on the web host. It touches no file that it did not put there. */
export async function buildSite(
  context: DeliveryContext,
  sources: Sources,
  options: WorkOptions & { readonly upload: boolean },
): Promise<BuildReport> {
  using _lock = await waitForLock(join(context.stateDir, "dist.lock"), options.signal);
  const site = await openSite(context);
  // Before any page, since a host that finds no index lists the folder, and so every address.
  if (!await statIfExists(join(site.dist.folder, "index.html"))) {
    await writeIfChanged(site, "index.html", BLANK_PAGE);
  }
  const { episodes, copied, problems } = await syncEpisodes(site, sources, options);
  const documents = await documentsOf(site, pagesOf(site, episodes));
  const before = loadFiles(site.database, LOCAL);
  let [written, uploaded] = [0, 0];
  for (const [path, content] of documents) {
    if (await writeIfChanged(site, path, content, before.get(path))) written++;
  }
  const wanted = new Set(["index.html", ...documents.keys(), ...episodes.map(({ path }) => path)]);
  for (const folder of new Set([...wanted, ...before.keys()].map((path) => dirname(path)))) {
    await sweepLeftovers(join(site.dist.folder, folder));
  }
  const stale = new Set(before.keys()).difference(wanted);
  for (const path of stale) await removeFile(site, path);
  if (site.dist.upload && options.upload) {
    try {
      uploaded = await (await import("./upload.ts")).uploadSite(site, site.dist.upload, options);
    } catch (error) {
      options.signal?.throwIfAborted();
      problems.push(`Cannot upload to ${new URL(site.dist.upload.url).host}: ${messageOf(error)}`);
    }
  }
  return { copied, written, removed: stale.size, uploaded, problems };
}
