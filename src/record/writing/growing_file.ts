import { join } from "node:path";
import { isSystemError } from "../../base/system_error.ts";
import { statIfExists, writeAll } from "../../files/write_whole.ts";

async function syncFolder(folder: string): Promise<void> {
  if (Deno.build.os === "windows") return;
  using handle = await Deno.open(folder);
  await handle.sync();
}

/** Some shares and FUSE drivers cannot be asked to sync, which is no sign that they lose data. */
function unlessUnsupported(error: unknown): void {
  if (!isSystemError(error, "unsupported")) throw error;
}

/** A file was removed while it was being written. */
export class FileGoneError extends Error {}

/** A new file that is appended to, and synced without holding up the appends. */
export class GrowingFile implements Disposable {
  readonly name: string;
  readonly #folder: string;
  readonly #file: Deno.FsFile;
  /** The bytes of the appends that succeeded. */
  #size = 0;
  #isTorn = false;
  #isListed = false;

  private constructor(folder: string, name: string, file: Deno.FsFile) {
    this.#folder = folder;
    this.name = name;
    this.#file = file;
  }

  /** Makes a file under the first name that is free, trying `nameOf(1)`, `nameOf(2)` and so on. */
  static async create(folder: string, nameOf: (copy: number) => string): Promise<GrowingFile> {
    for (let copy = 1;; copy++) {
      try {
        const file = await Deno.open(join(folder, nameOf(copy)), { write: true, createNew: true });
        return new GrowingFile(folder, nameOf(copy), file);
      } catch (error) {
        if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
      }
    }
  }

  get path(): string {
    return join(this.#folder, this.name);
  }

  async append(bytes: Uint8Array): Promise<void> {
    this.#isTorn = true;
    await writeAll(this.#file, bytes);
    this.#isTorn = false;
    this.#size += bytes.length;
  }

  /** Takes back any part of an append that failed, and writes `header` over the start. */
  async settle(header?: Uint8Array): Promise<void> {
    if (this.#isTorn) await this.#file.truncate(this.#size);
    if (!header) return;
    await this.#file.seek(0, Deno.SeekMode.Start);
    await writeAll(this.#file, header);
  }

  /** Resolves once all that was appended before is on the disk, under the file's name. */
  async sync(): Promise<void> {
    const size = this.#size;
    // Writes to a file that was removed or unplugged go on succeeding.
    const info = await statIfExists(this.path);
    if (!info) throw new FileGoneError(`${this.name} is gone`);
    // Calls on one descriptor wait for each other, and a sync can take seconds.
    using other = await Deno.open(this.path, { write: true });
    await other.syncData().catch(unlessUnsupported);
    if (info.size < size && (await other.stat()).size < size) throw new Error(`${this.name} was cut short`);
    if (!this.#isListed) await syncFolder(this.#folder).catch(unlessUnsupported);
    this.#isListed = true;
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }
}
