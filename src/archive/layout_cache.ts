import { join } from "node:path";
import type { Layout } from "../audio/layout.ts";
import { messageOf } from "../base/errors.ts";
import { digestOf } from "../files/digest.ts";
import { statIfExists, writeWhole } from "../files/write_whole.ts";
import { log } from "../base/log.ts";
import { DAY_MS } from "../time/span.ts";
import { isDecoded, readAnyLayout } from "./decoded/layout.ts";
import type { RecordingFile } from "./recording.ts";
import { type StoreStat, withReader } from "./stores/store.ts";

/** Raise it when a layout's shape or meaning changes. */
const CACHE_VERSION = 1;
/** Probing a constant-bitrate file stays well under this; reading more means its frames were walked. */
const WORTH_CACHING_BYTES = 1_000_000;
const KEEP_MS = 31 * DAY_MS;
/** The folder is pruned with the first new entry after a start, and then after this many more. */
const PRUNE_EVERY = 100;

/** Keeps on disk the layouts that took a walk through every frame. */
export class LayoutCache {
  readonly #folder: string;
  /** Listed once, so that the usual file, which has no entry, costs no look-up. */
  #names: Promise<Set<string>> | undefined;
  #pruneAbove = 0;

  constructor(cacheDir: string) {
    this.#folder = join(cacheDir, "layouts");
  }

  /** A file's layout, from the cache or from the file. `earlier` is as for `readLayout`. */
  async load({ store, path }: RecordingFile, stat: StoreStat, earlier?: Layout): Promise<Layout> {
    const names = await (this.#names ??= this.#list());
    const nameEntry = async (): Promise<string> => `${await digestOf(`${store.location}/${path}`)}.json`;
    const stamp = `${CACHE_VERSION} ${stat.size} ${stat.modifiedMs}`;
    if (names.size > 0 && !earlier) {
      const name = await nameEntry();
      const cached = names.has(name) && await this.#read(name, stamp);
      if (cached) return cached;
    }
    let bytesRead = 0;
    const layout = await withReader(store, path, (reader) => {
      const read = (offset: number, length: number): Promise<Uint8Array> => {
        bytesRead += length;
        return reader.read(offset, length);
      };
      return readAnyLayout(path, read, stat.size, earlier);
    });
    if (bytesRead > WORTH_CACHING_BYTES || isDecoded(layout)) {
      const name = await nameEntry();
      await writeWhole(join(this.#folder, name), JSON.stringify({ stamp, layout }), {
        overwrite: true,
        sync: false,
      })
        .then(
          () => names.add(name).size > this.#pruneAbove ? this.#prune(names) : undefined,
          (error) => log.warn(`Cannot cache the index of ${path}: ${messageOf(error)}`),
        );
    }
    return layout;
  }

  /** Removes the entries that are a month old. Those of recordings that are still there are made again when needed. */
  async #prune(names: Set<string>): Promise<void> {
    this.#pruneAbove = Infinity;
    for (const name of names) {
      const path = join(this.#folder, name);
      const madeMs = (await statIfExists(path).catch(() => undefined))?.mtime?.getTime() ?? 0;
      if (Date.now() - madeMs > KEEP_MS) {
        await Deno.remove(path).catch(() => {}).finally(() => names.delete(name));
      }
    }
    this.#pruneAbove = names.size + PRUNE_EVERY;
  }

  // In both of these, a cache that is missing or damaged only means that the work is done again.
  #list(): Promise<Set<string>> {
    return Array.fromAsync(Deno.readDir(this.#folder), (entry) => entry.name)
      .then((names) => new Set(names), () => new Set());
  }

  #read(name: string, stamp: string): Promise<Layout | undefined> {
    return Deno.readTextFile(join(this.#folder, name)).then(JSON.parse)
      .then((saved) => saved?.stamp === stamp ? saved.layout : undefined, () => undefined);
  }
}
