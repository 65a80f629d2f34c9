import { basename, dirname, join } from "node:path";
import { AircheckError } from "../base/errors.ts";
import { makeFolder } from "./known_disks.ts";

/** What a file can be filled from. */
export type FileContent = string | Uint8Array | AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Writes all of `bytes`, which one `write` call does not promise. */
export async function writeAll(file: Deno.FsFile, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done));
}

/** A file's or folder's facts, or undefined if it is not there. */
export async function statIfExists(path: string): Promise<Deno.FileInfo | undefined> {
  try {
    return await Deno.stat(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw error;
  }
}

/** Removes a file or a whole folder, if it is there. */
export async function removeIfExists(path: string): Promise<void> {
  try {
    await Deno.remove(path, { recursive: true });
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** How `writeWhole` treats its target. */
export interface WriteOptions {
  /** Replace an existing file. Without it, one is a `conflict` error. */
  readonly overwrite?: boolean;
  /** Flush to the disk before the file appears. On by default; a cache can do without. */
  readonly sync?: boolean;
  readonly mode?: number;
  readonly signal?: AbortSignal;
}

/** Whether a file has the kind of name under which `writeWhole` works, and which a crash leaves behind. */
export function isPartialName(name: string): boolean {
  return /^\..+\.[\da-f]{8}\.part$/.test(name);
}

/** Writes a file that appears whole or not at all, making its folder if need be. */
export async function writeWhole(
  path: string,
  content: FileContent,
  options: WriteOptions = {},
): Promise<void> {
  if (!options.overwrite) await refuseExisting(path);
  await makeFolder(dirname(path));
  const partial = join(
    dirname(path),
    `.${basename(path).slice(0, 40)}.${crypto.randomUUID().slice(0, 8)}.part`,
  );
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  try {
    {
      using file = await Deno.open(partial, { write: true, createNew: true, mode: options.mode });
      for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
        options.signal?.throwIfAborted();
        await writeAll(file, chunk);
      }
      options.signal?.throwIfAborted();
      if (options.sync ?? true) await file.syncData();
    }
    await (options.overwrite ? Deno.rename(partial, path) : publishNew(partial, path));
  } finally {
    await removeIfExists(partial);
  }
}

async function refuseExisting(path: string): Promise<void> {
  if (await statIfExists(path)) throw new AircheckError("conflict", `${path} already exists`);
}

async function publishNew(partial: string, path: string): Promise<void> {
  try {
    // Unlike a rename, a link fails if the name was taken meanwhile.
    await Deno.link(partial, path);
  } catch {
    // Either the name is taken, or the file system has no links (FAT, many shares).
    await refuseExisting(path);
    await Deno.rename(partial, path);
  }
}
