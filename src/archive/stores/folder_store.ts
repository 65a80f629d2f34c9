import { join } from "node:path";
import { AircheckError } from "../../base/errors.ts";
import { type FileContent, statIfExists, writeWhole } from "../../files/write_whole.ts";
import { openFile } from "./file_reader.ts";
import type { Store, StoreEntry, StoreReader, StoreStat } from "./store.ts";

/** A folder on a disk or a mounted share. */
export class FolderStore implements Store {
  readonly location: string;
  readonly folder: string;

  constructor(folder: string) {
    this.location = this.folder = folder;
  }

  async list(path: string): Promise<StoreEntry[]> {
    const folder = this.#resolve(path);
    const entries: StoreEntry[] = [];
    for await (const { name, isDirectory, isSymlink } of Deno.readDir(folder)) {
      // A link that leads nowhere is listed as a file, and reported when it is opened.
      const isFolder = isSymlink
        ? await Deno.stat(join(folder, name)).then((to) => to.isDirectory, () => false)
        : isDirectory;
      entries.push({ name, isFolder });
    }
    return entries;
  }

  async stat(path: string): Promise<StoreStat | undefined> {
    const info = await statIfExists(this.#resolve(path));
    // Opening a pipe would wait for ever.
    if (!info || !(info.isFile || info.isDirectory)) return undefined;
    return {
      size: info.size,
      modifiedMs: info.mtime?.getTime() ?? 0,
      identity: info.ino ? `${info.dev}:${info.ino}` : undefined,
    };
  }

  async open(path: string): Promise<StoreReader> {
    return await openFile(this.#resolve(path));
  }

  add(path: string, content: FileContent): Promise<void> {
    return writeWhole(this.#resolve(path), content);
  }

  remove(path: string): Promise<void> {
    return Deno.remove(this.#resolve(path));
  }

  #resolve(path: string): string {
    if (path.split(/[/\\]/).includes("..")) {
      throw new AircheckError("invalid", `${path} leads out of its folder`);
    }
    return join(this.folder, path);
  }
}
