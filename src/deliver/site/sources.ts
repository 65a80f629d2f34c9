import { join, sep } from "node:path";
import { SYSTEM_FOLDER } from "../../archive/listing.ts";
import { messageOf } from "../../base/errors.ts";
import { statIfExists } from "../../files/write_whole.ts";
import type { DeliveryContext } from "../context.ts";
import { type EpisodeName, readEpisodeName } from "../episode_name.ts";
import { loadEpisodes } from "./records.ts";

/** A programme's file in a merge folder. */
export interface SourceFile extends EpisodeName {
  /** Its name in one spelling. Two files with one name are the same episode. */
  readonly name: string;
  readonly path: string;
  readonly byteLength: number;
  readonly modifiedMs: number;
  /** It may not be whole yet, so it is not to be copied. */
  readonly isGrowing?: boolean;
}

/** What the merge folders hold. */
export interface Sources {
  readonly files: readonly SourceFile[];
  /** Why some folders could not be read. */
  readonly problems: readonly string[];
}

/** A merge folder has one level of folders; this leaves room for people who sort them further. */
const MAX_DEPTH = 4;

async function* walk(context: DeliveryContext, folder: string, depth: number): AsyncGenerator<SourceFile> {
  for (const entry of (await Array.fromAsync(Deno.readDir(folder), ({ name }) => name)).sort()) {
    const path = join(folder, entry);
    if (SYSTEM_FOLDER.test(entry) || path === context.dist?.folder) continue;
    const info = await statIfExists(path);
    const episode = readEpisodeName(entry, context.calendar);
    if (info?.isDirectory && !episode && depth < MAX_DEPTH) yield* walk(context, path, depth + 1);
    if (!info?.isFile || !episode || /audio|data/.test(episode.extension)) continue;
    const name = `${episode.time.replaceAll(":", "_")}[${episode.fields.join("][")}].${episode.extension}`;
    yield { ...episode, name, path, byteLength: info.size, modifiedMs: info.mtime?.getTime() ?? 0 };
  }
}

/** Lists the merge folders. Of two files with one name, the one in the earlier folder counts. */
export async function readSources(context: DeliveryContext): Promise<Sources> {
  const files = new Map<string, SourceFile>();
  const problems: string[] = [];
  for (const folder of context.dist?.sources ?? [context.merge.folder]) {
    try {
      // Our own folder comes into being with its first programme. Missing later, it is a disk that is not mounted.
      const isUnmade = folder === context.merge.folder && !await statIfExists(folder) &&
        !loadEpisodes(context.database).values().some((episode) => episode.origin.startsWith(folder + sep));
      if (isUnmade) continue;
      for await (const file of walk(context, folder, 0)) {
        if (!files.has(file.name)) files.set(file.name, file);
      }
    } catch (error) {
      problems.push(`Cannot read the merge folder ${folder}: ${messageOf(error)}`);
    }
  }
  return { files: [...files.values()], problems };
}
