// A server gives each new listener its latest audio, however old. If its own source has stopped, arrival times
// would place the same seconds anew at each reconnect, so they are known by their bytes.
import { crc32 } from "node:zlib";
import { within } from "../../../async/deadline.ts";
import { AircheckError } from "../../../base/errors.ts";
import { isOggHeader } from "./ogg_page.ts";
import type { Packet } from "./splitter.ts";

/** What a channel's connections have had from its URL. */
export interface Heard {
  /** Checksums of the last few packets. */
  tail?: number[];
  /** What tells the last file that was read to its end from another. */
  file?: string;
  /** HLS: the media sequence number that is due, and the numbers and checksums of the last segments. */
  nextSegment?: number;
  segments?: string[];
  /** HLS: the playlist's newest segment, and when it was first seen, on the monotonic clock. */
  newest?: { sequence: number; atMs: number };
}

const TAIL_PACKETS = 4;
/** An opening burst is searched for this long, and this far. */
const SEARCH_MS = 1000;
const SEARCH_BYTES = 4_000_000;
/** A wait counts for no more than this, so that a pause of this process does not end the search. */
const WAIT_STEP_MS = 250;
/** A decoder needs a few frames before its output is whole. They are trimmed later, by their time. */
const LEAD_IN_FRAMES = 6;

function isHeader({ kind, bytes }: Packet): boolean {
  return kind === "ogg" && isOggHeader(bytes);
}

function noted(tail: readonly number[], packet: Packet): number[] {
  if (isHeader(packet)) return [...tail];
  return packet.kind === "other" ? [] : [...tail.slice(1 - TAIL_PACKETS), crc32(packet.bytes)];
}

/** Of packets heard before, those that a decoder needs for what follows them. */
function leadIn(repeated: readonly Packet[], isFollowed: boolean): Packet[] {
  const part = repeated.slice(repeated.findLastIndex(({ isFirst }) => isFirst));
  if (part[0].kind === "ogg") return part.slice(0, part.findIndex((packet) => !isHeader(packet)));
  return isFollowed ? part.slice(-LEAD_IN_FRAMES) : [];
}

/** A connection's packets, less those of its opening that lead up to where the last connection ended. */
export async function* withoutRepeats(packets: AsyncIterator<Packet>, heard: Heard): AsyncGenerator<Packet> {
  const wanted = heard.tail ?? [];
  let opening: Packet[] = [];
  let pending = packets.next();
  // Packets that are alike, as in silence, mark no place.
  if (new Set(wanted).size === TAIL_PACKETS) {
    let leftMs = SEARCH_MS;
    /** A failure is thrown later, after the packets before it. */
    const soon = async (): Promise<Packet | undefined> => {
      while (leftMs > 0) {
        const [startMs, stepMs] = [performance.now(), Math.min(leftMs, WAIT_STEP_MS)];
        const next = await within(stepMs, pending.catch(() => ({ value: undefined })));
        leftMs -= next ? Math.min(stepMs, performance.now() - startMs) : stepMs;
        if (next) return next.value;
      }
    };
    let tail: number[] = [];
    for (
      let length = 0, packet;
      length < SEARCH_BYTES && (packet = await soon());
    ) {
      pending = packets.next();
      opening.push(packet);
      length += packet.bytes.length;
      tail = noted(tail, packet);
      if (tail.join() !== wanted.join()) continue;
      opening = leadIn(opening, !!await soon());
      break;
    }
    // It may fail while the opening is being decoded, before anything awaits it.
    void Promise.allSettled([pending]);
  }
  for (const packet of opening) {
    heard.tail = noted(heard.tail ?? [], packet);
    yield packet;
  }
  for (let next = await pending; !next.done; next = await packets.next()) {
    heard.tail = noted(heard.tail ?? [], next.value);
    yield next.value;
  }
}

/** The body of an answer, unless it is a file that was read to its end last time. */
export async function* onlyOnce(
  body: AsyncIterable<Uint8Array>,
  headers: Headers,
  heard: Heard,
): AsyncGenerator<Uint8Array> {
  const version = headers.get("ETag") ?? headers.get("Last-Modified");
  const file = version && headers.has("Content-Length")
    ? `${headers.get("Content-Length")} ${version}`
    : undefined;
  if (file && file === heard.file) {
    throw new AircheckError("failed", "it is a file and not a live stream, and it has been recorded already");
  }
  yield* body;
  heard.file = file;
}
