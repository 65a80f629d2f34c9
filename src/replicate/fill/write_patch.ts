import { createHash } from "node:crypto";
import { noteLines } from "../../archive/checksums/note.ts";
import type { Recording } from "../../archive/recording.ts";
import { openAudio } from "../../archive/decoded/reader.ts";
import { readChunks } from "../../archive/stores/store_files.ts";
import { AircheckError } from "../../base/errors.ts";
import { broadcastDate } from "../../time/broadcast_day.ts";
import type { Span } from "../../time/span.ts";
import { choosePlace, type Target } from "../target.ts";
import { cutPatch, namesFor, type Patch, piecesWithin, spanOfPiece } from "./patch.ts";
import { patchHeader } from "./patch_header.ts";

/** Audio that has been added to a channel. */
export interface Filled extends Span {
  /** The new recording's name. */
  readonly name: string;
  /** The donor's recording, with its location. */
  readonly source: string;
}

/** Writes a patch as a new recording, whole or not at all, and notes its checksum and where it came from. */
export async function writePatch(target: Target, patch: Patch, signal?: AbortSignal): Promise<Filled> {
  const { recording, fromByte: start, toByte: end, span } = patch;
  const header = patchHeader(patch.head, patch.extent);
  const size = header.length + patch.extent.byteLength;
  const { store, timeZone } = await choosePlace(target, size);
  const source = `${recording.store.location}/${recording.path}`;
  const names = namesFor(target, timeZone, recording, patch);
  while (true) {
    const { value: path } = names.next();
    const hash = createHash("sha256").update(header).update(patch.lead);
    const content = async function* (): AsyncGenerator<Uint8Array> {
      yield* [header, patch.lead];
      const audio = { location: recording.store.location, open: () => openAudio(recording) };
      yield* readChunks(patch ? audio : recording.store, recording.path, {
        start,
        end,
        signal,
        onChunk: (chunk) => hash.update(chunk),
      });
    };
    try {
      await store.add(path, content());
    } catch (error) {
      if (error instanceof AircheckError && error.kind === "conflict") continue;
      throw error;
    }
    await noteLines(
      store,
      [{ kind: "sum", path, sha256: hash.digest("hex") }, { kind: "copied", path, source }],
      broadcastDate(span.fromMs, target.calendar),
    );
    target.catalog.invalidate();
    return { ...span, name: path, source };
  }
}

/** Copies what one recording has of `span`, by its own time. */
export async function* writePatches(
  target: Target,
  recording: Recording,
  span: Span,
  signal?: AbortSignal,
): AsyncGenerator<Filled> {
  for (const piece of piecesWithin(recording, span)) {
    yield await writePatch(target, await cutPatch(target, piece, spanOfPiece(piece, span)), signal);
  }
}
