// A channel's notes and holds. Each of its folders has a full copy, so that losing one disk does not lose them.
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { within } from "../../async/deadline.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { waitForLock } from "../../files/file_lock.ts";
import { statIfExists } from "../../files/write_whole.ts";
import { SECOND_MS, type Span } from "../../time/span.ts";
import { isBackup } from "../backup_info.ts";
import { META_FOLDER } from "../folder_info.ts";
import type { Store } from "../stores/store.ts";
import {
  mergeNotes,
  NOTE_KINDS,
  type NoteKind,
  readNoteFile,
  type StoredNote,
  writeNoteFile,
} from "./note_file.ts";

/** Where a channel's notes and holds are. */
export interface NoteBook {
  /** The copy in the state folder. */
  readonly state: Store;
  /** More copies outside the state folder, for a channel with no source. The first writable location is used. */
  readonly spares: readonly Store[];
  readonly archive: readonly Store[];
  readonly mayWriteArchive: boolean;
  readonly offsetMs: number;
}

/** A note or a hold, on the channel's time scale. */
export interface Note extends Span {
  readonly id: string;
  readonly text: string;
  readonly by: string;
  readonly createdMs: number;
}

/** What could be read, and why the rest could not. */
export interface FoundNotes {
  readonly notes: Note[];
  readonly problems: string[];
}

const MAX_TEXT_LENGTH = 2000;
const MAX_NOTES = 10_000;
const ANSWER_MS = 10 * SECOND_MS;
const LAST_MS = Date.UTC(9999, 0);

/** Each call into a hung share blocks a thread, so a store is not called again until its last call returns. */
const silent = new Set<string>();

async function ask<T extends object | boolean>(store: Store, work: () => Promise<T>): Promise<T> {
  if (!silent.has(store.location)) {
    const asked = work();
    const answer = await within(ANSWER_MS, asked);
    if (answer !== undefined) return answer;
    silent.add(store.location);
    Promise.allSettled([asked]).then(() => silent.delete(store.location));
  }
  throw new AircheckError("failed", `${store.location} does not answer`);
}

/** Asks several stores at once. One that fails does not stop the others. */
async function askAll<T extends object | boolean>(
  stores: readonly Store[],
  work: (store: Store) => Promise<T>,
): Promise<{ answers: T[]; problems: string[]; failed: Store[] }> {
  const results = await Promise.allSettled(stores.map((store) => ask(store, () => work(store))));
  return {
    answers: results.flatMap((result) => result.status === "fulfilled" ? [result.value] : []),
    problems: results.flatMap((result) => result.status === "rejected" ? [messageOf(result.reason)] : []),
    failed: stores.filter((_, index) => results[index].status === "rejected"),
  };
}

async function readAll(
  book: NoteBook,
  kind: NoteKind,
): Promise<{ entries: StoredNote[]; problems: string[]; failed: Store[] }> {
  const read = (store: Store): Promise<StoredNote[]> => readNoteFile(store, kind);
  const [{ answers, problems, failed }, spares] = await Promise.all([
    askAll([...book.archive, book.state], read),
    askAll(book.spares, read),
  ]);
  return { entries: mergeNotes([...answers, ...spares.answers].flat()), problems, failed };
}

function noteOf({ id, from, to, text, by, created }: StoredNote, { offsetMs }: NoteBook): Note {
  const [fromMs, toMs] = [Date.parse(from) + offsetMs, Date.parse(to) + offsetMs];
  return { id, fromMs, toMs, text, by, createdMs: Date.parse(created) };
}

function standing(entries: readonly StoredNote[], book: NoteBook): Note[] {
  return entries.filter(({ removed }) => !removed).map((entry) => noteOf(entry, book))
    .sort((a, b) => a.fromMs - b.fromMs || a.createdMs - b.createdMs);
}

/** Adds entries to one copy. An unreadable copy is left unchanged, since it may have entries that no other copy has. */
async function addToCopy(store: Store, kind: NoteKind, entries: readonly StoredNote[]): Promise<void> {
  const withEntries = async (): Promise<StoredNote[] | undefined> => {
    const known = await readNoteFile(store, kind);
    const merged = mergeNotes([...known, ...entries]);
    return isDeepStrictEqual(known, merged) ? undefined : merged;
  };
  if (!await withEntries()) return;
  // `hold` and `backup` run beside the server.
  using _lock = store.folder ? await waitForLock(join(store.folder, META_FOLDER, "notes.lock")) : undefined;
  const merged = await withEntries();
  if (merged) await writeNoteFile(store, kind, merged);
}

/** A missing or empty folder may be the mount point of an unplugged disk. */
async function takesNotes(store: Store): Promise<boolean> {
  return !!await statIfExists(store.folder!) && !await isBackup(store) &&
    (!!await store.stat(META_FOLDER) || (await store.list("")).length > 0);
}

async function writeAll(
  { archive, state, spares, mayWriteArchive }: NoteBook,
  kind: NoteKind,
  entries: readonly StoredNote[],
): Promise<{ answers: boolean[]; problems: string[] }> {
  const write = async (store: Store): Promise<boolean> => {
    if (archive.includes(store) && !await takesNotes(store)) return false;
    await addToCopy(store, kind, entries);
    return true;
  };
  const written = await askAll([...mayWriteArchive ? archive : [], state], write);
  for (const spare of spares) if ((await askAll([spare], write)).failed.length === 0) break;
  return written;
}

async function save(book: NoteBook, kind: NoteKind, entries: readonly StoredNote[]): Promise<void> {
  const { answers, problems } = await writeAll(book, kind, entries);
  if (!answers.includes(true)) {
    throw new AircheckError("failed", `Cannot save the ${kind}. ${problems.join(". ")}`);
  }
  for (const problem of problems) log.warn(`One copy of the ${kind}s is not up to date: ${problem}`);
}

/** The notes or holds, earliest first. */
export async function findNotes(book: NoteBook, kind: NoteKind): Promise<FoundNotes> {
  const { entries, problems } = await readAll(book, kind);
  return { notes: standing(entries, book), problems };
}

/** The holds, as far as they are known. */
export interface KnownHolds {
  readonly holds: Note[];
  /** Why the list of holds may be incomplete. */
  readonly problem?: string;
  /** Some copy could be read, and is not empty. */
  readonly hasCopy: boolean;
}

/** Whether a store's whole disk has failed or hangs, and not only its file of holds. */
function isAway(store: Store): Promise<boolean> {
  return ask(store, () => store.stat(META_FOLDER).then(() => false)).catch(() => true);
}

/**
 * The holds that apply to the recordings in `own`. Every copy is whole, so a dead disk elsewhere is no problem while
 * either the state folder or every folder answers.
 */
export async function surveyHolds(book: NoteBook, own?: Store): Promise<KnownHolds> {
  const { entries, problems, failed } = await readAll(book, "hold");
  const mayBeAway = book.mayWriteArchive && !failed.includes(own!) &&
    (!failed.includes(book.state) || failed.length === 1);
  const away = await Promise.all(failed.map((store) => mayBeAway && isAway(store)));
  return {
    holds: standing(entries, book),
    problem: problems.filter((_, index) => !away[index]).join(". ") || undefined,
    hasCopy: entries.length > 0,
  };
}

/** Whether two spans share a moment. */
export function overlaps(a: Span, b: Span): boolean {
  return a.fromMs < b.toMs && b.fromMs < a.toMs;
}

/** Adds a note or a hold. */
export async function addNote(book: NoteBook, kind: NoteKind, draft: Omit<Note, "id">): Promise<Note> {
  const text = draft.text.trim().toWellFormed();
  if (text === "" && kind === "note") throw new AircheckError("invalid", "A note needs some text");
  if (text.length > MAX_TEXT_LENGTH) {
    throw new AircheckError("invalid", `The text of a ${kind} may be ${MAX_TEXT_LENGTH} characters at most`);
  }
  if (draft.fromMs < 0 || draft.toMs > LAST_MS) {
    throw new AircheckError("invalid", `A ${kind} must lie between the years 1970 and 9998`);
  }
  const { entries } = await readAll(book, kind);
  if (entries.filter(({ removed }) => !removed).length >= MAX_NOTES) {
    throw new AircheckError(
      "conflict",
      `A channel may have ${MAX_NOTES} ${kind}s at most. Remove some first`,
    );
  }
  const entry: StoredNote = {
    id: crypto.randomUUID().replace("-", "").slice(0, 12),
    from: new Date(Math.floor(draft.fromMs - book.offsetMs)).toISOString(),
    to: new Date(Math.ceil(draft.toMs - book.offsetMs)).toISOString(),
    text,
    by: draft.by,
    created: new Date(draft.createdMs).toISOString(),
  };
  await save(book, kind, [...entries, entry]);
  return noteOf(entry, book);
}

/** Removes a note or a hold, and returns it. `check` may refuse by throwing. */
export async function removeNote(
  book: NoteBook,
  kind: NoteKind,
  id: string,
  { by, timeMs, check }: { by: string; timeMs: number; check?(note: Note): void },
): Promise<Note> {
  const { entries, problems } = await readAll(book, kind);
  const entry = entries.find((each) => each.id === id && !each.removed);
  if (!entry) throw new AircheckError("not-found", [`There is no ${kind} "${id}"`, ...problems].join(". "));
  const note = noteOf(entry, book);
  check?.(note);
  const removed = { by, time: new Date(timeMs).toISOString() };
  await save(book, kind, [...entries, { ...entry, text: "", removed }]);
  return note;
}

/** Brings every copy up to date, such as that of a folder which is new or was away. Returns what went wrong. */
export async function spreadNotes(book: NoteBook): Promise<string[]> {
  const problems: string[] = [];
  for (const kind of NOTE_KINDS) {
    const { entries } = await readAll(book, kind);
    if (entries.length > 0) problems.push(...(await writeAll(book, kind, entries)).problems);
  }
  return problems;
}

/** Gives a backup the notes and holds that touch `span`, or else all. Returns what went wrong. */
export async function copyNotes(book: NoteBook, dest: Store, span?: Span): Promise<string[]> {
  const problems: string[] = [];
  for (const kind of NOTE_KINDS) {
    const found = await readAll(book, kind);
    const entries = found.entries.filter((entry) => !span || overlaps(noteOf(entry, book), span));
    problems.push(...found.problems);
    if (entries.length > 0) {
      await addToCopy(dest, kind, entries).catch((error) => problems.push(messageOf(error)));
    }
  }
  return problems;
}
