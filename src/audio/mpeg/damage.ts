// Damage inside a constant-bitrate run. Such a run's frames are predicted and not read, so it shows only when they are.
import type { ReadBytes } from "../bytes.ts";
import type { FormatRun, Layout, MpegRun } from "../layout.ts";
import { silentFrame } from "./frame.ts";
import { cycleOffset, headerNear, type PredictedRun, STRAY_BYTES } from "./frame_index.ts";

/** Bytes of a file, from `from` up to `to`. */
export interface ByteRange {
  readonly from: number;
  readonly to: number;
}

const SCAN_BYTES = 512 * 1024;
/** The bits of a frame's header that give its format. */
const FORMAT_BITS = 0xfffffcc0 | 0;

/** Whether a run's frames were predicted. */
export function isPredicted(run: FormatRun): run is PredictedRun {
  return run.kind === "mpeg" && "cycle" in run.index && !run.isBlank;
}

function offsetOf(run: PredictedRun, frame: number): number {
  return run.byteOffset + cycleOffset(run.index.cycle, frame);
}

/** The first frame that starts at or after a byte of the file, or else the run's frame count. */
function frameFrom(run: PredictedRun, byteOffset: number): number {
  const share = (byteOffset - run.byteOffset) / run.byteLength;
  let frame = Math.max(0, Math.min(run.frameCount, Math.floor(share * run.frameCount) - 1));
  while (frame < run.frameCount && offsetOf(run, frame) < byteOffset) frame++;
  return frame;
}

/** Where the first frame at or after a byte starts, or else the run's end. */
export function frameStartFrom(run: PredictedRun, byteOffset: number): number {
  return offsetOf(run, frameFrom(run, byteOffset));
}

function isSound(run: PredictedRun, bytes: Uint8Array, at: number): boolean {
  if (headerNear(bytes, at, run.format) !== undefined) return true;
  // Near the edges of what was read, a stray header could not be seen. The frame's other bytes may not be zeros.
  const isAtEnd = at + STRAY_BYTES + 4 > bytes.length;
  if (isAtEnd && run.index.isLoose) return true;
  const seen = bytes.subarray(at, at + (run.index.isLoose ? run.index.cycle[1] + 2 * STRAY_BYTES : 32));
  const isCutShort = run.index.isLoose && at + seen.length === bytes.length;
  return (at < STRAY_BYTES || isAtEnd) && (isCutShort || seen.some((byte) => byte !== 0));
}

/** The frames with no header, among those that start in `bytes`, which lie at `byteOffset` of the file. */
export function damageIn(run: PredictedRun, bytes: Uint8Array, byteOffset: number): ByteRange[] {
  const damage: ByteRange[] = [];
  const end = frameFrom(run, byteOffset + bytes.length - 3);
  const { cycle } = run.index;
  const first = frameFrom(run, byteOffset);
  let [at, step] = [offsetOf(run, first) - byteOffset, first % (cycle.length - 1)];
  // Every byte that is served passes here, so a header that equals the last good one is not read again.
  let good = -1;
  for (let frame = first; frame < end; frame++) {
    const next = at + cycle[step + 1] - cycle[step];
    const bits = (bytes[at] << 24 | bytes[at + 1] << 16 | bytes[at + 2] << 8 | bytes[at + 3]) & FORMAT_BITS;
    if (bits !== good) {
      if (headerNear(bytes, at, run.format, 0) !== undefined) good = bits;
      else if (!isSound(run, bytes, at)) damage.push({ from: byteOffset + at, to: byteOffset + next });
    }
    at = next;
    if (++step === cycle.length - 1) step = 0;
  }
  return mergeRanges(damage);
}

/** A copy of `bytes` with silent frames in place of the damage. A decoder would skip it, and run early from there on. */
export function silenceDamage(
  run: PredictedRun,
  bytes: Uint8Array,
  byteOffset: number,
  damage: readonly ByteRange[],
): Uint8Array {
  const mended = bytes.slice();
  const frames = [silentFrame(run.format), silentFrame(run.format, true)];
  for (const { from, to } of damage) {
    for (let frame = frameFrom(run, from); offsetOf(run, frame) < to; frame++) {
      const at = offsetOf(run, frame) - byteOffset;
      const silence = frames[+(offsetOf(run, frame + 1) - offsetOf(run, frame) > frames[0].length)];
      mended.set(silence.subarray(0, mended.length - at), at);
    }
  }
  return mended;
}

/** Sorts ranges and joins those that touch. */
export function mergeRanges(ranges: readonly ByteRange[]): ByteRange[] {
  const merged: ByteRange[] = [];
  for (const { from, to } of ranges.toSorted((a, b) => a.from - b.from)) {
    const last = merged.at(-1);
    if (last && from <= last.to) merged[merged.length - 1] = { from: last.from, to: Math.max(last.to, to) };
    else merged.push({ from, to });
  }
  return merged;
}

/** Reads the predicted frames that start in `range`, and gives those that are not there. */
export async function findDamage(layout: Layout, read: ReadBytes, range: ByteRange): Promise<ByteRange[]> {
  const damage: ByteRange[] = [];
  for (const run of layout.runs.filter(isPredicted)) {
    const end = frameStartFrom(run, range.to);
    for (let from = frameStartFrom(run, range.from); from < end;) {
      const to = Math.min(end, frameStartFrom(run, from + SCAN_BYTES));
      const start = Math.max(run.byteOffset, from - STRAY_BYTES);
      damage.push(...damageIn(run, await read(start, to - start), start));
      from = to;
    }
  }
  return mergeRanges(damage);
}

function partOf(run: PredictedRun, from: number, to: number, lostFrames: number): MpegRun {
  const byteOffset = offsetOf(run, from);
  const cycle = run.index.cycle.map((_, step) => offsetOf(run, from + step) - byteOffset);
  const byteLength = offsetOf(run, to) - byteOffset;
  return {
    ...run,
    byteOffset,
    byteLength,
    frameCount: to - from,
    lostFrames,
    index: { ...run.index, cycle },
  };
}

function splitRun(run: PredictedRun, damage: readonly ByteRange[]): MpegRun[] {
  const parts: MpegRun[] = [];
  let [next, lostFrames] = [0, run.lostFrames ?? 0];
  // The last frame stays, since it holds the recording's end in place.
  const last = run.frameCount - 1;
  for (const range of damage) {
    const [first, end] = [frameFrom(run, range.from), Math.min(last, frameFrom(run, range.to))];
    if (first >= end) continue;
    // Damage seldom begins just at a header, so the frame before it is taken as lost too.
    const from = Math.max(next, first - 1);
    if (from > next) parts.push(partOf(run, next, from, lostFrames));
    lostFrames = (from > next ? 0 : lostFrames) + end - from;
    next = end;
  }
  return next === 0 ? [run] : [...parts, partOf(run, next, run.frameCount, lostFrames)];
}

/** The layout with the frames in `damage`, which must be merged, counted as lost. */
export function withDamage(layout: Layout, damage: readonly ByteRange[]): Layout {
  if (damage.length === 0) return layout;
  const runs = layout.runs.flatMap((run): FormatRun[] => isPredicted(run) ? splitRun(run, damage) : [run]);
  return { ...layout, runs };
}
