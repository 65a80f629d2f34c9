// A disc as a folder or a ZIP file.
import { basename, dirname, join } from "node:path";
import { removeIfExists } from "../../files/write_whole.ts";
import { type DiscContent, type DiscFile, type WorkOptions, writeFiles } from "./disc.ts";

/** Writes a disc's files as a folder that appears whole or not at all, in place of any that is there. */
export async function saveAsFolder(
  content: DiscContent,
  folder: string,
  options: WorkOptions,
): Promise<void> {
  const partial = join(dirname(folder), `.${basename(folder).slice(0, 40)}.disc.part`);
  await removeIfExists(partial);
  try {
    await writeFiles([...content.tracks, ...content.sheets], partial, options);
    await removeIfExists(folder);
    await Deno.rename(partial, folder);
  } finally {
    await removeIfExists(partial);
  }
}

/** A disc's files as one ZIP file, which is made as it is read. */
export async function zipOf(content: DiscContent, name: string, modifiedMs: number): Promise<DiscFile> {
  const { makeZip, predictLength } = await import("client-zip");
  const files = [...content.tracks, ...content.sheets];
  return {
    name,
    byteLength: Number(predictLength(files.map(({ name, byteLength }) => ({ name, size: byteLength })))),
    async *read(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
      // The library drops a file that it is half through, which would hold its recordings for ever.
      await using stack = new AsyncDisposableStack();
      yield* makeZip(files.map(({ name, read }) => {
        const chunks = stack.adopt(
          read(signal)[Symbol.asyncIterator](),
          async (open) => void await open.return?.(),
        );
        return { name, lastModified: modifiedMs, input: { [Symbol.asyncIterator]: () => chunks } };
      }));
    },
  };
}
