import { within } from "../async/deadline.ts";
import { findDamage } from "../audio/mpeg/damage.ts";
import type { Span } from "../time/span.ts";
import { type Inspection, Inspector } from "./inspector.ts";
import { Listing, type NameRules } from "./listing.ts";
import { ALL_TIME, type Outage, OutageWatch } from "./outages.ts";
import type { IgnoredFile, Recording, RecordingFile } from "./recording.ts";
import { type Store, withReader } from "./stores/store.ts";

/** Where a channel's recordings are and how their names are read. */
export interface CatalogOptions extends NameRules {
  readonly stores: readonly Store[];
  readonly cacheDir: string;
}

interface Source {
  readonly listing: Listing;
  readonly watch: OutageWatch;
  /** Times here are on the `performance.now()` scale. */
  freshUntil: number;
  listedAt?: number;
  costMs: number;
  /** Settles when the listing under way ends, or when it has been waited for long enough. */
  updating?: Promise<void>;
  isOutdated?: boolean;
}

/** A class, since one is made for every range that is read. */
class Hold implements Span, Disposable {
  readonly fromMs: number;
  readonly toMs: number;
  readonly #all: Set<Span>;

  constructor(fromMs: number, toMs: number, all: Set<Span>) {
    this.fromMs = fromMs;
    this.toMs = toMs;
    this.#all = all.add(this);
  }

  [Symbol.dispose](): void {
    this.#all.delete(this);
  }
}

const MIN_FRESH_MS = 250;
/** A listing stays fresh for this many times its cost, so that a huge or remote store is not listed all the time. */
const FRESH_PER_COST = 10;
const MAX_FRESH_MS = 60_000;
const FIRST_WAIT_MS = 20_000;
const WAIT_MS = 1000;
const WAIT_STEP_MS = 100;
const PARALLEL_READS = 32;

/** Waits for `work` for `ms` at most. A pause of the whole process uses up only one step, since the work paused too. */
async function waitInSteps(ms: number, work: Promise<void>): Promise<void> {
  const ended = work.then(() => true);
  for (let leftMs = ms; leftMs > 0; leftMs -= WAIT_STEP_MS) if (await within(WAIT_STEP_MS, ended)) return;
}

/** The recordings of one channel, across its stores. It reads only on demand, so it holds no timer or open file. */
export class Catalog {
  readonly stores: readonly Store[];
  /** The channel's `offset`, which every time given here includes. */
  readonly offsetMs: number;
  readonly #sources: Source[];
  readonly #inspector: Inspector;
  readonly #holds = new Set<Span>();
  #files: readonly RecordingFile[] = [];
  #version = 0;

  constructor(options: CatalogOptions) {
    this.stores = options.stores;
    this.offsetMs = options.offsetMs;
    this.#sources = options.stores.map((store) => new Listing(store, options)).map((listing) => ({
      listing,
      watch: new OutageWatch(listing, options),
      freshUntil: 0,
      costMs: 0,
    }));
    this.#inspector = new Inspector(options.cacheDir, options.offsetMs);
  }

  /** Every file whose name gives a time, earliest first. It is the same array until a file comes or goes. */
  async files(): Promise<readonly RecordingFile[]> {
    for (const source of this.#sources) this.#refresh(source);
    for (const source of this.#sources) if (source.updating) await source.updating;
    const version = this.#sources.reduce((sum, source) => sum + source.listing.version, 0);
    if (version !== this.#version) {
      this.#version = version;
      this.#files = this.#sources.flatMap((source) => source.listing.files()).sort((a, b) =>
        a.namedMs - b.namedMs
      );
      this.#inspector.keepOnly(this.#files);
    }
    return this.#files;
  }

  /** Looks into one of `files()`: its audio, or the reason that it has none. */
  inspect(file: RecordingFile): Promise<Inspection> {
    return this.#inspector.inspect(file);
  }

  /** Goes up whenever a reader reports trouble with a recording. */
  get reportCount(): number {
    return this.#inspector.reportCount;
  }

  /** Those of `files` that hold audio, in the same order. */
  async recordings(files: readonly RecordingFile[]): Promise<Recording[]> {
    return (await this.inspections(files)).filter((inspection) => "layout" in inspection);
  }

  /** Looks into each of `files`, a few at a time. */
  async inspections(files: readonly RecordingFile[]): Promise<Inspection[]> {
    const seen: Inspection[] = [];
    for (let start = 0; start < files.length; start += PARALLEL_READS) {
      seen.push(
        ...await Promise.all(files.slice(start, start + PARALLEL_READS).map((file) => this.inspect(file))),
      );
    }
    return seen;
  }

  /** The files that were ignored because of their names. Only `inspect` finds files with no audio. */
  async ignored(): Promise<IgnoredFile[]> {
    await this.files();
    return this.#sources.flatMap((source) => source.listing.ignored());
  }

  /** The stores that cannot be listed. */
  async unreachable(): Promise<{ store: Store; reason: string }[]> {
    await this.files();
    return this.#sources.flatMap(({ listing: { store, failure }, listedAt }) => {
      const reason = listedAt === undefined ? "it does not answer" : failure;
      return reason ? [{ store, reason }] : [];
    });
  }

  /** The spans that may be in stores or folders which the last `files()` could not list. */
  outages(): Outage[] {
    return this.#sources.flatMap(({ listing: { store }, listedAt, watch }) =>
      listedAt === undefined ? [{ ...ALL_TIME, store, reason: "it does not answer" }] : watch.outages
    );
  }

  /** Reads all the frames of a recording, so that any damage shows in coverage from now on. True if it found some. */
  async examine({ store, path, layout, size, report }: Recording): Promise<boolean> {
    const damage = await withReader(
      store,
      path,
      (reader) => findDamage(layout, reader.read.bind(reader), { from: 0, to: size }),
    );
    if (damage.length > 0) await report?.({ damage });
    return damage.length > 0;
  }

  /** Tells the catalog that files were added, removed or changed, so that the next query checks again. */
  invalidate(): void {
    for (const source of this.#sources) source.isOutdated = true;
    this.#inspector.expire();
  }

  /** Marks a span as being read, so that retention leaves its recordings alone. */
  hold({ fromMs, toMs }: Span): Disposable {
    return new Hold(fromMs, toMs, this.#holds);
  }

  isHeld(span: Span): boolean {
    return this.#holds.values().some((held) => held.fromMs < span.toMs && span.fromMs < held.toMs);
  }

  #refresh(source: Source): void {
    if (source.updating || (!source.isOutdated && performance.now() < source.freshUntil)) return;
    // A hung share or peer must not delay the other stores. Its last listing is used meanwhile.
    const updated = this.#update(source).finally(() => source.updating = undefined);
    source.updating = waitInSteps(source.listedAt === undefined ? FIRST_WAIT_MS : WAIT_MS, updated);
  }

  async #update(source: Source): Promise<void> {
    do {
      source.isOutdated = false;
      const started = performance.now();
      await source.listing.update();
      await source.watch.update();
      source.listedAt = performance.now();
      // Use the faster of two listings, so that one slow moment on a busy machine does not delay later updates.
      const costMs = Math.min(source.costMs, source.costMs = source.listedAt - started);
      source.freshUntil = source.listedAt +
        Math.min(MAX_FRESH_MS, Math.max(MIN_FRESH_MS, costMs * FRESH_PER_COST));
    } while (source.isOutdated);
  }
}

/** How many of `files` are named before `timeMs`. */
export function countBefore(files: readonly RecordingFile[], timeMs: number): number {
  let [low, high] = [0, files.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (files[middle].namedMs < timeMs) low = middle + 1;
    else high = middle;
  }
  return low;
}
