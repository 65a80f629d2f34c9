// A server joins an intro, the programme and a fallback byte by byte, whatever their codecs, and says nothing of it.
import { concatBytes, hasText } from "../../../audio/bytes.ts";
import { MAX_FRAME_BYTES, readFrameHeader } from "../../../audio/mpeg/frame.ts";
import { AircheckError } from "../../../base/errors.ts";
import { beginsOggStream, oggPageLength } from "./ogg_page.ts";

/** An MP3 or MP2 frame, an ADTS frame of AAC, an Ogg page, or some bytes of anything else. */
export interface Packet {
  readonly kind: "mpeg" | "aac" | "ogg" | "other";
  readonly bytes: Uint8Array;
  /** The decoder of the packet before it cannot go on with it. */
  readonly isFirst: boolean;
  /** It is the last that the bytes so far complete. */
  endsArrival?: boolean;
}

interface Framing {
  readonly kind: Packet["kind"];
  /** What packets share for as long as one decoder takes them. */
  readonly format: string;
  readonly length: number;
}

/** Audio data holds a false header every few kilobytes, but hardly three that lead to each other. */
const FRAMES_TO_TRUST = 3;
/** A stream may begin in mid-frame. Past this with nothing known, it is something else. */
const MAX_OPENING_JUNK_BYTES = 4 * MAX_FRAME_BYTES;
const MAX_JUNK_BYTES = 65_536;
const ADTS_HEADER_BYTES = 7;
const ID3_HEADER_BYTES = 10;
const TRANSPORT_PACKET_BYTES = 188;
/** So many bytes tell a container from the frames inside it. */
export const CONTAINER_PROBE_BYTES = 4 * TRANSPORT_PACKET_BYTES;
const OTHER: Framing = { kind: "other", format: "other", length: 0 };

/** ISO/IEC 14496-3, 1.A.2.2. */
function adtsAt(bytes: Uint8Array, at: number): Framing | undefined {
  if (at + ADTS_HEADER_BYTES > bytes.length || (bytes[at + 1] & 0xf6) !== 0xf0) return undefined;
  const length = (bytes[at + 3] & 3) << 11 | bytes[at + 4] << 3 | bytes[at + 5] >> 5;
  if (length < ADTS_HEADER_BYTES || (bytes[at + 2] >> 2 & 15) > 12) return undefined;
  return { kind: "aac", format: `aac ${bytes[at + 2] & 0xfd} ${bytes[at + 3] >> 6}`, length };
}

function framingAt(bytes: Uint8Array, at: number): Framing | undefined {
  if (bytes[at] !== 0xff) {
    const length = oggPageLength(bytes, at);
    return length ? { kind: "ogg", format: "ogg", length } : undefined;
  }
  const header = readFrameHeader(bytes, at);
  if (!header) return adtsAt(bytes, at);
  return { kind: "mpeg", format: `${header.codec} ${header.sampleRate}`, length: header.byteLength };
}

function isContainerAt(bytes: Uint8Array, at: number): boolean {
  return hasText(bytes, at, "fLaC") || hasText(bytes, at, "RIFF") || hasText(bytes, at, "FLV\x01") ||
    hasText(bytes, at, "\x1aE\xdf\xa3") || hasText(bytes, at + 4, "ftyp") ||
    (bytes[at] === 0x47 && [1, 2, 3].every((packet) => bytes[at + packet * TRANSPORT_PACKET_BYTES] === 0x47));
}

/** What surely starts at `at`, for a reader that has lost its place. */
function trustedAt(bytes: Uint8Array, at: number): Framing | undefined {
  const first = framingAt(bytes, at);
  if (!first) return isContainerAt(bytes, at) ? OTHER : undefined;
  if (first.kind === "ogg") return first;
  let next: Framing | undefined = first;
  for (let count = 1; count < FRAMES_TO_TRUST; count++) {
    next = framingAt(bytes, at += next.length);
    if (next?.format !== first.format) return undefined;
  }
  return first;
}

function tagLengthAt(bytes: Uint8Array, at: number): number | undefined {
  if (!hasText(bytes, at, "ID3") || bytes[at + 3] > 4) return undefined;
  const size = bytes.subarray(at + 6, at + ID3_HEADER_BYTES);
  if (size.length < 4 || size.some((byte) => byte > 127)) return undefined;
  return ID3_HEADER_BYTES + size.reduce((sum, byte) => sum * 128 + byte, 0);
}

/** Cuts a stream into packets. It may begin in mid-frame, hold tags or noise, and change its codec at any byte. */
export class Splitter {
  /** It starts inside the last packet: if that was cut short, it hides the start of what follows. */
  #bytes: Uint8Array = new Uint8Array(0);
  /** Where the next packet is due. It is past the end while a tag is passed over. */
  #dueAt = 0;
  #searchFrom = 0;
  #last: Framing | undefined;
  #lastBeganOgg = false;

  /** The packets that these bytes complete. */
  push(fresh: Uint8Array): Packet[] {
    if (this.#last === OTHER) return [{ kind: "other", bytes: fresh, isFirst: false }];
    const packets: Packet[] = [];
    const bytes = this.#bytes = concatBytes([this.#bytes, fresh]);
    for (let found; this.#last !== OTHER && (found = this.#next(bytes, packets.length === 0));) {
      const [at, framing] = found;
      const end = framing === OTHER ? bytes.length : at + framing.length;
      if (end > bytes.length) break;
      [this.#searchFrom, this.#dueAt] = [at + 1, end];
      packets.push(this.#packet(framing, bytes.subarray(at, end)));
    }
    if (packets.length > 0) packets.at(-1)!.endsArrival = true;
    const spent = Math.min(this.#searchFrom, bytes.length);
    this.#bytes = bytes.subarray(spent);
    this.#searchFrom -= spent;
    this.#dueAt -= spent;
    return packets;
  }

  /** What is left of a stream that ended before anything in it was known. */
  *end(): Generator<Packet> {
    if (!this.#last && this.#bytes.length > 0) yield this.#packet(OTHER, this.#bytes);
  }

  /** It gives up on junk only with `mayThrow`, so that the packets before it are not lost. */
  #next(bytes: Uint8Array, mayThrow: boolean): [number, Framing] | undefined {
    if (this.#dueAt + ID3_HEADER_BYTES > bytes.length && !framingAt(bytes, this.#dueAt)) return undefined;
    const due = framingAt(bytes, this.#dueAt);
    if (due && due.format === this.#last?.format) return [this.#dueAt, due];
    for (let at = this.#searchFrom; at < bytes.length; at++) {
      const tagLength = tagLengthAt(bytes, at);
      if (tagLength) {
        this.#searchFrom = this.#dueAt = at + tagLength;
        return this.#next(bytes, mayThrow);
      }
      const framing = trustedAt(bytes, at);
      if (framing) return [at, framing];
    }
    const junkBytes = bytes.length - this.#dueAt;
    if (!this.#last) return junkBytes > MAX_OPENING_JUNK_BYTES ? [this.#dueAt, OTHER] : undefined;
    if (mayThrow && junkBytes > MAX_JUNK_BYTES) {
      throw new AircheckError("failed", "it changed to data of an unknown kind");
    }
  }

  #packet(framing: Framing, bytes: Uint8Array): Packet {
    // Streams that are multiplexed all begin together, and a chain's next link after the last one's audio.
    const beginsOgg = framing.kind === "ogg" && beginsOggStream(bytes);
    const isFirst = framing.format !== this.#last?.format || (beginsOgg && !this.#lastBeganOgg);
    this.#last = framing;
    this.#lastBeganOgg = beginsOgg;
    return { kind: framing.kind, bytes, isFirst };
  }
}

/** The packets of a whole connection. */
export async function* packetsOf(body: AsyncIterable<Uint8Array>): AsyncGenerator<Packet> {
  const splitter = new Splitter();
  for await (const bytes of body) yield* splitter.push(bytes);
  yield* splitter.end();
}
