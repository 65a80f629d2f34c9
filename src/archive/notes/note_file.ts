// Notes and holds as they are stored: one small JSON file of each kind, beside the recordings.
import * as z from "zod";
import { utf8 } from "../../audio/bytes.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { validate } from "../../schema/validate.ts";
import { META_FOLDER } from "../folder_info.ts";
import { readWhole, type Store } from "../stores/store.ts";
import { replaceFile } from "../stores/store_files.ts";

/** A hold is a note that also keeps its span from being deleted. */
export type NoteKind = "note" | "hold";

/** Both kinds. */
export const NOTE_KINDS: readonly NoteKind[] = ["note", "hold"];

const instant = z.iso.datetime({ offset: true });
// Loose, so that what a later version adds is written back.
const entrySchema = z.looseObject({
  id: z.string().min(1),
  from: instant,
  to: instant,
  text: z.string(),
  by: z.string(),
  created: instant,
  removed: z.looseObject({ by: z.string(), time: instant }).optional(),
}).refine(({ from, to }) => Date.parse(from) < Date.parse(to), "must end after it begins");
const fileSchema = z.object({
  version: z.literal(1, "must be 1: a newer aircheck has written it"),
  entries: z.array(entrySchema),
});

/**
 * An entry as stored. Its span leaves out the channel's `offset`, so it stays with its audio when that is changed. A
 * removed entry stays in the file, or a copy on a disk that was away would bring it back.
 */
export type StoredNote = z.infer<typeof entrySchema>;

/** Where a store keeps them. */
export function notesPath(kind: NoteKind): string {
  return `${META_FOLDER}/${kind}s.json`;
}

/** A store's entries; none if it has no such file. A file that is there and cannot be understood is an error. */
export async function readNoteFile(store: Store, kind: NoteKind): Promise<StoredNote[]> {
  try {
    const bytes = await readWhole(store, notesPath(kind));
    return bytes ? validate(fileSchema, JSON.parse(new TextDecoder().decode(bytes)), "It").entries : [];
  } catch (cause) {
    const reason = messageOf(cause).replace(/\s+/g, " ");
    throw new AircheckError("failed", `Cannot read ${store.location}/${notesPath(kind)}: ${reason}`, {
      cause,
    });
  }
}

/** Replaces a store's file, whole or not at all. */
export function writeNoteFile(store: Store, kind: NoteKind, entries: readonly StoredNote[]): Promise<void> {
  return replaceFile(store, notesPath(kind), utf8(`${JSON.stringify({ version: 1, entries }, null, 1)}\n`));
}

/** Several copies as one. An entry that any of them has removed is removed. */
export function mergeNotes(entries: readonly StoredNote[]): StoredNote[] {
  const byId = new Map<string, StoredNote>();
  for (const entry of entries) {
    const known = byId.get(entry.id);
    if (!known || (entry.removed && !known.removed)) byId.set(entry.id, entry);
  }
  return [...byId.values()];
}
