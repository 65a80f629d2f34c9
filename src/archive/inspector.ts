import { LRUCache } from "lru-cache";
import { pauseAfter } from "../async/back_off.ts";
import { within } from "../async/deadline.ts";
import { timeOfSample } from "../audio/grid.ts";
import { type Layout, layoutDurationMs } from "../audio/layout.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { EPSILON_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { LayoutCache } from "./layout_cache.ts";
import type { ListedFile } from "./listing.ts";
import type { IgnoredFile, Recording, RecordingFile, Trouble } from "./recording.ts";
import { isColdStorage, type StoreStat, withReader } from "./stores/store.ts";

/** A file's audio, or why it has none. */
export type Inspection = Recording | IgnoredFile;

interface Look {
  result: Promise<Inspection>;
  /** On the `performance.now()` scale; infinite while a look is under way. */
  freshUntil: number;
  stat?: StoreStat;
  /** How many inspections in a row could not read the file. */
  failures: number;
  /** Where a reader failed. The file counts as unreadable until this byte can be read. */
  failedAtByte?: number;
  /** A reader has reported trouble, so the cached result is out of date. */
  isDistrusted?: boolean;
}

const MAX_ENTRIES = 4000;
/** A recorder sees each of its files once, and would fill the cache with them. Daily work finds its own still there. */
const UNUSED_MS = 26 * HOUR_MS;
const GROWING_FRESH_MS = 100;
const FINISHED_FRESH_MS = 1000;
/** Each try at a remote file costs a request, and a file in cold storage takes hours to restore. */
const RETRY_PAUSES = { firstMs: 1000, longestMs: MINUTE_MS };
const COLD_RETRY_MS = 10 * MINUTE_MS;
/** An inspection on a hung share may never end. Until it ends, the file counts as unreadable. */
const PATIENCE_MS = 30 * SECOND_MS;
/** A smaller file with no audio was only just started, and is not damaged. */
const MIN_RUINED_BYTES = 16 * 1024;

function freshMs({ stat, failures }: Look, result: Inspection): number {
  if ("reason" in result && failures > 0 && !result.store.folder) {
    return isColdStorage(result.reason) ? COLD_RETRY_MS : pauseAfter(failures, RETRY_PAUSES);
  }
  return Math.abs(Date.now() - (stat?.modifiedMs ?? 0)) < MINUTE_MS ? GROWING_FRESH_MS : FINISHED_FRESH_MS;
}

function place(file: RecordingFile, stat: StoreStat, layout: Layout, offsetMs: number): Recording {
  const markedMs = layout.mark
    ? timeOfSample(layout.mark.startSample, layout.mark.sampleRate) + offsetMs
    : NaN;
  // If the name and the tag disagree, trust the name.
  const isExact = markedMs > file.namedMs - EPSILON_MS && markedMs < file.namedMs + SECOND_MS;
  const startMs = isExact ? markedMs : file.namedMs;
  const { store, path, namedMs } = file;
  return {
    store,
    path,
    namedMs,
    ...stat,
    layout,
    isExact,
    startMs,
    endMs: startMs + layoutDurationMs(layout),
  };
}

/** Inspects files, and caches each result while the file's size and date stay the same. */
export class Inspector {
  reportCount = 0;
  readonly #entries = new LRUCache<RecordingFile, Look>({
    maxSize: MAX_ENTRIES,
    sizeCalculation: () => 1,
    ttl: UNUSED_MS,
    ttlResolution: 0,
  });
  readonly #layouts: LayoutCache;
  readonly #offsetMs: number;
  #purgedAtMs = 0;

  constructor(cacheDir: string, offsetMs: number) {
    this.#layouts = new LayoutCache(cacheDir);
    this.#offsetMs = offsetMs;
  }

  /** It never throws. While a file is unchanged, the result is the same object. */
  inspect(file: ListedFile): Promise<Inspection> {
    const known = this.#entries.get(file);
    // Never start a second inspection while one is running, even if that one began before the trouble was reported.
    const isStale = known?.isDistrusted
      ? known.freshUntil < Infinity
      : !(performance.now() < known?.freshUntil!);
    if (known && !isStale) return known.result;
    const entry = { freshUntil: Infinity, failures: 0, failedAtByte: known?.failedAtByte } as Look;
    const looking = this.#look(file, entry, known).then((result) => {
      // An inspection that expired while it ran may have missed the change.
      if (entry.freshUntil === Infinity || entry.failures > 0) {
        entry.freshUntil = performance.now() + freshMs(entry, result);
      }
      entry.result = looking;
      return result;
    });
    const { store, path } = file;
    entry.result = within(PATIENCE_MS, looking)
      .then((result) => result ?? { store, path, reason: "it does not answer", fault: "unreadable" });
    if (!known) this.#forgetUnused();
    this.#entries.set(file, entry);
    return entry.result;
  }

  /** Makes the next look at each file check its size and date. */
  expire(): void {
    for (const entry of this.#entries.values()) {
      // The recorder and retention call this often, and their changes never repair a remote file.
      if (entry.failures > 0 && entry.freshUntil - performance.now() > FINISHED_FRESH_MS) continue;
      entry.freshUntil = Math.min(entry.freshUntil, performance.now());
    }
  }

  /** Forgets every file but these. A file that comes back is listed as a new object, so its old entry is of no use. */
  keepOnly(files: readonly RecordingFile[]): void {
    const gone = new Set(this.#entries.keys());
    for (const file of files) gone.delete(file);
    for (const file of gone) this.#entries.delete(file);
  }

  async #report(file: ListedFile, trouble: Trouble): Promise<void> {
    this.reportCount++;
    if ("damage" in trouble) await this.#layouts.addDamage(file, trouble.damage);
    const entry = this.#entries.get(file);
    if (!entry) return;
    entry.isDistrusted = true;
    if ("failedAtByte" in trouble) entry.failedAtByte = trouble.failedAtByte;
    else await entry.result;
  }

  /** The cache drops an old entry only when it is asked for it. */
  #forgetUnused(): void {
    if (performance.now() - this.#purgedAtMs < HOUR_MS) return;
    this.#purgedAtMs = performance.now();
    this.#entries.purgeStale();
  }

  async #look(file: ListedFile, entry: Look, known: Look | undefined): Promise<Inspection> {
    const { store, path } = file;
    const before = await known?.result;
    try {
      const stat = entry.stat = file.listedStat ?? await store.stat(path);
      if (!stat) return { store, path, reason: "it is gone, or is not a file" };
      const { failedAtByte } = entry;
      if (failedAtByte !== undefined) await withReader(store, path, (reader) => reader.read(failedAtByte, 1));
      entry.failedAtByte = undefined;
      const old = known?.isDistrusted ? undefined : known?.stat;
      const isSameFile = before && old && old.identity === stat.identity;
      if (isSameFile && old.size === stat.size && old.modifiedMs === stat.modifiedMs) return before;
      const hasGrown = isSameFile && "layout" in before && stat.size > old.size &&
        stat.modifiedMs - old.modifiedMs < MINUTE_MS;
      const layout = await this.#layouts.load(file, stat, hasGrown ? before.layout : undefined);
      return { ...place(file, stat, layout, this.#offsetMs), report: (found) => this.#report(file, found) };
    } catch (error) {
      const reason = messageOf(error);
      const size = entry.stat?.size;
      if (error instanceof AircheckError && error.kind === "invalid") {
        const isRuined = reason.includes("holds no") && size! >= MIN_RUINED_BYTES;
        return { store, path, reason, ...isRuined && { fault: "damaged", size } };
      }
      // Unlike bad content, a failed read may be temporary, so it is tried again.
      entry.stat = undefined;
      // Retention may delete a file between its listing and its inspection.
      if (error instanceof Deno.errors.NotFound) return { store, path, reason: "it is gone" };
      entry.failures = (known?.failures ?? 0) + 1;
      const isNews = !before || !("reason" in before) || before.reason !== reason;
      if (isNews) log.warn(`Cannot read ${store.location}/${path}: ${reason}`);
      return { store, path, reason, fault: "unreadable", size };
    }
  }
}
