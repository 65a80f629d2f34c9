// What a store that cannot be listed may hold. Without this, its recordings would look like gaps.
import { join } from "node:path";
import { digestOf } from "../files/digest.ts";
import { writeWhole } from "../files/write_whole.ts";
import { HOUR_MS, type Span } from "../time/span.ts";
import { INFO_PATH } from "./folder_info.ts";
import type { Listing } from "./listing.ts";
import type { RecordingFile } from "./recording.ts";
import { PeerStore } from "./stores/peer_store.ts";
import type { Store } from "./stores/store.ts";

/** A span in which a store may have audio that cannot be read now. */
export interface Outage extends Span {
  readonly store: Store;
  readonly reason: string;
  /** The folder is not there, as when its disk is unplugged. */
  readonly isAbsent?: boolean;
}

interface OutageOptions {
  readonly cacheDir: string;
  readonly offsetMs: number;
  /** All of the channel's. */
  readonly stores: readonly Store[];
}

/** What a store held when it was last listed. */
interface Held extends Span {
  readonly identity?: string;
}

/** All time, for a store of which nothing is known. */
export const ALL_TIME: Span = { fromMs: -Infinity, toMs: Infinity };

const ABSENT = /no such folder|not a directory|os error (20|267)\b/i;

function extentOf(files: readonly RecordingFile[]): Span {
  let [fromMs, lastMs, beforeLastMs] = [Infinity, -Infinity, -Infinity];
  for (const { namedMs } of files) {
    fromMs = Math.min(fromMs, namedMs);
    if (namedMs !== lastMs) beforeLastMs = Math.max(beforeLastMs, Math.min(lastMs, namedMs));
    lastMs = Math.max(lastMs, namedMs);
  }
  // The last recording is taken to be as long as the one before it.
  const lengthMs = lastMs - beforeLastMs <= 24 * HOUR_MS ? lastMs - beforeLastMs : 0;
  return { fromMs, toMs: lastMs + Math.max(HOUR_MS, lengthMs) };
}

const isDated = (path: string): boolean => /\d/.test(path);

/** Dated folders sort by time, so one that cannot be listed lies between its neighbours. */
function spanOfFolder(path: string, files: readonly RecordingFile[]): Span {
  let { fromMs, toMs } = ALL_TIME;
  for (const file of files) {
    if (file.path < `${path}/`) fromMs = Math.max(fromMs, file.namedMs);
    else toMs = Math.min(toMs, file.namedMs);
  }
  return fromMs < toMs ? { fromMs, toMs } : ALL_TIME;
}

/** Follows one listing, and remembers across restarts what span its store held. */
export class OutageWatch {
  outages: readonly Outage[] = [];
  readonly #listing: Listing;
  readonly #cacheDir: string;
  readonly #offsetMs: number;
  /** A peer keeps recording while it is unreachable. A bucket may also grow, unless we fill it from our own folders. */
  readonly #mayGrow: boolean;
  #held: Held | undefined;
  #hasLoaded = false;
  #version = -1;
  #files: readonly RecordingFile[] = [];

  constructor(listing: Listing, { cacheDir, offsetMs, stores }: OutageOptions) {
    const { store } = listing;
    this.#mayGrow = store instanceof PeerStore || (!store.folder && stores.length === 1);
    this.#offsetMs = offsetMs;
    this.#listing = listing;
    this.#cacheDir = cacheDir;
  }

  /** Call it after each update of the listing. */
  async update(): Promise<void> {
    const { store, failure, version } = this.#listing;
    if (!this.#hasLoaded) this.#held = await this.#load();
    this.#hasLoaded = true;
    const isChanged = version !== this.#version;
    if (isChanged) this.#files = this.#listing.files();
    this.#version = version;
    const reason = failure ?? await this.#unmounted();
    if (reason) return void (this.outages = this.#whole(reason));
    const folders = this.#listing.ignored()
      .filter(({ fault, path, reason }) =>
        fault === "unreadable" && (isDated(path) || reason.includes(INFO_PATH))
      )
      .map(({ path, reason }) => ({
        ...isDated(path) ? spanOfFolder(path, this.#files) : ALL_TIME,
        store,
        reason: `${path}: ${reason}`,
      }));
    const remote = (store.outages ?? []).map(({ fromMs, toMs, reason }) => (
      { fromMs: fromMs > 0 ? fromMs + this.#offsetMs : -Infinity, toMs: toMs + this.#offsetMs, store, reason }
    ));
    this.outages = [...folders, ...remote];
    if (isChanged) await this.#remember();
  }

  #whole(reason: string): Outage[] {
    const { store } = this.#listing;
    const held = this.#held;
    const isAbsent = !!store.folder && (!this.#listing.failure || ABSENT.test(reason));
    if (!held) return isAbsent ? [] : [{ ...ALL_TIME, store, reason }];
    return [{ fromMs: held.fromMs, toMs: this.#mayGrow ? Infinity : held.toMs, store, reason, isAbsent }];
  }

  /** An unmounted disk leaves an empty folder, whose id differs from that of the earlier folder. */
  async #unmounted(): Promise<string | undefined> {
    if (this.#files.length > 0 || !this.#held?.identity || await this.#identity() === this.#held.identity) {
      return;
    }
    return "it is empty, and is not the folder that held the recordings. Is its disk mounted?";
  }

  async #identity(): Promise<string | undefined> {
    const { store } = this.#listing;
    return store.folder && (await store.stat("").catch(() => undefined))?.identity;
  }

  async #path(): Promise<string> {
    return join(this.#cacheDir, "held", `${await digestOf(this.#listing.store.location)}.json`);
  }

  // In both functions, an unusable cache only means that less is known after a restart.
  async #load(): Promise<Held | undefined> {
    const held = await Deno.readTextFile(await this.#path()).then(JSON.parse).catch(() => undefined);
    return held?.fromMs < held?.toMs ? held : undefined;
  }

  async #remember(): Promise<void> {
    const before = JSON.stringify(this.#held ?? null);
    this.#held = this.#files.length > 0
      ? { ...extentOf(this.#files), identity: await this.#identity() }
      : undefined;
    const text = JSON.stringify(this.#held ?? null);
    if (text !== before) {
      await writeWhole(await this.#path(), text, { overwrite: true, sync: false }).catch(() => {});
    }
  }
}
