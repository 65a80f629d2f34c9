import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { META_FOLDER, readFolderZone, ZoneUnknownError } from "./folder_info.ts";
import { type ParsedName, parseName, settleName } from "./names/read_name.ts";
import type { IgnoredFile, RecordingFile } from "./recording.ts";
import type { Store, StoreEntry, StoreStat } from "./stores/store.ts";

/** How the names in a channel's folders are read. */
export interface NameRules {
  readonly timeZone: string;
  readonly pattern?: RegExp;
  readonly offsetMs: number;
}

/** A listed file, with its size and date where the listing gave them. */
export interface ListedFile extends RecordingFile {
  listedStat?: StoreStat;
}

interface Folder {
  /** Undefined if the folder must be listed again next time, whatever its date. */
  modifiedMs?: number;
  timeZone: string;
  /** What its archive.json said when it was last read. */
  ownZone?: string;
  /** Why that file is of no use. */
  zoneFault?: string;
  files: Map<string, ListedFile>;
  /** The names that can mean more than one time. Once other names settle them, they are in `files` too. */
  unsure: Map<string, { readonly name: ParsedName; readonly stat?: StoreStat; reason?: string }>;
  /** The assumptions that this folder's names rule out. None is removed, so deleting a file makes no name ambiguous. */
  ruledOut: Set<string>;
  ignored: IgnoredFile[];
  folders: Map<string, Folder>;
}

const MAX_DEPTH = 8;
/** FAT keeps dates to two seconds, so a folder that changed more recently may change again unseen. */
const DATE_STEP_MS = 2500;
/** Waste bins and snapshots hold copies of recordings that were deleted on purpose. */
export const SYSTEM_FOLDER =
  /^(\.|@eaDir$|@Recycle$|#recycle$|#snapshot$|\$RECYCLE\.BIN$|System Volume Information$|lost\+found$)/i;

function emptyFolder(timeZone: string): Folder {
  return {
    timeZone,
    ownZone: undefined,
    zoneFault: undefined,
    files: new Map(),
    unsure: new Map(),
    ruledOut: new Set(),
    ignored: [],
    folders: new Map(),
  };
}

/** The recordings in one store by their names, kept up to date by listing again only the folders that changed. */
export class Listing {
  readonly store: Store;
  /** Why the store could not be listed last time. */
  failure: string | undefined;
  /** Goes up whenever a file comes or goes. */
  version = 0;
  readonly #rules: NameRules;
  readonly #top: Folder;
  #isSettled = true;

  constructor(store: Store, rules: NameRules) {
    this.store = store;
    this.#rules = rules;
    this.#top = emptyFolder(rules.timeZone);
  }

  *#all(folder: Folder = this.#top): Generator<Folder> {
    yield folder;
    for (const child of folder.folders.values()) yield* this.#all(child);
  }

  files(): ListedFile[] {
    return [...this.#all()].flatMap((folder) => [...folder.files.values()]);
  }

  ignored(): IgnoredFile[] {
    return [...this.#all()].flatMap(({ ignored, unsure }) => [
      ...ignored,
      ...[...unsure].flatMap(([path, { reason }]) => reason ? [{ store: this.store, path, reason }] : []),
    ]);
  }

  /** Looks at the store again. It never throws: what cannot be listed counts as empty. */
  async update(): Promise<void> {
    const failure = await this.#update(this.#top, "", this.#rules.timeZone, []);
    if (failure && failure !== this.failure && failure !== MISSING) {
      log.warn(`Cannot list ${this.store.location}: ${failure}`);
    }
    this.failure = failure;
    if (!this.#isSettled) this.#settle();
  }

  /** Resolves each ambiguous name from the other names in its folder, or else from those in the whole store. */
  #settle(): void {
    this.#isSettled = true;
    const everywhere = new Set(this.#all().flatMap((folder) => folder.ruledOut));
    for (const { unsure, files, ruledOut } of this.#all()) {
      for (const [path, each] of unsure) {
        const reading = settleName(each.name, ruledOut, everywhere);
        each.reason = "reason" in reading ? reading.reason : undefined;
        const namedMs = "timeMs" in reading ? reading.timeMs + this.#rules.offsetMs : undefined;
        if (files.get(path)?.namedMs === namedMs) continue;
        if (namedMs === undefined) files.delete(path);
        else files.set(path, { store: this.store, path, namedMs, listedStat: each.stat });
        this.version++;
      }
    }
  }

  async #update(
    folder: Folder,
    path: string,
    outerZone: string,
    parents: (string | undefined)[],
  ): Promise<string | undefined> {
    let identity: string | undefined;
    try {
      const stat = await this.store.stat(path);
      identity = stat?.identity;
      if (parents.length > MAX_DEPTH) throw new Error(`it is more than ${MAX_DEPTH} folders deep`);
      if (identity && parents.includes(identity)) throw new Error("it is a link to a folder above it");
      if (!stat || stat.modifiedMs !== folder.modifiedMs) {
        const isSettled = stat && Math.abs(Date.now() - stat.modifiedMs) > DATE_STEP_MS;
        await this.#read(folder, path, await this.store.list(path), outerZone);
        folder.modifiedMs = isSettled && !folder.zoneFault ? stat.modifiedMs : undefined;
      }
    } catch (error) {
      const reason = error instanceof Deno.errors.NotFound ? MISSING : messageOf(error);
      if (folder.files.size + folder.folders.size > 0) this.version++;
      Object.assign(folder, emptyFolder(outerZone), { modifiedMs: undefined });
      const isFault = reason !== MISSING && parents.length <= MAX_DEPTH &&
        !(identity && parents.includes(identity));
      if (path !== "") {
        folder.ignored.push({ store: this.store, path, reason, ...isFault && { fault: "unreadable" } });
      }
      return reason;
    }
    await Promise.all(
      [...folder.folders].map(([path, child]) =>
        this.#update(child, path, folder.timeZone, [...parents, identity])
      ),
    );
  }

  async #read(
    folder: Folder,
    path: string,
    entries: readonly StoreEntry[],
    outerZone: string,
  ): Promise<void> {
    const { store } = this;
    const prefix = path === "" ? "" : `${path}/`;
    const next = emptyFolder(outerZone);
    if (entries.some((entry) => entry.name === META_FOLDER)) {
      try {
        next.ownZone = await readFolderZone(store, prefix);
      } catch (error) {
        // Guessing the zone could play the wrong hour. But an archive.json that can never be read must not block the
        // audio.
        if (error instanceof ZoneUnknownError && !folder.ownZone) throw error;
        next.ownZone = folder.ownZone;
        next.zoneFault = `${messageOf(error)}. Names there are read as ${next.ownZone ?? outerZone} time`;
        if (next.zoneFault !== folder.zoneFault) log.warn(next.zoneFault);
        next.ignored.push({ store, path: prefix + META_FOLDER, reason: next.zoneFault });
      }
      next.timeZone = next.ownZone ?? outerZone;
    }
    const known = next.timeZone === folder.timeZone ? folder : emptyFolder(next.timeZone);
    next.ruledOut = known.ruledOut;
    let changed = false;
    for (const { name, isFolder, stat } of entries) {
      const path = prefix + name;
      if (isFolder) {
        if (!SYSTEM_FOLDER.test(name)) {
          next.folders.set(path, known.folders.get(path) ?? emptyFolder(next.timeZone));
        } else if (name !== META_FOLDER) {
          next.ignored.push({ store, path, reason: "it is a hidden or system folder" });
        }
        continue;
      }
      let file = known.files.get(path);
      const parsed = known.unsure.get(path)?.name ??
        (file ? undefined : parseName(path, next.timeZone, this.#rules.pattern));
      if (parsed?.reason) {
        next.ignored.push({ store, path, reason: parsed.reason });
        continue;
      }
      for (const each of parsed?.rulesOut ?? []) next.ruledOut.add(each);
      if (parsed && parsed.meanings.length > 1) next.unsure.set(path, { name: parsed, stat });
      else if (parsed) {
        const namedMs = parsed.meanings[0].timeMs + this.#rules.offsetMs;
        file = { store, path, namedMs, listedStat: undefined };
        changed = true;
      }
      if (!file) continue;
      file.listedStat = stat;
      next.files.set(path, file);
    }
    const lostFolder = [...folder.folders].some(([path, child]) => next.folders.get(path) !== child);
    if (changed || lostFolder || next.files.size !== folder.files.size) this.version++;
    if (next.unsure.size + next.ruledOut.size > 0) this.#isSettled = false;
    Object.assign(folder, next);
  }
}

const MISSING = "there is no such folder";
