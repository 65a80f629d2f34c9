import { join } from "node:path";
import type { Layout } from "../audio/layout.ts";
import { type ByteRange, findDamage, mergeRanges, withDamage } from "../audio/mpeg/damage.ts";
import { messageOf } from "../base/errors.ts";
import { digestOf } from "../files/digest.ts";
import { statIfExists, writeWhole } from "../files/write_whole.ts";
import { log } from "../base/log.ts";
import { DAY_MS } from "../time/span.ts";
import { isDecoded, readAnyLayout } from "./decoded/layout.ts";
import type { RecordingFile } from "./recording.ts";
import { type StoreStat, withReader } from "./stores/store.ts";

/** Raise it when a layout's shape or meaning changes. */
const CACHE_VERSION = 2;
/** Probing a constant-bitrate file stays well under this; reading more means its frames were walked. */
const WORTH_CACHING_BYTES = 1_000_000;
const KEEP_MS = 31 * DAY_MS;
/** The folder is pruned with the first new entry after a start, and then after this many more. */
const PRUNE_EVERY = 100;

async function damageEntryOf({ store, path }: RecordingFile): Promise<string> {
  return `${await digestOf(`${store.location}/${path}`)}.damage.json`;
}

/** Keeps on disk the layouts that took a walk through every frame, and where damage has been found. */
export class LayoutCache {
  readonly #folder: string;
  /** The cache folder is listed once, so that a file with no entry (the usual case) needs no disk look-up. */
  #names: Promise<Set<string>> | undefined;
  #pruneAbove = 0;
  /** By entry name. It is only a hint, which each load checks, since the file may have been repaired. */
  readonly #damage = new Map<string, readonly ByteRange[]>();

  constructor(cacheDir: string) {
    this.#folder = join(cacheDir, "layouts");
  }

  /** A file's layout, from the cache or from the file. `earlier` is as for `readLayout`. */
  async load(file: RecordingFile, stat: StoreStat, earlier?: Layout): Promise<Layout> {
    const layout = await this.#loadWhole(file, stat, earlier);
    const hints = await this.#hintsOf(file);
    if (hints.length === 0) return layout;
    const damage = await withReader(file.store, file.path, async (reader) => {
      const found: ByteRange[] = [];
      for (const hint of hints) found.push(...await findDamage(layout, reader.read.bind(reader), hint));
      return found;
    });
    return withDamage(layout, mergeRanges(damage));
  }

  /** Notes damage that a reader has met, for every later load. */
  async addDamage(file: RecordingFile, damage: readonly ByteRange[]): Promise<void> {
    const [name, saved] = [await damageEntryOf(file), await this.#hintsOf(file)];
    const hints = mergeRanges([...this.#damage.get(name) ?? saved, ...damage]);
    this.#damage.set(name, hints);
    await this.#save(name, hints, file.path);
  }

  async #hintsOf(file: RecordingFile): Promise<readonly ByteRange[]> {
    const names = await (this.#names ??= this.#list());
    if (names.size + this.#damage.size === 0) return [];
    const name = await damageEntryOf(file);
    const hints = this.#damage.get(name) ?? (names.has(name) && await this.#readJson(name));
    return Array.isArray(hints) ? hints.filter((hint) => hint?.from < hint?.to) : [];
  }

  async #loadWhole({ store, path }: RecordingFile, stat: StoreStat, earlier?: Layout): Promise<Layout> {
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
      await this.#save(await nameEntry(), { stamp, layout }, path);
    }
    return layout;
  }

  async #save(name: string, entry: unknown, path: string): Promise<void> {
    const names = await this.#names!;
    await writeWhole(join(this.#folder, name), JSON.stringify(entry), { overwrite: true, sync: false }).then(
      () => names.add(name).size > this.#pruneAbove ? this.#prune(names) : undefined,
      (error) => log.warn(`Cannot cache the index of ${path}: ${messageOf(error)}`),
    );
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

  // In both functions, a missing or damaged cache only means that the work is done again.
  #list(): Promise<Set<string>> {
    return Array.fromAsync(Deno.readDir(this.#folder), (entry) => entry.name)
      .then((names) => new Set(names), () => new Set());
  }

  #readJson(name: string): Promise<unknown> {
    return Deno.readTextFile(join(this.#folder, name)).then(JSON.parse).catch(() => undefined);
  }

  async #read(name: string, stamp: string): Promise<Layout | undefined> {
    const saved = await this.#readJson(name) as { stamp?: string; layout?: Layout } | undefined;
    return saved?.stamp === stamp ? saved.layout : undefined;
  }
}
