// What a server really sent. Content types are too often wrong to go by.
import { hasText } from "../../../audio/bytes.ts";
import { MAX_FRAME_BYTES } from "../../../audio/mpeg/frame.ts";
import { readMasterPlaylist } from "../hls/playlist.ts";
import type { ByteSource } from "./byte_source.ts";
import { CONTAINER_PROBE_BYTES } from "./splitter.ts";

/** The kinds of answer. A `manifest` is DASH, or HLS that only ffmpeg can decrypt. */
export type Content =
  | { readonly kind: "audio" | "manifest" | "empty" }
  | { readonly kind: "hls"; readonly text: string }
  | { readonly kind: "playlist"; readonly entries: string[] }
  | { readonly kind: "page"; readonly summary: string };

const TEXT_PROBE_BYTES = 64;
const MAX_TEXT_BYTES = 65_536;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Each kind of playlist that names itself, and where its URLs are: PLS, XSPF, ASX in two forms, and Icecast's VCLT. */
const PLAYLISTS: readonly (readonly [sign: RegExp, entry: RegExp])[] = [
  [/^\s*\[playlist\]/i, /^\s*File\d+[ \t]*=(.+)/gim],
  [/^\s*(<[?!][^>]*>\s*)*<playlist\b/i, /<location>(.*?)<\/location>/gis],
  [/^\s*(<[?!][^>]*>\s*)*<asx\b/i, /<(?:entry)?ref\s+href\s*=\s*["']([^"']+)/gi],
  [/^\s*\[reference\]/i, /^\s*Ref\d+[ \t]*=(.+)/gim],
  [/^STREAMURL=/m, /^STREAMURL=(.+)/gm],
];

function isText(bytes: Uint8Array): boolean {
  const controls = bytes.filter((byte) => byte < 9 || (byte > 13 && byte < 32) || byte === 255);
  return controls.length === 0 && /^\s*(?:[#<[{/]|[\w.]{2})/.test(new TextDecoder().decode(bytes));
}

/** These playlists are often written by hand, with a bare `&` that an XML parser would refuse. */
function fromXml(text: string): string {
  return /<!\[CDATA\[(.*?)\]\]>/s.exec(text)?.[1] ??
    text.replace(
      /&(?:#(x[\da-f]{1,4}|\d{1,4})|(amp|lt|gt|quot|apos));/gi,
      (_, number, name) => number ? String.fromCharCode(Number(`0${number}`)) : ENTITIES[name.toLowerCase()],
    );
}

function readText(text: string): Content {
  if (/<MPD\b|^#EXT-X-KEY:.*METHOD=SAMPLE/m.test(text)) return { kind: "manifest" };
  if (/^#EXT-X-STREAM-INF/m.test(text)) return { kind: "playlist", entries: readMasterPlaylist(text) };
  if (/^#EXT-X-/m.test(text)) return { kind: "hls", text };
  const entry = PLAYLISTS.find(([sign]) => sign.test(text))?.[1];
  if (entry) {
    const isXml = /^\s*</.test(text);
    const entries = [...text.matchAll(entry)].map(([, url]) => (isXml ? fromXml(url) : url).trim());
    return { kind: "playlist", entries };
  }
  const lines = text.split(/[\r\n]+/).map((line) => line.trim()).filter(Boolean);
  if (/^(#|[a-z]+:\/\/|[\w./%-]+\.\w+$|\/\S+$)/i.test(lines[0])) {
    return { kind: "playlist", entries: lines.filter((line) => !line.startsWith("#")) };
  }
  const words = /<title[^>]*>([^<]+)/i.exec(text)?.[1] ?? text.replace(/<[^>]*>/g, " ");
  return { kind: "page", summary: words.replace(/\s+/g, " ").trim().slice(0, 100) };
}

/** Looks at the start of a body, and takes nothing from it. */
export async function sniff(body: ByteSource): Promise<Content> {
  const head = await body.peek(TEXT_PROBE_BYTES);
  if (head.length === 0) return { kind: "empty" };
  // The second look is for a frame of silence, which is mostly padding that reads as letters.
  if (!hasText(head, 0, "ID3") && isText(head) && isText(await body.peek(2 * MAX_FRAME_BYTES))) {
    return readText(new TextDecoder().decode(await body.peek(MAX_TEXT_BYTES)));
  }
  await body.peek(CONTAINER_PROBE_BYTES);
  return { kind: "audio" };
}
