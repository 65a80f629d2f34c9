import { posix } from "node:path";
import { META_FOLDER } from "./folder_info.ts";

/** Where in its store a recording's level summary lies, if it has one. */
export function levelsPath(recordingPath: string): string {
  const { dir, base } = posix.parse(recordingPath);
  return posix.join(dir, META_FOLDER, "levels", `${base}.levels`);
}
