import { basename, dirname } from "node:path";
import { FolderStore } from "../archive/stores/folder_store.ts";
import { Inspector } from "../archive/inspector.ts";
import type { Recording } from "../archive/recording.ts";
import { AircheckError } from "../base/errors.ts";

/** Looks into an audio file that belongs to no channel, as if it had been recorded at time 0. */
export async function inspectAudioFile(path: string, cacheDir: string): Promise<Recording> {
  const file = { store: new FolderStore(dirname(path)), path: basename(path), namedMs: 0 };
  const inspection = await new Inspector(cacheDir, 0).inspect(file);
  if ("layout" in inspection) return inspection;
  throw new AircheckError("failed", `Cannot use ${path}: ${inspection.reason}`);
}
