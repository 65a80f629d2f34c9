import { join } from "node:path";
import { FolderStore } from "../../archive/stores/folder_store.ts";
import { isPartialName, statIfExists } from "../../files/write_whole.ts";

/** The half-written recordings that killed backups have left in a folder. */
export async function findLeftovers(folder: string): Promise<{ path: string; size: number }[]> {
  const entries = await statIfExists(folder) ? await new FolderStore(folder).list("") : [];
  const paths = entries.filter(({ name }) => isPartialName(name))
    .map(({ name }) => join(folder, name));
  return await Promise.all(
    paths.map(async (path) => ({ path, size: (await statIfExists(path))?.size ?? 0 })),
  );
}
