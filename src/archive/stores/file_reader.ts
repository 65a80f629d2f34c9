import { close, open, read } from "node:fs";
import { type CachedRead, cachedReadFor } from "./cached_read.ts";
import type { StoreReader } from "./store.ts";

/** After this much is read with no waiting, a read goes by a thread, so that a long scan lets requests in. */
const MAX_UNBROKEN_BYTES = 4_000_000;

class FileReader implements StoreReader {
  readonly #descriptor: number;
  readonly #readCached: CachedRead | undefined;
  #unbrokenBytes = 0;
  #readsUnderWay = 0;
  #isClosed = false;

  constructor(descriptor: number, path: string) {
    this.#descriptor = descriptor;
    this.#readCached = cachedReadFor(descriptor, path);
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    // Its number may be another file's by now.
    if (this.#isClosed) throw new Error("the file is closed");
    const bytes = new Uint8Array(length);
    const mayHurry = length > 0 && (this.#unbrokenBytes += length) <= MAX_UNBROKEN_BYTES;
    let filled = mayHurry && this.#readCached ? this.#readCached(this.#descriptor, bytes, offset) : 0;
    if (filled === length) return bytes;
    this.#unbrokenBytes = 0;
    this.#readsUnderWay++;
    try {
      for (
        let count;
        filled < length && (count = await this.#readInto(bytes.subarray(filled), offset + filled));
      ) {
        filled += count;
      }
    } finally {
      this.#readsUnderWay--;
      this.#closeIfIdle();
    }
    return bytes.subarray(0, filled);
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#closeIfIdle();
  }

  #readInto(bytes: Uint8Array, offset: number): Promise<number> {
    return new Promise((resolve, reject) =>
      read(
        this.#descriptor,
        bytes,
        0,
        bytes.length,
        offset,
        (error, count) => error ? reject(error) : resolve(count),
      )
    );
  }

  #closeIfIdle(): void {
    // Nothing was written, so a failure to close loses nothing.
    if (this.#isClosed && this.#readsUnderWay === 0) close(this.#descriptor, () => {});
  }
}

/** Opens a file on a disk or a mounted share. Many may read it at once. */
export function openFile(path: string): Promise<StoreReader> {
  return new Promise((resolve, reject) =>
    open(path, "r", (error, descriptor) => {
      if (!error) resolve(new FileReader(descriptor, path));
      else if (error.code !== "ENOENT") reject(error);
      else reject(new Deno.errors.NotFound(error.message, { cause: error }));
    })
  );
}
