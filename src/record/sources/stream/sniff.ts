// What a server really sent. Content types are too often wrong to go by.
import { hasText } from "../../../audio/bytes.ts";
import { MAX_FRAME_BYTES } from "../../../audio/mpeg/frame.ts";
import type { ByteSource } from "./byte_source.ts";
import { findFrames } from "./mpeg_stream.ts";

/** The kinds of answer. `segments` (HLS or DASH) and `other` are left to ffmpeg. */
export type Content =
  | { readonly kind: "mpeg" | "segments" | "other" | "empty" }
  | { readonly kind: "playlist"; readonly entries: string[] }
  | { readonly kind: "page"; readonly summary: string };

const TEXT_PROBE_BYTES = 64;
const MAX_TEXT_BYTES = 65_536;
/** Past this with no MPEG frames, it is something else. A stream may begin in mid-frame. */
const MAX_SEARCH_BYTES = 4 * MAX_FRAME_BYTES;
/** Containers that may hold MPEG frames among other things. */
const CONTAINERS = ["OggS", "fLaC", "RIFF", "FLV", "\x1aE\xdf\xa3"];
const TRANSPORT_PACKET_BYTES = 188;

function isText(bytes: Uint8Array): boolean {
  const controls = bytes.filter((byte) => byte < 9 || (byte > 13 && byte < 32) || byte === 255);
  return controls.length === 0 && /^\s*(?:[#<[{/]|[\w.]{2})/.test(new TextDecoder().decode(bytes));
}

function readText(text: string): Content {
  if (/^#EXT-X-|<MPD\b/m.test(text)) return { kind: "segments" };
  const lines = text.split(/[\r\n]+/).map((line) => line.trim()).filter(Boolean);
  if (/^\[playlist\]/i.test(lines[0])) {
    return {
      kind: "playlist",
      entries: lines.flatMap((line) => /^File\d+\s*=\s*(.+)/i.exec(line)?.[1] ?? []),
    };
  }
  if (/^(#|[a-z]+:\/\/|[\w./%-]+\.\w+$|\/\S+$)/i.test(lines[0])) {
    return { kind: "playlist", entries: lines.filter((line) => !line.startsWith("#")) };
  }
  const words = /<title[^>]*>([^<]+)/i.exec(text)?.[1] ?? text.replace(/<[^>]*>/g, " ");
  return { kind: "page", summary: words.replace(/\s+/g, " ").trim().slice(0, 100) };
}

/** Looks at the start of a body. It takes nothing from it but an ID3 tag. */
export async function sniff(body: ByteSource): Promise<Content> {
  const head = await body.peek(TEXT_PROBE_BYTES);
  if (head.length === 0) return { kind: "empty" };
  if (hasText(head, 0, "ID3") && head[3] < 5) {
    await body.skip(10 + head.subarray(6, 10).reduce((size, byte) => size * 128 + (byte & 127), 0));
  } else if (isText(head) && isText(await body.peek(2 * MAX_FRAME_BYTES))) {
    // The second look is for a frame of silence, which is mostly padding that reads as letters.
    return readText(new TextDecoder().decode(await body.peek(MAX_TEXT_BYTES)));
  }
  let bytes = await body.peek(3 * TRANSPORT_PACKET_BYTES);
  const isTransportStream = [0, 1, 2].every((packet) => bytes[packet * TRANSPORT_PACKET_BYTES] === 0x47);
  if (isTransportStream || CONTAINERS.some((magic) => hasText(bytes, 0, magic))) return { kind: "other" };
  while (findFrames(bytes, 0) === undefined) {
    const seen = bytes.length;
    if (seen >= MAX_SEARCH_BYTES || (bytes = await body.peek(seen + 1)).length === seen) {
      return { kind: "other" };
    }
  }
  return { kind: "mpeg" };
}
