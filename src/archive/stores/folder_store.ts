import { join } from "node:path";
import { AircheckError } from "../../base/errors.ts";
import { digestOf } from "../../files/digest.ts";
import { type FileContent, statIfExists, writeWhole } from "../../files/write_whole.ts";
import { openFile } from "./file_reader.ts";
import type { Store, StoreEntry, StoreReader, StoreStat } from "./store.ts";

/**
 * Deno gives a file's 64-bit id as a number. NTFS uses the top bits, so the low ones are rounded away, and folders that
 * were made one after another get the same id. Such a folder is also told by its real path.
 */
async function identify(path: string, { dev, ino, isDirectory }: Deno.FileInfo): Promise<string | undefined> {
  if (!ino) return undefined;
  if (!isDirectory || Number.isSafeInteger(ino)) return `${dev}:${ino}`;
  // Some drivers cannot give a real path. A loop is then ended by the limit on depth.
  return await Deno.realPath(path).then(
    async (real) => `${dev}:${ino}:${await digestOf(real)}`,
    () => undefined,
  );
}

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
      identity: await identify(this.#resolve(path), info),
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
