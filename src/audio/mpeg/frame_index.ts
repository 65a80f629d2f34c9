import { AircheckError } from "../../base/errors.ts";
import type { ReadBytes } from "../bytes.ts";
import { CHECKPOINT_FRAMES, type MpegRun } from "../layout.ts";
import { type MpegFormat, readFrameHeader, sameFamily } from "./frame.ts";

/** A run whose frames lie where arithmetic says. */
export type PredictedRun = MpegRun & { readonly index: Extract<MpegRun["index"], { cycle: unknown }> };

/** How far a frame may lie from where arithmetic puts it. Other programs, and streams, pad in their own ways. */
export const STRAY_BYTES = 8;

/** Where the header of `format` that is nearest to `at` starts, if one is within `reach`. */
export function headerNear(
  bytes: Uint8Array,
  at: number,
  format: MpegFormat,
  reach: number = STRAY_BYTES,
): number | undefined {
  for (let stray = 0; stray <= reach; stray = stray > 0 ? -stray : 1 - stray) {
    const header = readFrameHeader(bytes, at + stray);
    if (header && sameFamily(header, format) && header.bitrate === format.bitrate) return at + stray;
  }
}

/** Where the frame that should start near `offset` of a file starts and ends. Undefined if there is none. */
export async function findFrameNear(
  offset: number,
  format: MpegFormat,
  read: ReadBytes,
): Promise<{ from: number; to: number } | undefined> {
  const start = Math.max(0, offset - STRAY_BYTES);
  const bytes = await read(start, offset - start + STRAY_BYTES + 4);
  const at = headerNear(bytes, offset - start, format);
  if (at !== undefined) return { from: start + at, to: start + at + readFrameHeader(bytes, at)!.byteLength };
}

/** Where a frame starts in a constant-bitrate run, from the run's start. */
export function cycleOffset(cycle: readonly number[], frame: number): number {
  const period = cycle.length - 1;
  return Math.floor(frame / period) * cycle[period] + cycle[frame % period];
}

/**
 * Where a frame of `run` starts in its file; `run.frameCount` gives the run's end. A run needs a read only if
 * its bitrate varies or its padding is loose.
 */
export async function frameOffset(run: MpegRun, frame: number, read: ReadBytes): Promise<number> {
  if ("cycle" in run.index && run.index.isLoose) {
    const near = run.byteOffset + cycleOffset(run.index.cycle, Math.min(frame, run.frameCount - 1));
    // Where there is damage, arithmetic is the best guess.
    const found = await findFrameNear(near, run.format, read);
    if (found) return frame < run.frameCount ? found.from : found.to;
  }
  if (frame >= run.frameCount) return run.byteOffset + run.byteLength;
  if ("cycle" in run.index) return run.byteOffset + cycleOffset(run.index.cycle, frame);
  const checkpoint = Math.floor(frame / CHECKPOINT_FRAMES);
  const from = run.index.checkpoints[checkpoint];
  const steps = frame % CHECKPOINT_FRAMES;
  if (steps === 0) return run.byteOffset + from;
  const bytes = await read(
    run.byteOffset + from,
    (run.index.checkpoints[checkpoint + 1] ?? run.byteLength) - from,
  );
  let at = 0;
  for (let step = 0; step < steps; step++) {
    const header = readFrameHeader(bytes, at);
    if (!header) throw new AircheckError("failed", "A recording has changed while it was being read");
    at += header.byteLength;
  }
  return run.byteOffset + from + at;
}

/** The lengths of a constant-bitrate run's frames from `from` up to `to`, which `bytes` hold. Damage keeps its time. */
export function predictedLengths(
  { format, index: { cycle, isLoose } }: PredictedRun,
  bytes: Uint8Array,
  from: number,
  to: number,
): number[] {
  const lengths: number[] = [];
  for (let frame = from, at = 0; frame < to; frame++) {
    const predicted = cycleOffset(cycle, frame + 1) - cycleOffset(cycle, from);
    const header = isLoose && headerNear(bytes, at, format, 0) !== undefined && readFrameHeader(bytes, at);
    const end = header
      ? at + header.byteLength
      : isLoose && headerNear(bytes, predicted, format, 2 * STRAY_BYTES);
    lengths.push((end || predicted) - at);
    at = end || predicted;
  }
  return lengths;
}
