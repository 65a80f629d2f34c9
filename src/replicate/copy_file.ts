// Copying a finished file between stores, and verifying the copy.
import { createHash } from "node:crypto";
import { levelsPath } from "../archive/levels_path.ts";
import { readWhole, type Store } from "../archive/stores/store.ts";
import { hashFile, readChunks } from "../archive/stores/store_files.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";

/** A file in a store. */
export interface StoredFile {
  readonly store: Store;
  readonly path: string;
}

/** How a copy is made and checked. */
export interface CopyOptions {
  readonly compare: "hash" | "size";
  readonly signal?: AbortSignal;
  /** Called as bytes are copied or read back. */
  onBytes?(count: number): void;
}

/** The result of copying. `different` means that another file has the name, and that nothing was written. */
export interface CopyResult {
  readonly outcome: "copied" | "present" | "different";
  /** The source's checksum. Absent if the source did not have to be read. */
  readonly sha256?: string;
}

/** Copies the first `size` bytes of `from` unless they are there already. A copy that reads back wrong is removed. */
export async function copyFile(
  from: StoredFile,
  size: number,
  to: StoredFile,
  { compare, signal, onBytes }: CopyOptions,
): Promise<CopyResult> {
  const reading = { signal, onChunk: (chunk: Uint8Array): void => onBytes?.(chunk.length) };
  const existing = await to.store.stat(to.path);
  if (existing) {
    if (existing.size !== size) return { outcome: "different" };
    if (compare === "size") return { outcome: "present" };
    const sha256 = await hashFile(from.store, from.path, { ...reading, end: size });
    return {
      outcome: sha256 === await hashFile(to.store, to.path, reading) ? "present" : "different",
      sha256,
    };
  }
  const hash = createHash("sha256");
  const onChunk = (chunk: Uint8Array): void => {
    hash.update(chunk);
    reading.onChunk(chunk);
  };
  await to.store.add(to.path, readChunks(from.store, from.path, { end: size, signal, onChunk }), size);
  const sha256 = hash.digest("hex");
  const isRight = (await to.store.stat(to.path))?.size === size &&
    (compare === "size" || await hashFile(to.store, to.path, reading) === sha256);
  if (isRight) return { outcome: "copied", sha256 };
  await to.store.remove(to.path);
  throw new AircheckError("failed", `${to.store.location}/${to.path} did not read back as it was written`);
}

/** Copies a recording's level summary, if it has one. A failure is only logged, since levels can be measured again. */
export async function copyLevels(recording: StoredFile, to: StoredFile): Promise<void> {
  try {
    const path = levelsPath(to.path);
    const bytes = await to.store.stat(path)
      ? undefined
      : await readWhole(recording.store, levelsPath(recording.path));
    if (bytes) await to.store.add(path, bytes, bytes.length);
  } catch (error) {
    log.warn(`Cannot copy the levels of ${recording.path}: ${messageOf(error)}`);
  }
}
