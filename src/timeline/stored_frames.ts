import { concatBytes } from "../audio/bytes.ts";
import { frameOffset } from "../audio/mpeg/frame_index.ts";
import type { MpegRun } from "../audio/layout.ts";
import { borrowedBytes, readFrameHeader } from "../audio/mpeg/frame.ts";
import { mainDataOf } from "../audio/mpeg/reservoir.ts";
import type { StoredRun } from "./piece.ts";
import { readerOf } from "./recording_reader.ts";
import type { FileSlice } from "./slice.ts";

/** A stored run of MPEG frames. */
export interface StoredFrames extends StoredRun {
  readonly run: MpegRun;
}

/** Whether a stored run consists of MPEG frames. */
export function isFrames<T extends StoredRun>(stored: T | undefined): stored is T & StoredFrames {
  return stored?.run.kind === "mpeg";
}

/** The frames from `from` up to `to` of a run. */
export async function framesSlice(
  { recording, run }: StoredFrames,
  from: number,
  to: number,
): Promise<FileSlice> {
  const read = readerOf(recording);
  const byteOffset = await frameOffset(run, from, read);
  return { kind: "file", recording, byteOffset, byteLength: await frameOffset(run, to, read) - byteOffset };
}

/** The bytes of the frames from `from` up to `to` of a run. */
export async function readFrames(stored: StoredFrames, from: number, to: number): Promise<Uint8Array> {
  const { byteOffset, byteLength } = await framesSlice(stored, from, to);
  return await readerOf(stored.recording)(byteOffset, byteLength);
}

/** The reservoir reaches back 511 bytes at most: a few frames as a rule, and 255 of the very smallest. */
const LOOK_BACK_FRAMES = [8, 256];

/**
 * The bytes that `frame` borrows from the frames before it, which may lie in `before`. Undefined if they are not
 * there to be had, as at the start of a file that was cut from a longer stream.
 */
export async function readBorrowed(
  stored: StoredFrames,
  frame: number,
  before?: StoredRun,
): Promise<Uint8Array | undefined> {
  const own = await readFrames(stored, frame, frame + 1);
  const header = readFrameHeader(own, 0);
  return await readLent(stored, frame, header ? borrowedBytes(own, header) : 0, before);
}

/** The last `count` bytes of main data before `frame`, as for `readBorrowed`. */
export async function readLent(
  stored: StoredFrames,
  frame: number,
  count: number,
  before?: StoredRun,
): Promise<Uint8Array | undefined> {
  if (count === 0) return new Uint8Array(0);
  for (const back of LOOK_BACK_FRAMES) {
    const parts = [await readFrames(stored, Math.max(0, frame - back), frame)];
    if (frame < back && isFrames(before)) {
      const { frameCount } = before.run;
      parts.unshift(await readFrames(before, Math.max(0, frameCount + frame - back), frameCount));
    }
    const data = concatBytes(parts.map(mainDataOf));
    if (data.length >= count) return data.subarray(-count);
  }
}
