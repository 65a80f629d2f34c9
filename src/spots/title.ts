import mp3Parser from "mp3-parser/lib/id3v2.js";
import type { Recording } from "../archive/recording.ts";
import { viewOf } from "../audio/bytes.ts";
import { tagLengthAt } from "../audio/mpeg/tag_sizes.ts";
import { readerOf } from "../timeline/recording_reader.ts";

interface Frame {
  readonly header: { readonly id: string; readonly size: number };
}

const HEADER_BYTES = 10;
const MAX_TAG_BYTES = 10_000_000;

/** mp3-parser knows only the encodings of ID3v2.3, and only little-endian UTF-16. */
function decodeText(body: Uint8Array): string {
  const isBigEndian = body[0] === 2 || body[1] === 0xfe;
  const encoding = body[0] === 0 ? "latin1" : body[0] === 3 ? "utf-8" : isBigEndian ? "utf-16be" : "utf-16le";
  return new TextDecoder(encoding).decode(body.subarray(1)).split("\0")[0].trim();
}

/** Goes frame by frame, since mp3-parser passes over a whole tag of version 2.4, which ffmpeg writes. */
function titleIn(tag: Uint8Array): string | undefined {
  const view = viewOf(tag);
  for (let offset = HEADER_BYTES; tag[offset];) {
    // The two versions differ in that 2.4 has seven bits to each byte of a frame's size.
    const sizeBytes = tag.subarray(offset + 4, offset + 8);
    if (tag[3] === 4) view.setUint32(offset + 4, sizeBytes.reduce((sum, byte) => sum * 128 + byte, 0));
    const { header: { id, size } }: Frame = mp3Parser.readId3v2TagFrame(view, offset);
    offset += HEADER_BYTES + size;
    if (id === "TIT2") return decodeText(tag.subarray(offset - size, offset)) || undefined;
  }
}

/** The title in a file's ID3v2 tag. It is only a suggestion, so a tag that cannot be understood gives none. */
export async function readTitle(recording: Recording): Promise<string | undefined> {
  const read = readerOf(recording);
  const length = tagLengthAt(await read(0, Math.min(32, recording.size)), 0);
  if (length === 0 || length > Math.min(MAX_TAG_BYTES, recording.size)) return undefined;
  const bytes = (await read(0, length)).slice();
  try {
    return titleIn(bytes);
  } catch {
    return undefined;
  }
}
