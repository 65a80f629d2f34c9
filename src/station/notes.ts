// A station's notes and holds, as routes and commands see them.
import { join } from "node:path";
import {
  findNotes,
  type FoundNotes,
  type Note,
  type NoteBook,
  overlaps,
} from "../archive/notes/note_book.ts";
import { NOTE_KINDS, type NoteKind } from "../archive/notes/note_file.ts";
import { FolderStore } from "../archive/stores/folder_store.ts";
import { isPeer } from "../archive/stores/open_store.ts";
import type { DayRange } from "../asrun/entry.ts";
import { fold, termsOf } from "../asrun/fold.ts";
import { notesFolders } from "../files/station_notes.ts";
import { daySpan } from "../time/broadcast_day.ts";
import { formatInstant, formatSpan } from "../time/format.ts";
import type { Span } from "../time/span.ts";
import type { Station } from "./station.ts";

/** A note or a hold, as the API and `hold list --json` give it. */
export interface NoteJson {
  readonly id: string;
  readonly kind: NoteKind;
  readonly channel: string;
  readonly from: string;
  readonly to: string;
  readonly text: string;
  readonly by: string;
  readonly created: string;
}

/** Notes or holds, and the copies of them that cannot be read. */
export interface NotesJson {
  readonly entries: readonly NoteJson[];
  readonly problems: readonly string[];
}

/** Where a channel keeps its notes and holds. One that records does not depend on a bucket for them. */
export function noteBookOf(station: Station, id: string): NoteBook {
  const { catalog, hasSource } = station.channel(id);
  const { settingsPath, settings: { state_dir, channels } } = station;
  return {
    state: new FolderStore(join(state_dir, "notes", id)),
    spares: (hasSource || !settingsPath ? [] : notesFolders(settingsPath))
      .map((folder) => new FolderStore(join(folder, "notes", id))),
    archive: catalog.stores.filter(({ folder, location }) =>
      hasSource ? folder && channels[id].folders.includes(folder) : !isPeer(location)
    ),
    mayWriteArchive: hasSource,
    offsetMs: catalog.offsetMs,
  };
}

/** Writes a note's times in RFC 3339 with the station's offset. */
export function formatNote(station: Station, channel: string, kind: NoteKind, note: Note): NoteJson {
  const { timeZone } = station.calendar;
  const { id, text, by, createdMs } = note;
  return {
    id,
    kind,
    channel,
    ...formatSpan(note, timeZone),
    text,
    by,
    created: formatInstant(createdMs, timeZone),
  };
}

/** A channel's notes or holds that touch `span` and have all the words of `text`. */
export async function listNotes(
  station: Station,
  id: string,
  kind: NoteKind,
  { span, text = "" }: { span?: Span; text?: string } = {},
): Promise<NotesJson> {
  const terms = termsOf(text);
  const { notes, problems }: FoundNotes = await findNotes(noteBookOf(station, id), kind);
  const entries = notes.filter((note) => !span || overlaps(note, span))
    .filter((note) => terms.every((term) => fold(note.text).replace(/\s+/g, " ").includes(term)))
    .map((note) => formatNote(station, id, kind, note));
  return { entries, problems };
}

/** The notes and holds that a search of the as-run logs finds as well. */
export async function searchNotes(
  station: Station,
  id: string,
  { from, to, text }: DayRange & { text?: string },
): Promise<NoteJson[]> {
  const span = { fromMs: daySpan(from, station.calendar).fromMs, toMs: daySpan(to, station.calendar).toMs };
  const found = await Promise.all(NOTE_KINDS.map((kind) => listNotes(station, id, kind, { span, text })));
  return found.flatMap(({ entries }) => entries).sort((a, b) => Date.parse(a.from) - Date.parse(b.from));
}
