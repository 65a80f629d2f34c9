import { openAudio } from "../archive/decoded/reader.ts";
import type { Recording } from "../archive/recording.ts";
import type { StoreReader } from "../archive/stores/store.ts";
import type { ReadBytes } from "../audio/bytes.ts";
import type { MpegRun } from "../audio/layout.ts";
import { silentFrame } from "../audio/mpeg/frame.ts";
import { AircheckError, messageOf } from "../base/errors.ts";

interface Shared {
  readonly reader: Promise<StoreReader>;
  readonly blanks: readonly MpegRun[];
  users: number;
  isRecent: boolean;
  /** Live listeners all ask for the same few bytes, one after another. */
  last?: { readonly offset: number; readonly length: number; readonly bytes: Promise<Uint8Array> };
}

/** A player sends many small ranges, so a file stays open this long in case another comes. */
const LINGER_MS = 1000;
const MAX_SHARED_READ_BYTES = 32 * 1024;

const opened = new Map<Recording, Shared>();

function closeIfUnused(recording: Recording, shared: Shared): void {
  if (shared.users > 0 || shared.isRecent) return;
  opened.delete(recording);
  // A failure to open has been thrown to those who read.
  shared.reader.then((reader) => reader.close(), () => {});
}

function share(recording: Recording): Shared {
  const blanks = recording.layout.runs.filter((run): run is MpegRun => run.kind === "mpeg" && !!run.isBlank);
  const shared: Shared = { reader: openAudio(recording), blanks, users: 0, isRecent: true };
  opened.set(recording, shared);
  Deno.unrefTimer(setTimeout(() => {
    shared.isRecent = false;
    closeIfUnused(recording, shared);
  }, LINGER_MS));
  return shared;
}

/** A recording that is open. A read gives all the bytes asked for, or throws: never other audio in their place. */
export interface RecordingReader extends Disposable {
  readonly read: ReadBytes;
  /** Whether a read of this length gives bytes that nobody else holds. */
  isUnshared(length: number): boolean;
}

/** Opens a recording. All who read it at one time share one open file. */
export function openRecording(recording: Recording): RecordingReader {
  const shared = opened.get(recording) ?? share(recording);
  shared.users++;
  const readWhole = async (offset: number, length: number): Promise<Uint8Array> => {
    try {
      const bytes = await (await shared.reader).read(offset, length);
      if (bytes.length < length) throw new Error("it has become shorter");
      return bytes;
    } catch (cause) {
      // Others must not be given this failure after the cause has passed.
      shared.last = undefined;
      await recording.report?.({ failedAtByte: offset });
      throw new AircheckError("busy", `Cannot read ${recording.path}: ${messageOf(cause)}`, { cause });
    }
  };
  return {
    read(offset: number, length: number): Promise<Uint8Array> {
      const blank = shared.blanks.find((run) =>
        offset >= run.byteOffset && offset < run.byteOffset + run.byteLength
      );
      if (blank) {
        return Promise.resolve(
          silentFrame(blank.format).subarray(offset - blank.byteOffset).subarray(0, length),
        );
      }
      if (length > MAX_SHARED_READ_BYTES) return readWhole(offset, length);
      if (shared.last?.offset !== offset || shared.last.length !== length) {
        shared.last = { offset, length, bytes: readWhole(offset, length) };
      }
      return shared.last.bytes;
    },
    isUnshared: (length) => length > MAX_SHARED_READ_BYTES && !!recording.store.folder,
    [Symbol.dispose](): void {
      shared.users--;
      closeIfUnused(recording, shared);
    },
  };
}

/** Reads from a recording, opening it only when a read is made. The bytes must not be changed or transferred. */
export function readerOf(recording: Recording): ReadBytes {
  return async (offset, length) => {
    using reader = openRecording(recording);
    return await reader.read(offset, length);
  };
}
