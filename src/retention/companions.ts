import { join } from "node:path";
import { levelsPath } from "../archive/levels_path.ts";
import type { RecordingFile } from "../archive/recording.ts";
import { removeIfExists } from "../files/write_whole.ts";

/** Removes the files derived from a recording that has been deleted from its folder. */
export async function removeCompanions({ store, path }: RecordingFile): Promise<void> {
  await removeIfExists(join(store.folder!, levelsPath(path)));
}
