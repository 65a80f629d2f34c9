// HLS packed audio, RFC 8216 §3.4: bare MP3 frames behind a tag that says when they play.
import { concatBytes, utf8, viewOf } from "../audio/bytes.ts";
import { id3Frame, id3Tag } from "../audio/mpeg/id3.ts";
import type { Span } from "../time/span.ts";
import { bytesSlice, type Slice } from "../timeline/slice.ts";

/** One segment. */
export interface Segment {
  /** Roughly the span that the segment reads, which retention must not delete meanwhile. */
  readonly span: Span;
  readonly slices: readonly Slice[];
}

const TIMESTAMP_OWNER = "com.apple.streaming.transportStreamTimestamp";
const TICKS_PER_MS = 90;

/** Frames that begin `timestampMs` into their stream, as the slices of a segment. */
export function stampedSlices(timestampMs: number, frames: readonly Slice[]): Slice[] {
  const ticks = new Uint8Array(8);
  viewOf(ticks).setBigUint64(0, BigInt.asUintN(33, BigInt(Math.round(timestampMs * TICKS_PER_MS))));
  return [
    bytesSlice(id3Tag([id3Frame("PRIV", concatBytes([utf8(`${TIMESTAMP_OWNER}\0`), ticks]))])),
    ...frames,
  ];
}
