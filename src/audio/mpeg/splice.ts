// Joining frames that did not follow each other, without decoding them and without breaking the bit reservoir.
import { borrowedBytes, type FrameHeader, mainDataOffset, readFrameHeader } from "./frame.ts";

/** The most that a frame can borrow. */
export const RESERVOIR_BYTES = 511;

/** The header of a frame that is known to have one. */
export function headerOf(frame: Uint8Array): FrameHeader {
  return readFrameHeader(frame, 0)!;
}

/** How many bytes a frame borrows from those before it. */
export function borrowedBy(frame: Uint8Array): number {
  return borrowedBytes(frame, headerOf(frame));
}

/** The bytes of a frame that later frames can borrow. */
export function areaOf(frame: Uint8Array): Uint8Array {
  return frame.subarray(mainDataOffset(headerOf(frame)));
}

/** The first of the frames before `end` that hold the last `byteCount` bytes of main data; -1 if they have too few. */
export function firstLending(frames: readonly Uint8Array[], end: number, byteCount: number): number {
  while (byteCount > 0 && --end >= 0) byteCount -= areaOf(frames[end]).length;
  return end;
}

/** ISO/IEC 11172-3 §2.4.3.1: over the header's last two bytes and the side information. */
function setCrc(frame: Uint8Array, header: FrameHeader): void {
  let crc = 0xffff;
  for (const byte of [frame[2], frame[3], ...frame.subarray(6, mainDataOffset(header))]) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ 0x8005 : crc << 1) & 0xffff;
  }
  frame.set([crc >> 8, crc & 0xff], 4);
}

/** A Layer III frame made silent. It still lends its own bytes, and passes on the `keptBytes` before it. */
export function muted(frame: Uint8Array, keptBytes: number): Uint8Array {
  const header = headerOf(frame);
  const silent = frame.slice().fill(0, 4, mainDataOffset(header));
  const begin = header.sampleRate >= 32000
    ? [keptBytes >> 1, (keptBytes & 1) << 7]
    : [Math.min(255, keptBytes)];
  silent.set(begin, header.hasCrc ? 6 : 4);
  if (header.hasCrc) setCrc(silent, header);
  return silent;
}

/** About how loud a Layer III frame is, in steps of 1.5 dB: its first `global_gain`, or 0 if it codes nothing. */
export function gainOf(frame: Uint8Array): number {
  const { hasCrc, channels, sampleRate } = headerOf(frame);
  const bitsAt = (bit: number, count: number): number =>
    (frame[bit >> 3] << 16 | frame[(bit >> 3) + 1] << 8 | frame[(bit >> 3) + 2]) >> (24 - count - bit % 8) &
    (2 ** count - 1);
  // After main_data_begin, the private bits and scfsi come part2_3_length, big_values and global_gain.
  const granule = (hasCrc ? 48 : 32) + (sampleRate < 32000 ? 8 + channels : channels === 1 ? 18 : 20);
  return bitsAt(granule, 12) === 0 ? 0 : bitsAt(granule + 21, 8);
}

/** Whether `frames[next]` can be made to follow those before `end`, which leave room for what `frames[end]` borrows. */
export function canSplice(frames: readonly Uint8Array[], end: number, next: number): boolean {
  const needed = borrowedBy(frames[next]);
  return needed <= borrowedBy(frames[end]) && firstLending(frames, Math.min(end, next), needed) >= 0;
}

/**
 * The frames before `end`, and then those from `next` on. What `frames[next]` borrows is moved into the room before
 * it, so every frame keeps all of its own coded audio. `canSplice` must allow it.
 */
export function splice(frames: readonly Uint8Array[], end: number, next: number): Uint8Array[] {
  const before = frames.slice(0, end);
  let [source, target] = [next, end];
  let from: Uint8Array = new Uint8Array(0), to = from;
  for (let left = borrowedBy(frames[next]); left > 0;) {
    if (from.length === 0) from = areaOf(frames[--source]);
    if (to.length === 0) {
      target--;
      to = areaOf(before[target] = before[target].slice());
    }
    const count = Math.min(left, from.length, to.length);
    to.set(from.subarray(from.length - count), to.length - count);
    [from, to] = [from.subarray(0, from.length - count), to.subarray(0, to.length - count)];
    left -= count;
  }
  return [...before, ...frames.slice(next)];
}
