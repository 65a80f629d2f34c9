// A note beside each copy that is not finished, so that it can be resumed after a restart.
import { join } from "node:path";
import { readChecksums } from "../../archive/checksums/lists.ts";
import { META_FOLDER } from "../../archive/folder_info.ts";
import type { FolderStore } from "../../archive/stores/folder_store.ts";
import { messageOf } from "../../base/errors.ts";
import { removeIfExists, writeWhole } from "../../files/write_whole.ts";
import { log } from "../../base/log.ts";
import type { PatchHead } from "../fill/patch_header.ts";

const JOURNAL_FOLDER = `${META_FOLDER}/mirror`;

/** What an unfinished copy is a copy of. */
export interface Journal {
  readonly version: 1;
  /** Our file. */
  readonly name: string;
  readonly startMs: number;
  /** It follows the live edge, and does not fill a gap behind it. */
  readonly isLive: boolean;
  /** The upstream and its file. */
  readonly location: string;
  readonly path: string;
  /** From `ownBytes` on, our file is the upstream's from `fromByte` on. */
  readonly ownBytes: number;
  readonly fromByte: number;
  /** Absent for a copy of a whole file. */
  readonly head?: PatchHead;
}

/** Where in its store the journal of the recording `name` lies, if it has one. */
export function journalPath(name: string): string {
  return `${JOURNAL_FOLDER}/${name}.json`;
}

/** Notes that a copy is under way. */
export function writeJournal({ folder }: FolderStore, journal: Journal): Promise<void> {
  return writeWhole(join(folder, journalPath(journal.name)), JSON.stringify(journal), { overwrite: true });
}

/** Notes that a copy is over. */
export function removeJournal({ folder }: FolderStore, name: string): Promise<void> {
  return removeIfExists(join(folder, journalPath(name)));
}

/**
 * The copies that are under way in a folder. With `tidy`, the journals of no such copy are removed. That is safe only
 * while nothing is being copied, since a copy's journal is written before its file.
 */
export async function readJournals(store: FolderStore, tidy: boolean): Promise<Journal[]> {
  const entries = await store.stat(JOURNAL_FOLDER) ? await store.list(JOURNAL_FOLDER) : [];
  const names = entries.flatMap(({ name }) => /^([^.].*)\.json$/.exec(name)?.[1] ?? []);
  const finished = names.length > 0 ? (await readChecksums(store)).files : undefined;
  const journals: Journal[] = [];
  for (const name of names) {
    try {
      const journal = JSON.parse(await Deno.readTextFile(join(store.folder, journalPath(name))));
      if (journal.version !== 1) throw new Error("its note is of an unknown format");
      if (!finished?.has(name) && await store.stat(name)) journals.push({ ...journal, name });
      else if (tidy) await removeJournal(store, name);
    } catch (error) {
      if (!tidy) continue;
      log.warn(
        `Cannot resume ${store.folder}/${name}, so the rest goes into a new file: ${messageOf(error)}`,
      );
      await removeJournal(store, name);
    }
  }
  return journals;
}
