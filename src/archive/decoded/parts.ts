// Splits a file into the parts that ffmpeg can seek in.
import { hasText } from "../../audio/bytes.ts";
import type { FileWindow } from "../../audio/file_window.ts";
import type { CodedPart } from "../../audio/layout.ts";
import { tagLengthAt } from "../../audio/mpeg/tag_sizes.ts";

/** A part before ffprobe has looked into it. */
export interface FoundPart extends Omit<CodedPart, "firstSample" | "frameSamples"> {
  /** Given for raw AAC, which has no timestamps. */
  readonly frameCount?: number;
}

/** Raw AAC can be entered at every frame whose number is a multiple of this. */
export const AAC_ENTRY_FRAMES = 512;
/** The decoder starts this many frames early, since HE-AAC repeats its set-up only about once a second. */
export const AAC_LEAD_FRAMES = 32;
const MAX_AAC_FRAME_BYTES = 8191;
const MAX_OGG_HEADER_BYTES = 27 + 255;

/** ISO/IEC 14496-3, 1.A.2.2. `setUp` is the profile, the rate and the channels. */
function adtsFrameAt(bytes: Uint8Array, at: number): { length: number; setUp: number } | undefined {
  if (at + 7 > bytes.length || bytes[at] !== 0xff || (bytes[at + 1] & 0xf6) !== 0xf0) return undefined;
  const length = (bytes[at + 3] & 3) << 11 | bytes[at + 4] << 3 | bytes[at + 5] >> 5;
  return length > 7 ? { length, setUp: (bytes[at + 2] & 0xfd) << 2 | bytes[at + 3] >> 6 } : undefined;
}

/** Audio can look like one header by chance, but not like three in a row. */
function startsAac(bytes: Uint8Array, at: number): boolean {
  const setUp = adtsFrameAt(bytes, at)?.setUp;
  for (let count = 0; count < 3; count++) {
    const frame = adtsFrameAt(bytes, at);
    if (!frame || frame.setUp !== setUp) return false;
    at += frame.length;
  }
  return true;
}

/** A new part starts where the format changes, and after junk. */
async function* aacParts(file: FileWindow, at: number): AsyncGenerator<FoundPart> {
  const wanted = 3 * MAX_AAC_FRAME_BYTES;
  while (at < file.end) {
    let bytes = await file.at(at, 2 * wanted);
    const skipped = bytes.subarray(0, wanted).findIndex((_, index) => startsAac(bytes, index));
    at += skipped < 0 ? wanted : skipped;
    if (skipped < 0) continue;
    const { setUp } = adtsFrameAt(bytes = bytes.subarray(skipped), 0)!;
    const [fromByte, entries] = [at, [at]];
    let frameCount = 0;
    for (;; frameCount++) {
      if (bytes.length < 7) bytes = await file.at(at, 7);
      const frame = adtsFrameAt(bytes, 0);
      if (frame?.setUp !== setUp || at + frame.length > file.end) break;
      if ((frameCount + AAC_LEAD_FRAMES) % AAC_ENTRY_FRAMES === 0) entries.push(at);
      at += frame.length;
      bytes = bytes.subarray(frame.length);
    }
    yield { container: "aac", fromByte, toByte: at, entries, frameCount };
  }
}

/** RFC 3533, section 6. A dump of a stream is a chain, with a link for each track, and each counts time anew. */
async function* oggParts(file: FileWindow, at: number): AsyncGenerator<FoundPart> {
  let [fromByte, wasFirstPage] = [at, true];
  while (at < file.end) {
    const bytes = await file.at(at, MAX_OGG_HEADER_BYTES);
    if (!hasText(bytes, 0, "OggS\0") || bytes.length < 27) {
      const next = bytes.indexOf("O".charCodeAt(0), 1);
      at += next < 0 ? bytes.length : next;
      continue;
    }
    const isFirstPage = (bytes[5] & 2) !== 0;
    if (isFirstPage && !wasFirstPage) {
      yield { container: "ogg", fromByte, toByte: at };
      fromByte = at;
    }
    wasFirstPage = isFirstPage;
    at += bytes.subarray(27, 27 + bytes[26]).reduce((sum, length) => sum + length, 27 + bytes[26]);
  }
  yield { container: "ogg", fromByte, toByte: file.end };
}

/** The parts from `fromByte` on, going by the content. Undefined if it is not AAC, M4A, Ogg or FLAC. */
export async function findParts(
  file: FileWindow,
  fromByte: number,
): Promise<AsyncIterable<FoundPart> | FoundPart[] | undefined> {
  fromByte += tagLengthAt(await file.at(fromByte, 32), 0);
  const bytes = await file.at(fromByte, 4 * MAX_AAC_FRAME_BYTES);
  if (hasText(bytes, 0, "OggS")) return oggParts(file, fromByte);
  if (hasText(bytes, 0, "fLaC")) return [{ container: "flac", fromByte, toByte: file.end }];
  if (hasText(bytes, 4, "ftyp")) return [{ container: "mov", fromByte, toByte: file.end }];
  // A dump of a stream may open in the middle of a frame.
  const isAac = bytes.subarray(0, MAX_AAC_FRAME_BYTES).some((_, at) => startsAac(bytes, at));
  return isAac ? aacParts(file, fromByte) : undefined;
}
