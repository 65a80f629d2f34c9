// HLS playlists, as in RFC 8216, section 4.
import { type ByteRange, follow } from "../stream/request.ts";

/** A file, or a part of one, and its key if it is encrypted with AES-128. */
export interface Resource {
  readonly url: URL;
  readonly range?: ByteRange;
  readonly key?: { readonly url: URL; readonly iv: bigint };
}

/** A few seconds of a stream. */
export interface Segment extends Resource {
  readonly sequence: number;
  readonly durationMs: number;
  /** It does not go on from the one before: its format may differ, and time may be missing. */
  readonly isDiscontinuous: boolean;
  /** What a decoder must read first. */
  readonly init?: Resource;
}

/** A list of segments. Those marked as gaps are left out. */
export interface MediaPlaylist {
  readonly segments: readonly Segment[];
  readonly targetMs: number;
  readonly hasEnded: boolean;
}

const TARGET_MS = { least: 1000, usual: 10_000, most: 60_000 };

function attributesOf(list: string): Partial<Record<string, string>> {
  const pairs = list.matchAll(/([A-Z\d-]+)=(?:"([^"]*)"|([^,\s]*))/g);
  return Object.fromEntries(pairs.map(([, name, quoted, bare]) => [name, quoted ?? bare]));
}

function rangeOf(text: string, defaultOffset: number): ByteRange {
  const [length, offset = defaultOffset] = text.split("@").map(Number);
  return { offset, length };
}

/** The media playlists that a master playlist offers, best for a logger first: audio alone, at the highest rate. */
export function readMasterPlaylist(text: string): string[] {
  const renditions = [...text.matchAll(/^#EXT-X-MEDIA:(.*)/gm)].map(([, list]) => attributesOf(list))
    .filter(({ TYPE }) => TYPE === "AUDIO");
  const variants = [...text.matchAll(/^#EXT-X-STREAM-INF:(.*)(?:[\r\n]+#.*)*[\r\n]+([^#\s].*)/gm)]
    .map(([, list, uri]) => {
      const { BANDWIDTH, RESOLUTION, AUDIO } = attributesOf(list);
      const group = renditions.filter((each) => each["GROUP-ID"] === AUDIO);
      const audio = group.find(({ DEFAULT }) => DEFAULT === "YES") ?? group.at(0);
      return { uri: audio?.URI ?? uri.trim(), rank: (RESOLUTION ? 1 : -1) * (Number(BANDWIDTH) || 0) };
    });
  return [...new Set(variants.sort((a, b) => a.rank - b.rank).map(({ uri }) => uri))];
}

/** Reads a media playlist that came from `base`. */
export function readMediaPlaylist(text: string, base: URL): MediaPlaylist {
  const segments: Segment[] = [];
  let [sequence, targetMs, hasEnded] = [0, TARGET_MS.usual, false];
  let next: { durationMs?: number; range?: ByteRange; isDiscontinuous?: boolean; isGap?: boolean } = {};
  let key: { url: URL; iv?: bigint } | undefined;
  let init: Resource | undefined;
  let rangeEnd = 0;
  const keyNow = (): Resource["key"] => key && { url: key.url, iv: key.iv ?? BigInt(sequence) };
  for (const line of text.split(/[\r\n]+/).map((each) => each.trim())) {
    const [, tag, value = ""] = /^#EXT(?:-X-)?([A-Z-]+)(?::(.*))?/.exec(line) ?? [];
    if (tag === "TARGETDURATION") targetMs = 1000 * Number(value) || TARGET_MS.least;
    else if (tag === "MEDIA-SEQUENCE") sequence = parseInt(value) || 0;
    else if (tag === "ENDLIST") hasEnded = true;
    else if (tag === "INF") next.durationMs = 1000 * parseFloat(value) || targetMs;
    else if (tag === "DISCONTINUITY") next.isDiscontinuous = true;
    else if (tag === "GAP") next.isGap = true;
    else if (tag === "BYTERANGE") {
      next.range = rangeOf(value, rangeEnd);
      rangeEnd = next.range.offset + next.range.length;
    } else if (tag === "KEY") {
      const { METHOD, URI, IV = "" } = attributesOf(value);
      const iv = /^0x[\da-f]+$/i.test(IV) ? BigInt(IV) : undefined;
      key = METHOD === "AES-128" && URI ? { url: follow(base, URI), iv } : undefined;
    } else if (tag === "MAP") {
      const { URI = "", BYTERANGE } = attributesOf(value);
      init = { url: follow(base, URI), range: BYTERANGE ? rangeOf(BYTERANGE, 0) : undefined, key: keyNow() };
    } else if (line && !line.startsWith("#") && next.durationMs) {
      const { durationMs, range, isDiscontinuous = false } = next;
      const url = follow(base, line);
      if (!next.isGap) {
        segments.push({ url, range, key: keyNow(), sequence, durationMs, isDiscontinuous, init });
      }
      sequence++;
      next = {};
    }
  }
  // Some playlists understate it.
  targetMs = segments.reduce((longest, { durationMs }) => Math.max(longest, durationMs), targetMs);
  return { segments, targetMs: Math.max(TARGET_MS.least, Math.min(TARGET_MS.most, targetMs)), hasEnded };
}
