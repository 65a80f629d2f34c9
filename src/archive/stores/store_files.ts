// Whole files in any store.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { AircheckError } from "../../base/errors.ts";
import { writeWhole } from "../../files/write_whole.ts";
import type { Store } from "./store.ts";

const CHUNK_BYTES = 1 << 20;

/** Which bytes of a file to read, and a callback for the bytes read. */
export interface ChunkOptions {
  readonly start?: number;
  /** If absent, reading goes to the file's end. If given, a file that ends sooner is an error. */
  readonly end?: number;
  readonly signal?: AbortSignal;
  onChunk?(chunk: Uint8Array): void;
}

/** A file's bytes, a megabyte at a time. */
export async function* readChunks(
  store: Pick<Store, "location" | "open">,
  path: string,
  { start = 0, end = Infinity, signal, onChunk }: ChunkOptions = {},
): AsyncGenerator<Uint8Array> {
  const reader = await store.open(path);
  try {
    for (let offset = start; offset < end; offset += CHUNK_BYTES) {
      signal?.throwIfAborted();
      const length = Math.min(CHUNK_BYTES, end - offset);
      const chunk = await reader.read(offset, length);
      if (chunk.length < length && end !== Infinity) {
        throw new AircheckError("failed", `${store.location}/${path} became shorter while it was being read`);
      }
      onChunk?.(chunk);
      yield chunk;
      if (chunk.length < length) return;
    }
  } finally {
    reader.close();
  }
}

/** The SHA-256 of a file, in hex. */
export async function hashFile(store: Store, path: string, options?: ChunkOptions): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of readChunks(store, path, options)) hash.update(chunk);
  return hash.digest("hex");
}

/** A store that is not a folder, yet can put new content under an existing name in one step. */
export interface ReplacingStore extends Store {
  replace(path: string, bytes: Uint8Array): Promise<void>;
}

/** Writes a small file atomically, replacing any file of that name. Never use it for a recording. */
export function replaceFile(store: Store | ReplacingStore, path: string, bytes: Uint8Array): Promise<void> {
  if (store.folder) return writeWhole(join(store.folder, path), bytes, { overwrite: true });
  if ("replace" in store) return store.replace(path, bytes);
  throw new AircheckError("invalid", `${store.location} is read-only`);
}
