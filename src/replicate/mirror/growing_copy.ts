import { Buffer } from "node:buffer";
import { join } from "node:path";
import { noteLines } from "../../archive/checksums/note.ts";
import type { FolderStore } from "../../archive/stores/folder_store.ts";
import type { Recording } from "../../archive/recording.ts";
import { withReader } from "../../archive/stores/store.ts";
import { hashFile, readChunks } from "../../archive/stores/store_files.ts";
import { concatBytes } from "../../audio/bytes.ts";
import type { Layout } from "../../audio/layout.ts";
import { readLayout } from "../../audio/read_layout.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { writeAll } from "../../files/write_whole.ts";
import { log } from "../../base/log.ts";
import { broadcastDate } from "../../time/broadcast_day.ts";
import { copyLevels } from "../copy_file.ts";
import type { Donor } from "../donor.ts";
import { namesFor, type Patch } from "../fill/patch.ts";
import { patchHeader } from "../fill/patch_header.ts";
import { choosePlace, type Target } from "../target.ts";
import { type Journal, removeJournal, writeJournal } from "./journal.ts";

/** This much of our end is compared with the upstream before each append, to tell that it is still the same file. */
const OVERLAP_BYTES = 512;
/** At the live edge, the compared bytes and the new bytes come in one read, so they are surely from the same file. */
const FIRST_READ_BYTES = 1 << 20;
/** Room for a live file to grow into: an hour at 320 kbit/s. */
const LIVE_ROOM_BYTES = 150_000_000;

function readRange(recording: Recording, offset: number, length: number): Promise<Uint8Array> {
  return withReader(recording.store, recording.path, (reader) => reader.read(offset, length));
}

/** Our copy of an upstream recording, or of its end. It is only ever added to, and plays while it grows. */
export class GrowingCopy {
  readonly journal: Journal;
  readonly #target: Target;
  readonly #store: FolderStore;

  constructor(target: Target, store: FolderStore, journal: Journal) {
    this.#target = target;
    this.#store = store;
    this.journal = journal;
  }

  /** Starts a copy of `patch` and of all that comes after it, or else of the whole recording. */
  static async start(
    target: Target,
    recording: Recording,
    isLive: boolean,
    patch?: Patch,
  ): Promise<GrowingCopy> {
    const { store, timeZone } = await choosePlace(target, recording.size + (isLive ? LIVE_ROOM_BYTES : 0));
    const own = concatBytes(patch ? [patchHeader(patch.head), patch.lead] : []);
    const names = namesFor(target, timeZone, recording, patch);
    let name = names.next().value;
    while (await store.stat(name)) name = names.next().value;
    const journal = {
      version: 1,
      name,
      startMs: patch?.span.fromMs ?? recording.startMs,
      isLive,
      location: recording.store.location,
      path: recording.path,
      ownBytes: own.length,
      fromByte: patch?.fromByte ?? 0,
      head: patch?.head,
    } as const;
    await writeJournal(store, journal);
    await store.add(name, own).catch(async (error) => {
      await removeJournal(store, name);
      throw error;
    });
    return new GrowingCopy(target, store, journal);
  }

  /** The upstream's file as it is now. Undefined if it is gone or holds no audio; an unreachable upstream throws. */
  async original(donor: Donor): Promise<Recording | undefined> {
    donor.catalog.invalidate();
    const file = (await donor.catalog.files()).findLast(({ path }) => path === this.journal.path);
    const failure = await donor.failure();
    if (failure) throw new AircheckError("failed", failure);
    return (await donor.catalog.recordings(file ? [file] : [])).at(0);
  }

  /** Appends the audio that is new in `recording`. False once the copy can follow it no further. */
  async extend(recording: Recording, signal: AbortSignal): Promise<boolean> {
    const { runs } = recording.layout;
    const { head, fromByte } = this.journal;
    // A patch must be one run. Because it has our mark, a tag or junk in it would be read as lost frames.
    const whole = runs.filter((run) => run.kind === "pcm" || !run.isBlank);
    const run = head ? whole.findLast(({ byteOffset }) => byteOffset <= fromByte) : whole.at(-1);
    return !!run && await this.#appendTo(recording, run.byteOffset + run.byteLength, signal) &&
      run === whole.at(-1);
  }

  /** Takes the rest of a finished recording. A whole copy then has its every byte, and its levels. */
  async complete(recording: Recording, signal: AbortSignal): Promise<void> {
    if (this.journal.head) return void await this.extend(recording, signal);
    const wasEmpty = (await this.#store.stat(this.journal.name))?.size === 0;
    if (!await this.#appendTo(recording, recording.size, signal)) return;
    // Recorders fill in a header's sizes at the end.
    const { byteOffset } = recording.layout.runs[0];
    if (!wasEmpty && (await this.#layout())?.runs[0].byteOffset === byteOffset) {
      await this.#write(0, [await readRange(recording, 0, byteOffset)]);
    }
    await copyLevels(recording, { store: this.#store, path: this.journal.name });
  }

  /** Makes the copy a finished recording as far as it has come, with its checksum. One with no audio is removed. */
  async seal(): Promise<void> {
    const { name: path, head, location, startMs } = this.journal;
    const layout = await this.#layout();
    if (layout) {
      const [run] = layout.runs;
      const frameCount = layout.runs.reduce(
        (sum, each) => sum + (each.kind === "mpeg" ? each.frameCount : 0),
        0,
      );
      const header = head ? [patchHeader(head, { byteLength: run.byteLength, frameCount, trimEnd: 0 })] : [];
      await this.#write(0, header, true);
      const sha256 = await hashFile(this.#store, path);
      const source = `${location}/${this.journal.path}`;
      const date = broadcastDate(startMs, this.#target.calendar);
      await noteLines(this.#store, [{ kind: "sum", path, sha256 }, { kind: "copied", path, source }], date);
    } else if (await this.#store.stat(path)) await this.#store.remove(path);
    await removeJournal(this.#store, path);
  }

  /**
   * Seals the copy if its disk allows. If not, the copy still plays, and the mirror must be able to continue elsewhere.
   */
  async trySeal(): Promise<void> {
    await this.seal().catch((error) =>
      log.error(`Cannot finish ${this.journal.name} yet: ${messageOf(error)}`)
    );
  }

  /** Whether a new copy would go into another folder, as when this one's disk is full. */
  async hasBetterPlace(): Promise<boolean> {
    return (await choosePlace(this.#target, LIVE_ROOM_BYTES)).store.folder !== this.#store.folder;
  }

  async #layout(): Promise<Layout | undefined> {
    const { name, ownBytes } = this.journal;
    const size = (await this.#store.stat(name))?.size ?? 0;
    if (size <= ownBytes) return undefined;
    try {
      return await withReader(
        this.#store,
        name,
        (reader) => readLayout((at, count) => reader.read(at, count), size),
      );
    } catch (error) {
      if (error instanceof AircheckError && error.kind === "invalid") return undefined;
      throw error;
    }
  }

  async #appendTo(recording: Recording, end: number, signal: AbortSignal): Promise<boolean> {
    const { name, ownBytes, fromByte } = this.journal;
    const size = (await this.#store.stat(name))?.size ?? -1;
    if (size < ownBytes) return false;
    const start = fromByte + size - ownBytes;
    const overlap = Math.min(OVERLAP_BYTES, size - ownBytes);
    const ours = await withReader(this.#store, name, (reader) => reader.read(size - overlap, overlap));
    const theirs = await readRange(
      recording,
      start - overlap,
      overlap + Math.max(0, Math.min(FIRST_READ_BYTES, end - start)),
    );
    if (Buffer.compare(ours, theirs.subarray(0, overlap)) !== 0) return false;
    const news = theirs.subarray(overlap);
    if (news.length > 0) await this.#write(size, [news]);
    if (start + news.length < end) {
      const rest = readChunks(recording.store, recording.path, { start: start + news.length, end, signal });
      await this.#write(size + news.length, rest);
    }
    return true;
  }

  async #write(
    offset: number,
    chunks: AsyncIterable<Uint8Array> | Uint8Array[],
    sync?: boolean,
  ): Promise<void> {
    using file = await Deno.open(join(this.#store.folder, this.journal.name), { write: true });
    await file.seek(offset, Deno.SeekMode.Start);
    for await (const chunk of chunks) await writeAll(file, chunk);
    if (sync) await file.syncData();
  }
}
