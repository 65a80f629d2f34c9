// Whether the junk before a run has taken the place of frames, which must keep their time, or was only put between them.
import type { FileWindow } from "../file_window.ts";
import type { MpegRun } from "../layout.ts";
import { bytesOfFrames } from "./frame.ts";

/** A disk loses whole sectors, and gives zeros for them. */
const SECTOR_BYTES = 512;
/** Encoders and taggers pad a file's start with zeros, but with less than this. */
const MIN_LEADING_BYTES = 16 * 1024;

/** What lies between the end of some audio or tag and the next run. */
export interface Junk {
  readonly byteOffset: number;
  readonly byteLength: number;
}

async function isZeroed(file: FileWindow, { byteOffset, byteLength }: Junk): Promise<boolean> {
  const middle = await file.read(byteOffset + (byteLength >> 1) - SECTOR_BYTES / 4, SECTOR_BYTES / 2);
  return middle.every((byte) => byte === 0);
}

/** How many frames like those of `run` would fill the junk. */
export function framesFitting(junk: Junk, run: MpegRun): number {
  return Math.round(junk.byteLength * run.frameCount / run.byteLength);
}

/** Whether junk in another program's file is damage. `previous` is the run before it, if there is one. */
export async function isDamage(
  file: FileWindow,
  junk: Junk,
  previous: MpegRun | undefined,
): Promise<boolean> {
  if (junk.byteLength < (previous ? SECTOR_BYTES : MIN_LEADING_BYTES)) return false;
  if (previous) {
    const { format, frameCount, byteLength } = previous;
    const isConstant = Math.abs(bytesOfFrames(format, frameCount) - byteLength) <= 2;
    const wholeBytes = bytesOfFrames(format, framesFitting(junk, previous));
    // What is written over constant-bitrate frames leaves the later ones where they were.
    if (isConstant) return Math.abs(wholeBytes - junk.byteLength) <= 2;
  }
  return await isZeroed(file, junk);
}

/** Where the bitrate varies, bytes give only an estimate. A header that counts the file's frames makes it exact. */
export function fitToCount(runs: readonly MpegRun[], frameCount: number): MpegRun[] {
  let estimated = runs.reduce((sum, run) => sum + (run.lostFrames ?? 0), 0);
  let missing = frameCount - runs.reduce((sum, run) => sum + run.frameCount, 0);
  if (missing < estimated / 3 || missing > estimated * 3) return [...runs];
  return runs.map((run) => {
    if (!run.lostFrames || !("checkpoints" in run.index)) return run;
    const lostFrames = Math.round(missing * run.lostFrames / estimated);
    estimated -= run.lostFrames;
    missing -= lostFrames;
    return { ...run, lostFrames };
  });
}
