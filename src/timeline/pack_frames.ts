// From placed frames to slices: stored frames as they are, silence in between, and carriers for the bit reservoir.
import { concatBytes } from "../audio/bytes.ts";
import {
  bytesOfFrames,
  type MpegFormat,
  PADDING_PERIOD,
  samplesPerFrame,
  silentFrame,
} from "../audio/mpeg/frame.ts";
import { carrierFrames } from "../audio/mpeg/reservoir.ts";
import type { Piece } from "./piece.ts";
import { placeFrames, type Placement } from "./place_frames.ts";
import { type BytesSlice, bytesSlice, type Slice } from "./slice.ts";
import { framesSlice, readBorrowed, readLent } from "./stored_frames.ts";

/** A slice of whole frames. */
export type FramesSlice = Slice & { readonly frameCount: number };

/** Frames, and the number of the first. */
export interface PackedFrames {
  readonly slices: FramesSlice[];
  readonly firstFrame: number;
}

/** The frames that are wanted of some pieces. */
export interface FrameWindow {
  /** The sample of the pieces at which frame 0 starts. */
  readonly origin: number;
  /** The first frame wanted; below 0 for lead-in. */
  readonly from: number;
  readonly to: number;
  /**
   * The earliest frame that may be added in front, to carry the bytes that the first frame borrows. Omit it when these
   * frames continue frames that were already sent.
   */
  readonly earliest?: number;
}

/** Encodes `frameCount` frames of the pieces from `firstSample`, for audio that cannot be copied. */
export type EncodeFrames = (firstSample: number, frameCount: number) => Promise<Slice>;

const silentCycles = new Map<string, Uint8Array>();

/** Silent frames, padded so that they keep to the bitrate. */
export function silentFrames(format: MpegFormat, frameCount: number): BytesSlice & FramesSlice {
  const key = `${format.codec} ${format.sampleRate} ${format.channels} ${format.bitrate}`;
  let bytes = silentCycles.get(key);
  if (!bytes) {
    const isPadded = (frame: number): boolean =>
      bytesOfFrames(format, frame + 1) - bytesOfFrames(format, frame) > bytesOfFrames(format, 1);
    bytes = concatBytes(
      Array.from({ length: PADDING_PERIOD }, (_, frame) => silentFrame(format, isPadded(frame))),
    );
    silentCycles.set(key, bytes);
  }
  return { kind: "bytes", bytes, byteLength: bytesOfFrames(format, frameCount), frameCount };
}

type Copy = NonNullable<Placement["copy"]>;

/** Whether the frames of `earlier` before `at` hold just these bytes, as where a patch of the same stream joins on. */
async function lends(earlier: Copy, at: number, borrowed: Uint8Array): Promise<boolean> {
  const lent = await readLent(earlier.stored, at + earlier.shift, borrowed.length, earlier.before);
  return !!lent && lent.every((byte, index) => byte === borrowed[index]);
}

/**
 * The first frame from `from` on that can be decoded after a break, and the carriers that must go before it.
 * `earlier` is what was copied up to `earliest`.
 */
async function enter(
  { stored, shift, before }: Copy,
  format: MpegFormat,
  { from, to, earliest }: { from: number; to: number; earliest: number },
  earlier: Copy | undefined,
): Promise<{ from: number; carriers: Uint8Array[] }> {
  for (; from < to; from++) {
    const borrowed = await readBorrowed(stored, from + shift, before);
    if (borrowed && earlier && from === earliest && await lends(earlier, from, borrowed)) break;
    const carriers = borrowed && carrierFrames(format, borrowed, from - earliest);
    if (carriers) return { from, carriers };
  }
  return { from, carriers: [] };
}

/** The slices for a window of frames, and the number of the first, which carriers may have put before `window.from`. */
export async function packFrames(
  pieces: readonly Piece[],
  format: MpegFormat,
  window: FrameWindow,
  encode: EncodeFrames,
): Promise<PackedFrames> {
  const slices: FramesSlice[] = [];
  let firstFrame = window.from;
  let next = window.from;
  let lastCopy: Copy | undefined;
  const add = (slice: Slice, from: number, frameCount: number): void => {
    if (from > next) slices.push(silentFrames(format, from - next));
    firstFrame = Math.min(firstFrame, from);
    slices.push({ ...slice, frameCount });
    next = from + frameCount;
  };
  for (const placement of placeFrames(pieces, format, window.origin)) {
    const { copy } = placement;
    const to = Math.min(placement.to, window.to);
    let from = Math.max(placement.from, next);
    if (from >= to) continue;
    if (!copy) {
      add(await encode(window.origin + from * samplesPerFrame(format), to - from), from, to - from);
      continue;
    }
    const goesOn = slices.length > 0
      ? copy.continues && from === next && slices.at(-1)!.kind === "file"
      : window.earliest === undefined && (copy.continues || placement.from < from);
    if (!goesOn && format.codec === "mp3") {
      const earliest = slices.length > 0 ? next : window.earliest ?? next;
      const entry = await enter(
        copy,
        format,
        { from, to, earliest },
        slices.at(-1)?.kind === "file" ? lastCopy : undefined,
      );
      from = entry.from;
      const count = entry.carriers.length;
      if (count > 0) add(bytesSlice(concatBytes(entry.carriers)), from - count, count);
    }
    if (from >= to) continue;
    add(await framesSlice(copy.stored, from + copy.shift, to + copy.shift), from, to - from);
    lastCopy = copy;
  }
  if (next < window.to) slices.push(silentFrames(format, window.to - next));
  return { slices, firstFrame };
}
