// The sizes of the tags that stand before, after and between MPEG frames, so that they can be stepped over.
import { hasText, type ReadBytes, viewOf } from "../bytes.ts";

const ID3V1_BYTES = 128;
const APE_HEADER_BYTES = 32;

function id3v2Length(bytes: Uint8Array, at: number): number {
  const size = bytes.subarray(at + 6, at + 10);
  if (size.length < 4 || bytes[at + 3] < 2 || bytes[at + 3] > 4 || size.some((byte) => byte > 0x7f)) return 0;
  const hasFooter = bytes[at + 3] === 4 && (bytes[at + 5] & 0x10) !== 0;
  return size.reduce((sum, byte) => sum * 128 + byte, 0) + (hasFooter ? 20 : 10);
}

/** The length of the ID3v2 or APE tag that opens at `at`, or 0. It needs 32 bytes to see. */
export function tagLengthAt(bytes: Uint8Array, at: number): number {
  if (hasText(bytes, at, "ID3")) return id3v2Length(bytes, at);
  if (!hasText(bytes, at, "APETAGEX") || at + APE_HEADER_BYTES > bytes.length) return 0;
  const isHeader = (bytes[at + 23] & 0x20) !== 0;
  return APE_HEADER_BYTES + (isHeader ? viewOf(bytes).getUint32(at + 12, true) : 0);
}

/** Whether a tag of any kind opens at `at`. */
export function isTagAt(bytes: Uint8Array, at: number): boolean {
  return ["ID3", "TAG", "APETAGEX", "LYRICSBEGIN"].some((text) => hasText(bytes, at, text));
}

function closingTagLength(tail: Uint8Array): number {
  const end = tail.length;
  if (hasText(tail, end - APE_HEADER_BYTES, "APETAGEX")) {
    const hasHeader = (tail[end - 9] & 0x80) !== 0;
    return viewOf(tail).getUint32(end - 20, true) + (hasHeader ? APE_HEADER_BYTES : 0);
  }
  if (hasText(tail, end - 9, "LYRICS200")) {
    return 15 + Number(new TextDecoder().decode(tail.subarray(-15, -9)));
  }
  if (hasText(tail, end - 10, "3DI")) return id3v2Length(tail, end - 10);
  return hasText(tail, end - ID3V1_BYTES, "TAG") ? ID3V1_BYTES : 0;
}

/** Where the tags at the end of a file begin. */
export async function endOfAudio(read: ReadBytes, start: number, end: number): Promise<number> {
  // There are only four kinds, so a longer chain is damage.
  for (let count = 0; count < 8; count++) {
    const from = Math.max(start, end - ID3V1_BYTES);
    const length = closingTagLength(await read(from, end - from));
    if (!(length > 0 && length <= end - start)) break;
    end -= length;
  }
  return end;
}
