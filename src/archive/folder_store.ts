import { join } from "node:path";
import { AircheckError } from "../errors.ts";
import { type FileContent, statIfExists, writeWhole } from "../files/write_whole.ts";
import type { Store, StoreEntry, StoreReader, StoreStat } from "./store.ts";

class FileReader implements StoreReader {
  readonly #file: Deno.FsFile;
  /** A file has one position, so reads take turns. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(file: Deno.FsFile) {
    this.#file = file;
  }

  read(offset: number, length: number): Promise<Uint8Array> {
    const read = async (): Promise<Uint8Array> => {
      const bytes = new Uint8Array(length);
      let filled = 0;
      this.#file.seekSync(offset, Deno.SeekMode.Start);
      for (let count; filled < length && (count = await this.#file.read(bytes.subarray(filled)));) {
        filled += count;
      }
      return bytes.subarray(0, filled);
    };
    return this.#turn = this.#turn.then(read, read);
  }

  close(): void {
    const close = (): void => this.#file.close();
    this.#turn.then(close, close);
  }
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
      identity: info.ino ? `${info.dev}:${info.ino}` : undefined,
    };
  }

  async open(path: string): Promise<StoreReader> {
    return new FileReader(await Deno.open(this.#resolve(path)));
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
