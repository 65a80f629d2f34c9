import { AircheckError } from "../../base/errors.ts";
import type { ReadBytes } from "../bytes.ts";
import { CHECKPOINT_FRAMES, type MpegRun } from "../layout.ts";
import { readFrameHeader } from "./frame.ts";

/** Where a frame starts in a constant-bitrate run, from the run's start. */
export function cycleOffset(cycle: readonly number[], frame: number): number {
  const period = cycle.length - 1;
  return Math.floor(frame / period) * cycle[period] + cycle[frame % period];
}

/**
 * Where a frame of `run` starts in its file; `run.frameCount` gives the run's end. Only a run whose bitrate
 * varies needs a read.
 */
export async function frameOffset(run: MpegRun, frame: number, read: ReadBytes): Promise<number> {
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
