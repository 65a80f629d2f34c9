import { LRUCache } from "lru-cache";
import { timeOfSample } from "../audio/grid.ts";
import { type Layout, layoutDurationMs } from "../audio/layout.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { EPSILON_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { LayoutCache } from "./layout_cache.ts";
import type { ListedFile } from "./listing.ts";
import type { IgnoredFile, Recording, RecordingFile } from "./recording.ts";
import type { StoreStat } from "./stores/store.ts";

/** A file's audio, or why it has none. */
export type Inspection = Recording | IgnoredFile;

interface Look {
  result: Promise<Inspection>;
  /** On the `performance.now()` scale; infinite while a look is under way. */
  freshUntil: number;
  stat?: StoreStat;
}

const MAX_ENTRIES = 4000;
/** A recorder sees each of its files once, and would fill the cache with them. Daily work finds its own still there. */
const UNUSED_MS = 26 * HOUR_MS;
const GROWING_FRESH_MS = 100;
const FINISHED_FRESH_MS = 1000;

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

/** Looks into files, and remembers what it saw for as long as their size and date stay the same. */
export class Inspector {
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
    if (known && performance.now() < known.freshUntil) return known.result;
    const entry = { freshUntil: Infinity } as Look;
    entry.result = this.#look(file, entry, known).finally(() => {
      const isGrowing = Math.abs(Date.now() - (entry.stat?.modifiedMs ?? 0)) < MINUTE_MS;
      entry.freshUntil = performance.now() + (isGrowing ? GROWING_FRESH_MS : FINISHED_FRESH_MS);
    });
    if (!known) this.#forgetUnused();
    this.#entries.set(file, entry);
    return entry.result;
  }

  /** Makes the next look at each file check its size and date. */
  expire(): void {
    for (const entry of this.#entries.values()) {
      entry.freshUntil = Math.min(entry.freshUntil, performance.now());
    }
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
      const old = known?.stat;
      const isSameFile = before && old && old.identity === stat.identity;
      if (isSameFile && old.size === stat.size && old.modifiedMs === stat.modifiedMs) return before;
      const hasGrown = isSameFile && "layout" in before && stat.size > old.size &&
        stat.modifiedMs - old.modifiedMs < MINUTE_MS;
      const layout = await this.#layouts.load(file, stat, hasGrown ? before.layout : undefined);
      return place(file, stat, layout, this.#offsetMs);
    } catch (error) {
      const reason = messageOf(error);
      if (!(error instanceof AircheckError && error.kind === "invalid")) {
        // Unlike bad content, a failed read may pass, so it is tried again.
        entry.stat = undefined;
        const isNews = !before || !("reason" in before) || before.reason !== reason;
        if (isNews) log.warn(`Cannot read ${store.location}/${path}: ${reason}`);
      }
      return { store, path, reason };
    }
  }
}
