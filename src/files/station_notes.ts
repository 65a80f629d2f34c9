// The few facts that a station needs when its settings, or its `state_dir`, cannot be used.
import { hash } from "node:crypto";
import { basename, dirname, join } from "node:path";
import { userCacheDir } from "./user_cache.ts";
import { statIfExists, writeWhole } from "./write_whole.ts";

/** Where notes are kept: beside the settings file, or in the user's cache where that cannot be written. */
export function notesFolders(settingsPath: string): string[] {
  const beside = join(dirname(settingsPath), `.${basename(settingsPath)}.notes`);
  try {
    return [beside, join(userCacheDir(), "stations", hash("sha256", settingsPath, "hex").slice(0, 32))];
  } catch {
    // A service account may have no home.
    return [beside];
  }
}

/** Does `work` in the first of the notes folders where it succeeds. */
export async function inNotesFolder<T>(
  settingsPath: string,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const failures: unknown[] = [];
  for (const folder of notesFolders(settingsPath)) {
    try {
      await Deno.mkdir(folder, { recursive: true, mode: 0o700 });
      return await work(folder);
    } catch (error) {
      failures.push(error);
    }
  }
  throw failures[0];
}

/** The newest text of a note, if there is one that can be read. */
export async function readNote(settingsPath: string, name: string): Promise<string | undefined> {
  const copies = await Promise.allSettled(
    notesFolders(settingsPath).map(async (folder) => ({
      modifiedMs: (await statIfExists(join(folder, name)))?.mtime?.getTime() ?? 0,
      text: await Deno.readTextFile(join(folder, name)),
    })),
  );
  return copies.flatMap((copy) => copy.status === "fulfilled" ? [copy.value] : [])
    .sort((a, b) => b.modifiedMs - a.modifiedMs)[0]?.text;
}

/** Keeps a note. Only its owner may read it, since settings hold passwords. */
export async function writeNote(settingsPath: string, name: string, text: string): Promise<void> {
  if (await readNote(settingsPath, name) === text) return;
  await inNotesFolder(
    settingsPath,
    (folder) => writeWhole(join(folder, name), text, { overwrite: true, mode: 0o600 }),
  );
}
