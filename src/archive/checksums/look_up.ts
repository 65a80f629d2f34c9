// The checksum of one file, in any store.
import { LRUCache } from "lru-cache";
import { MINUTE_MS } from "../../time/span.ts";
import { readWhole, type Store } from "../stores/store.ts";
import { listPath, parseLine } from "./format.ts";
import { type Checksums, listDates, readChecksums } from "./lists.ts";

/** A peer offers no lists, since its names are not those on its disk. It gives a file's line under this ending. */
export const CHECKSUM_ENDING = ".sha256";

/** By location. Years of lists would otherwise be read again for each file of a long copy. */
const recent = new LRUCache<string, { state: string; checksums: Checksums }>({ max: 8, ttl: 10 * MINUTE_MS });

/** What a store's lists say now. The result must not be changed. */
export async function currentChecksums(store: Store): Promise<Checksums> {
  const dates = await listDates(store);
  const state = JSON.stringify([dates, dates.length > 0 && await store.stat(listPath(dates.at(-1)!))]);
  const known = recent.get(store.location);
  if (known?.state === state) return known.checksums;
  const checksums = await readChecksums(store);
  recent.set(store.location, { state, checksums });
  return checksums;
}

/** The SHA-256 that was noted for a file. Undefined if it is still being written, or is another program's. */
export async function listedChecksum(store: Store, path: string): Promise<string | undefined> {
  if (!/^https?:/.test(store.location)) return (await currentChecksums(store)).files.get(path)?.sha256;
  const line = parseLine(new TextDecoder().decode(await readWhole(store, path + CHECKSUM_ENDING)).trimEnd());
  return typeof line !== "string" && line.kind === "sum" ? line.sha256 : undefined;
}
