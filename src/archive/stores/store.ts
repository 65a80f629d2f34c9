import type { FileContent } from "../../files/write_whole.ts";
import type { Span } from "../../time/span.ts";

/** A file or folder in a listing. */
export interface StoreEntry {
  readonly name: string;
  readonly isFolder: boolean;
  /** Set if the store's listing includes it, which saves one `stat` for each file. */
  readonly stat?: StoreStat;
}

/** The facts that show whether a file has changed. */
export interface StoreStat {
  readonly size: number;
  readonly modifiedMs: number;
  /** Stays the same while a file grows, and changes when another file takes its name. */
  readonly identity?: string;
}

/** An open file. It must be closed. */
export interface StoreReader {
  /** Reads `length` bytes from `offset`; fewer only at the file's end. The bytes must not be changed. */
  read(offset: number, length: number): Promise<Uint8Array>;
  close(): void;
}

/** A place that holds files: a folder, a peer or a bucket. Paths are relative and use `/`; `""` is the top. */
export interface Store {
  /** For messages and cache keys. It holds no secret. */
  readonly location: string;
  /** The folder's path, if the store is one. */
  readonly folder?: string;
  /** The spans for which its last listing may lack files, as when a peer cannot read one of its own folders. */
  readonly outages?: readonly (Span & { readonly reason: string })[];
  /** What lies directly in `path`. It throws if the store cannot be reached. */
  list(path: string): Promise<StoreEntry[]>;
  /** Undefined if there is no such file. For a folder, undefined unless the store can tell when it changed. */
  stat(path: string): Promise<StoreStat | undefined>;
  open(path: string): Promise<StoreReader>;
  /** Adds a file of `size` bytes, whole or not at all. An existing one is a `conflict` error. */
  add(path: string, content: FileContent, size: number): Promise<void>;
  remove(path: string): Promise<void>;
  /** For a bucket: after how many days its lifecycle rules delete a path. Infinite if no rule is known to. */
  expiry?(): Promise<(path: string) => number>;
}

/** Whether a failure's message says that the file is in a bucket's cold storage, such as Glacier. */
export function isColdStorage(reason: string): boolean {
  return reason.includes("InvalidObjectState");
}

/** Opens a file for the length of `work`. */
export async function withReader<T>(
  store: Store,
  path: string,
  work: (reader: StoreReader) => Promise<T>,
): Promise<T> {
  const reader = await store.open(path);
  try {
    return await work(reader);
  } finally {
    reader.close();
  }
}

/** A small file, whole, or undefined if it is not there. */
export async function readWhole(store: Store, path: string): Promise<Uint8Array | undefined> {
  const stat = await store.stat(path);
  return stat && await withReader(store, path, (reader) => reader.read(0, stat.size));
}
