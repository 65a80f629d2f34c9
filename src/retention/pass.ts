import { dirname, join, sep } from "node:path";
import { messageOf } from "../base/errors.ts";
import { removeIfExists } from "../files/write_whole.ts";
import { log } from "../base/log.ts";
import { DAY_MS, type Span } from "../time/span.ts";
import { isBackup } from "../archive/backup_info.ts";
import type { Catalog } from "../archive/catalog.ts";
import { type Checksums, readChecksums } from "../archive/checksums/lists.ts";
import { noteRemoved } from "../archive/checksums/note.ts";
import { levelsPath } from "../archive/levels_path.ts";
import type { Recording, RecordingFile } from "../archive/recording.ts";
import type { AgeGuard } from "./age_guard.ts";
import type { Store } from "../archive/stores/store.ts";

/** A channel with a source, as retention sees it. */
export interface KeptChannel {
  readonly id: string;
  readonly catalog: Catalog;
  readonly rules: { readonly keep_days: number; readonly keep_files: number; readonly keep_min_days: number };
  /** Its recordings are uploaded, and should stay until they have been. */
  readonly ships: boolean;
  /** Whether a recording is being written or read, or belongs to a read-only channel. */
  isSpared(path: string, span: Span): boolean;
}

/** A catalog gives the same array until a file comes or goes, and time passing does not change the order. */
const orders = new WeakMap<readonly RecordingFile[], RecordingFile[]>();
/** Deletions that a folder's checksum lists have not taken yet, as when the disk was still full. */
const unnoted = new WeakMap<Store, (Span & { path: string })[]>();

function remember<Key, Value>(known: Map<Key, Value>, key: Key, find: () => Value): Value {
  if (!known.has(key)) known.set(key, find());
  return known.get(key)!;
}

/** One look at a channel's recordings. Every deletion goes through here, and so past every safeguard. */
export class RetentionPass {
  readonly channel: KeptChannel;
  /** The first thing that could not be done. */
  failure: string | undefined;
  readonly #guard: AgeGuard;
  readonly #backups = new Map<Store, Promise<boolean>>();
  readonly #checksums = new Map<Store, Promise<Checksums>>();

  constructor(channel: KeptChannel, guard: AgeGuard) {
    this.channel = channel;
    this.#guard = guard;
  }

  /** The age of a file by its name. Its audio can only be younger. */
  ageMs({ namedMs }: RecordingFile): number {
    return this.#guard.ageMs(namedMs - this.channel.catalog.offsetMs);
  }

  /** The files in the channel's folders in the order they were recorded, which a wrong clock parts from their names'. */
  async oldestFirst(): Promise<readonly RecordingFile[]> {
    const files = await this.channel.catalog.files();
    if (!orders.has(files)) {
      // Newest first, since ages grow while they are worked out. A file with no age is dated in the future.
      const aged = files.filter(({ store }) => store.folder).reverse()
        .map((file) => ({ file, ageMs: this.ageMs(file) })).filter(({ ageMs }) => ageMs > 0);
      orders.set(files, aged.reverse().sort((a, b) => b.ageMs - a.ageMs).map(({ file }) => file));
    }
    return orders.get(files)!;
  }

  /** The file as a recording of the channel's own. Undefined if it holds no audio, or is part of a backup. */
  async recordingOf(file: RecordingFile): Promise<Recording | undefined> {
    if (await remember(this.#backups, file.store, () => isBackup(file.store))) return undefined;
    return (await this.channel.catalog.recordings([file]))[0];
  }

  async isShipped({ store, path }: RecordingFile): Promise<boolean> {
    const { files } = await remember(this.#checksums, store, () => readChecksums(store));
    return files.get(path)?.shippedTo !== undefined;
  }

  /** Deletes a recording if all of it is `days` old and nothing speaks against it. Tells whether it did. */
  async remove(recording: Recording, days: number, why: string): Promise<boolean> {
    const { id, catalog, rules } = this.channel;
    const { store, path, startMs: fromMs, endMs: toMs } = recording;
    const ageMs = Math.min(this.ageMs(recording), this.#guard.ageMs(toMs - catalog.offsetMs));
    if (ageMs < Math.max(days, rules.keep_min_days) * DAY_MS) return false;
    const fullPath = join(store.folder!, path);
    try {
      // A link in the folder may lead into somebody else's archive.
      const [top, parent] = await Promise.all([
        Deno.realPath(store.folder!),
        Deno.realPath(dirname(fullPath)),
      ]);
      if (!(parent + sep).startsWith(join(top, sep))) return false;
      if (this.channel.isSpared(fullPath, { fromMs, toMs })) return false;
      await store.remove(path);
      log.info(`Deleted ${fullPath}: ${why}`, { channel: id });
      unnoted.set(store, [...unnoted.get(store) ?? [], { path, fromMs, toMs }]);
      catalog.invalidate();
      await removeIfExists(join(store.folder!, levelsPath(path)));
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) {
        this.failure ??= `Cannot delete ${fullPath}: ${messageOf(error)}`;
      }
      return false;
    } finally {
      await this.note(store);
    }
    return true;
  }

  /** Tells a folder's checksum lists of the deletions that they do not know yet. */
  async note(store: Store): Promise<void> {
    const removed = unnoted.get(store);
    if (!removed) return;
    unnoted.delete(store);
    try {
      await noteRemoved(store, removed);
    } catch (error) {
      unnoted.set(store, [...removed, ...unnoted.get(store) ?? []]);
      this.failure ??= `Cannot note a deletion in ${store.location}: ${messageOf(error)}`;
    }
  }
}
