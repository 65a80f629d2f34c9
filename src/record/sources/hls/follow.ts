// A playlist stays up after its encoder has died, so only one that is seen to advance says when its audio was made.
import { crc32 } from "node:zlib";
import { viewOf } from "../../../audio/bytes.ts";
import { AircheckError } from "../../../base/errors.ts";
import type { SourceContext } from "../source.ts";
import type { Heard } from "../stream/repeats.ts";
import type { Via } from "../stream/icy.ts";
import { download } from "../stream/request.ts";
import { type Packet, Splitter } from "../stream/splitter.ts";
import { type MediaPlaylist, readMediaPlaylist, type Resource, type Segment } from "./playlist.ts";

/** How far back a connection starts: at a first one, and to fill an outage. */
const OPENING_SEGMENTS = 3;
const MAX_OPENING_MS = 120_000;
/** The wait for a segment may be 1.5 target durations, and our own for the next look comes on top. */
const STALL_TARGETS = 1.75;
const REMEMBERED_SEGMENTS = 200;

interface Loaded {
  readonly segment: Segment;
  readonly bytes: Uint8Array;
  readonly id: string;
}

/** Why a playlist or manifest that is complete is not recorded. */
export function endedError(): AircheckError {
  return new AircheckError("failed", "its playlist has ended, so it is not live. Check the encoder");
}

async function fetchResource({ url, range, key }: Resource, via: Via): Promise<Uint8Array> {
  if (![url, key?.url ?? url].every(({ protocol }) => /^https?:$/.test(protocol))) {
    throw new AircheckError("failed", "the playlist has a segment or a key that is not on HTTP");
  }
  const { bytes } = await download(url, via, range);
  if (!key) return bytes;
  const secret = (await download(key.url, via)).bytes;
  const iv = new Uint8Array(16);
  viewOf(iv).setBigUint64(0, key.iv >> 64n);
  viewOf(iv).setBigUint64(8, key.iv);
  try {
    const cipher = await crypto.subtle.importKey("raw", secret, "AES-CBC", false, ["decrypt"]);
    return new Uint8Array(await crypto.subtle.decrypt({ name: "AES-CBC", iv }, cipher, bytes));
  } catch (cause) {
    throw new AircheckError("failed", "the playlist's key does not fit its segments", { cause });
  }
}

async function load(segment: Segment, via: Via): Promise<Loaded> {
  const bytes = await fetchResource(segment, via);
  return { segment, bytes, id: `${segment.sequence} ${crc32(bytes)}` };
}

/** The unbroken segments that lead up to the newest, from `fromSequence` at the earliest, and were not heard. */
async function loadOpening(
  segments: readonly Segment[],
  fromSequence: number,
  heard: Heard,
  via: Via,
): Promise<Loaded[]> {
  const opening: Loaded[] = [];
  let totalMs = 0;
  for (const segment of segments.toReversed()) {
    const after = opening.at(0)?.segment;
    if (after) {
      if (after.isDiscontinuous || segment.sequence !== after.sequence - 1) break;
      if (segment.sequence < fromSequence || totalMs + segment.durationMs > MAX_OPENING_MS) break;
    }
    // An old segment may have been deleted by now.
    const loaded = await load(segment, via).catch((error) => after ? undefined : Promise.reject(error));
    if (!loaded || heard.segments?.includes(loaded.id)) break;
    opening.unshift(loaded);
    totalMs += segment.durationMs;
  }
  return opening;
}

/** A playlist whose newest segment has changed. */
interface Advance extends MediaPlaylist {
  /** The number of the one that was newest before. */
  readonly lastBefore: number;
  /** It had stood still for longer than a live one may (RFC 8216, section 6.2.1). */
  readonly endsStall: boolean;
  /** The one before it was not seen to come, so it may have stood still for any time. */
  readonly isFirst: boolean;
}

async function* advances(url: URL, heard: Heard, via: SourceContext): AsyncGenerator<Advance> {
  const { clock, signal } = via;
  let isFirst = false;
  for (let isFirstLook = true;; isFirstLook = false) {
    const atMs = clock.monotonicMs();
    const answer = await download(url, via);
    const playlist = readMediaPlaylist(new TextDecoder().decode(answer.bytes), answer.url);
    const before = heard.newest;
    const sequence = playlist.segments.at(-1)?.sequence ?? before?.sequence ?? -1;
    if (sequence !== before?.sequence) {
      heard.newest = { sequence, atMs };
      if (before && !isFirstLook) {
        const endsStall = atMs - before.atMs > STALL_TARGETS * playlist.targetMs;
        yield { ...playlist, lastBefore: before.sequence, endsStall, isFirst };
      }
      isFirst = isFirstLook;
    }
    if (playlist.hasEnded) throw endedError();
    // Players wait half the target duration (section 6.3.4). We also time the audio by it, so we ask more often.
    await clock.sleep(Math.max(0, atMs + playlist.targetMs / 4 - clock.monotonicMs()), signal);
    signal.throwIfAborted();
  }
}

/** The oldest segment that may be taken for the recent past. */
function openingSequence({ segments, lastBefore, endsStall }: Advance, due: number = Infinity): number {
  const newest = segments.at(-1)!.sequence;
  if (endsStall && newest > lastBefore) {
    // An encoder that wakes first finishes the segment that it had begun.
    const isFresh = segments.find(({ sequence }) => sequence === lastBefore + 1)?.isDiscontinuous;
    return lastBefore + (isFresh ? 1 : 2);
  }
  return due <= newest ? due : newest + 1 - OPENING_SEGMENTS;
}

/** Each new segment, once. Where time is missing it throws, so that the next connection finds the time anew. */
async function* newSegments(url: URL, heard: Heard, context: SourceContext): AsyncGenerator<Loaded> {
  let isOpen = false;
  let followsStall = false;
  let unproved: Loaded[] = [];
  for await (const advance of advances(url, heard, context)) {
    const { segments, endsStall } = advance;
    const newest = segments.at(-1)!;
    const next = segments.find(({ sequence }) => sequence - 1 === unproved.at(-1)?.segment.sequence);
    if (next && !next.isDiscontinuous && !endsStall) {
      isOpen = true;
      yield* unproved;
    }
    unproved = [];
    if (!isOpen) {
      const fromSequence = heard.nextSegment = openingSequence(advance, heard.nextSegment);
      if (fromSequence > newest.sequence) continue;
      const opening = await loadOpening(segments, fromSequence, heard, context);
      // It may be the last work of an encoder that had stopped before we looked. The next segment will tell.
      if (advance.isFirst && !advance.hasEnded) unproved = opening;
      else {
        isOpen = opening.length > 0;
        yield* opening;
      }
      continue;
    }
    // A cache may give an older playlist now and then.
    if (newest.sequence < heard.nextSegment! && !heard.segments?.includes((await load(newest, context)).id)) {
      heard.nextSegment = undefined;
      throw new AircheckError("failed", "its encoder started again");
    }
    for (const segment of segments.filter(({ sequence }) => sequence >= heard.nextSegment!)) {
      if (segment.sequence > heard.nextSegment!) {
        throw new AircheckError("failed", "its playlist skips segments");
      }
      if (segment.isDiscontinuous && (endsStall || followsStall)) {
        throw new AircheckError("failed", "its encoder stopped for a while");
      }
      yield await load(segment, context);
    }
    followsStall = endsStall;
  }
}

/** Follows a live media playlist. It gives nothing until the playlist advances, and no segment twice. */
export async function* hlsPackets(url: URL, heard: Heard, context: SourceContext): AsyncGenerator<Packet> {
  let splitter: Splitter | undefined;
  let initPath: string | undefined;
  for await (const { segment, bytes, id } of newSegments(url, heard, context)) {
    if (!splitter || segment.isDiscontinuous || segment.init?.url.pathname !== initPath) {
      splitter = new Splitter();
      initPath = segment.init?.url.pathname;
      if (segment.init) yield* splitter.push(await fetchResource(segment.init, context));
    }
    heard.nextSegment = segment.sequence + 1;
    heard.segments = [...heard.segments?.slice(1 - REMEMBERED_SEGMENTS) ?? [], id];
    yield* splitter.push(bytes);
  }
}
