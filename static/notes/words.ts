import type { EntryJson } from "../../src/asrun/entry.ts";
import type { NoteJson } from "../../src/station/notes.ts";
import { messages } from "../ui/messages.ts";

/** What the two kinds are called. */
export const kindWords = messages({ note: ["Note", "メモ"], hold: ["Hold", "保全"] });

/** One line that says what it is, so that nobody takes it for something that aired. */
export function noteLabel({ kind, text }: NoteJson): string {
  return text === "" ? kindWords[kind] : `${kindWords[kind]}: ${text.replace(/\s+/g, " ")}`;
}

/** A note or a hold as a row among the results of a log search. */
export function noteAsEntry(note: NoteJson): EntryJson {
  return { log: kindWords[note.kind], from: note.from, to: note.to, text: noteLabel(note) };
}
