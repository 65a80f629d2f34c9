import { AircheckError } from "../../base/errors.ts";
import { hasText } from "../bytes.ts";
import type { FileWindow } from "../file_window.ts";
import { isInfoFrame, readInfoFrame, type StreamInfo } from "./info_frame.ts";
import type { Layout, MpegRun } from "../layout.ts";
import { findMark, type Mark } from "../mark.ts";
import { type FrameHeader, MAX_FRAME_BYTES, readFrameHeader, sameFamily, samplesPerFrame } from "./frame.ts";
import { fitToCount, framesFitting, isDamage } from "./lost_frames.ts";
import { blankRun, predictLooseRun, predictRun, walkRun } from "./runs.ts";
import { endOfAudio, isTagAt, tagLengthAt } from "./tag_sizes.ts";

/** A header counts only if this many frames chain from it, since junk often holds one by chance. */
const SYNC_FRAMES = 3;
const SYNC_BYTES = SYNC_FRAMES * MAX_FRAME_BYTES + 32;
/** Below this, walking every frame costs less than probing. */
const SMALL_FILE_BYTES = 512 * 1024;
const FOREIGN_PROBES = 8;
/** Bounds the work and memory that a ruined file can cause. */
const MAX_RUNS = 10_000;

function chainsAt(bytes: Uint8Array, at: number, first: FrameHeader, isExpected: boolean): boolean {
  if (at + first.byteLength > bytes.length) return false;
  for (let frames = 1, next = at + first.byteLength; frames < SYNC_FRAMES; frames++) {
    if (next + 4 > bytes.length || isTagAt(bytes, next)) return frames > 1 || isExpected;
    const header = readFrameHeader(bytes, next);
    if (!header || !sameFamily(header, first)) return isExpected && frames > 1;
    next += header.byteLength;
  }
  return true;
}

/** The next frame from `offset` on, past tags and junk. */
async function findFrame(
  file: FileWindow,
  offset: number,
): Promise<{ offset: number; header: FrameHeader; followsJunk: boolean; junkBytes: number } | undefined> {
  // Since the last tag.
  let junkBytes = 0;
  let followsJunk = false;
  for (let isExpected = true; offset + 4 <= file.end;) {
    const bytes = await file.at(offset, 2 * SYNC_BYTES);
    const last = offset + bytes.length >= file.end ? bytes.length : bytes.length - SYNC_BYTES;
    let at = 0;
    while (at < last) {
      const header = readFrameHeader(bytes, at);
      if (header && (chainsAt(bytes, at, header, isExpected) || isWholeInfoFrame(bytes, at, header))) {
        return { offset: offset + at, header, followsJunk, junkBytes };
      }
      const tagBytes: number = isExpected && hasText(bytes, at, "TAG") ? 128 : tagLengthAt(bytes, at);
      // A tag that claims more than the file holds is junk, and audio may follow it.
      isExpected = tagBytes > 0 && offset + at + tagBytes <= file.end;
      followsJunk ||= !isExpected && bytes[at] !== 0;
      junkBytes = isExpected ? 0 : junkBytes + 1;
      at += isExpected ? tagBytes : 1;
    }
    offset += at;
  }
}

function isWholeInfoFrame(bytes: Uint8Array, at: number, header: FrameHeader): boolean {
  return at + header.byteLength <= bytes.length && isInfoFrame(bytes, at, header);
}

async function readMark(file: FileWindow, start: number): Promise<Mark | undefined> {
  const head = await file.at(start, 2 * SYNC_BYTES);
  return findMark(head.subarray(0, Math.min(1024, tagLengthAt(head, 0))));
}

function trimming(
  info: StreamInfo | undefined,
  runs: readonly MpegRun[],
): Pick<Layout, "trimStart" | "trimEnd"> {
  if (!info) return { trimStart: 0, trimEnd: 0 };
  // The tail is trimmed only as far as it is there: the file may have been cut short, or appended to.
  const missingFrames = info.frameCount -
    runs.reduce((sum, run) => sum + run.frameCount + (run.lostFrames ?? 0), 0);
  const trimEnd = missingFrames < 0 ? 0 : info.trimEnd - missingFrames * samplesPerFrame(runs[0].format);
  return { trimStart: info.trimStart, trimEnd: Math.max(0, trimEnd) };
}

/** Finds the MPEG audio from `start` to the window's end. `earlier` is the layout from when the file was shorter. */
export async function readMpegLayout(file: FileWindow, start: number, earlier?: Layout): Promise<Layout> {
  const mark = await readMark(file, start);
  const fileEnd = file.end;
  if (!mark) file.end = await endOfAudio(file.read, start, file.end);
  const runs: MpegRun[] = [];
  let opening: StreamInfo | undefined;
  let info: StreamInfo | undefined;
  for (let offset = start, found; runs.length < MAX_RUNS && (found = await findFrame(file, offset));) {
    const { offset: at, header } = found;
    const frame = (await file.at(at, header.byteLength)).subarray(0, header.byteLength);
    if (isInfoFrame(frame, 0, header)) {
      info = readInfoFrame(frame, header);
      // Players do not trust a header that junk stands before, and play it as a frame of silence.
      if (runs.length === 0 && found.followsJunk) runs.push(blankRun(at, header));
      else if (runs.length === 0) opening = info;
      offset = at + header.byteLength;
      continue;
    }
    const known = earlier?.runs[runs.length];
    const resumable = known?.kind === "mpeg" && known.byteOffset === at && sameFamily(known.format, header);
    const run = await predictIfSafe(file, at, header, mark, info) ??
      await walkRun(file, at, header, resumable ? known : undefined);
    if (run.frameCount === 0) break;
    const previous = runs.at(-1);
    // Our files have nothing between frames, so whatever stands there has taken the place of some.
    const byteLength = mark && previous ? at - previous.byteOffset - previous.byteLength : found.junkBytes;
    const junk = { byteOffset: at - byteLength, byteLength };
    const isLost = mark
      ? byteLength > 0
      : at - byteLength === offset && sameFamily(header, previous?.format ?? header) &&
        await isDamage(file, junk, previous);
    const longer = previous && previous.frameCount > run.frameCount ? previous : run;
    runs.push(isLost ? { ...run, lostFrames: framesFitting(junk, longer) } : run);
    offset = at + run.byteLength;
    info = undefined;
  }
  if (runs.length === 0) throw new AircheckError("invalid", "it holds no MP3, MP2 or WAV audio");
  // A frame cut off in a finished file keeps its time, as in players. In a growing file the rest is still to come.
  const isFinished = file.end < fileEnd || !!opening?.frameCount;
  if (isFinished) runs.push(...await cutOffFrame(file, runs.at(-1)!));
  const counted = opening?.isVariable ? fitToCount(runs, opening.frameCount) : runs;
  return { runs: counted, ...trimming(opening, counted), mark };
}

async function cutOffFrame(file: FileWindow, last: MpegRun): Promise<MpegRun[]> {
  const offset = last.byteOffset + last.byteLength;
  const header = readFrameHeader(await file.at(offset, 4), 0);
  const isCutOff = header && sameFamily(header, last.format) && offset + header.byteLength > file.end;
  return isCutOff ? [blankRun(offset, header)] : [];
}

async function predictIfSafe(
  file: FileWindow,
  start: number,
  header: FrameHeader,
  mark: Mark | undefined,
  info: StreamInfo | undefined,
): Promise<MpegRun | undefined> {
  if (info?.isVariable || (!mark && file.end - start < SMALL_FILE_BYTES)) return undefined;
  if (mark?.copied === "varying") return undefined;
  if (mark?.copied) return await predictLooseRun(file, start, header, info ? FOREIGN_PROBES : 1);
  // Our recorder writes no Info frame and one bitrate, so only the tail of its files is in doubt.
  const run = await predictRun(file, start, header, mark && !info ? 1 : FOREIGN_PROBES);
  // More frames than the header counts may hide a second Info frame, where two files were joined.
  return run && info?.frameCount && run.frameCount > info.frameCount ? undefined : run;
}
