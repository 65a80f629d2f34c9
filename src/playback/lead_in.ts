// Two decoder quirks decide how an answer must start, so that it decodes to exactly the samples of its source.
import { MAX_TRIM_START } from "../audio/mpeg/info_frame.ts";
import { type MpegFormat, samplesPerFrame } from "../audio/mpeg/frame.ts";
import { type FramesSlice, type PackedFrames, silentFrames } from "../timeline/pack_frames.ts";
import type { Piece } from "../timeline/piece.ts";
import { leadFrames } from "../timeline/place_frames.ts";
import { readerOf } from "../timeline/recording_reader.ts";

const COMPARED_BITS = 0xcf;
const MONO_BITS = 0xc0;

function withSilence({ slices, firstFrame }: PackedFrames, format: MpegFormat, count: number): PackedFrames {
  return { slices: [silentFrames(format, count), ...slices], firstFrame: firstFrame - count };
}

/** The frames before frame 0 that an answer starts with, and how far back carriers may add to them. */
export function leadInWindow(
  first: Piece,
  format: MpegFormat,
  origin: number,
): { from: number; earliest: number } {
  const size = samplesPerFrame(format);
  const needed = leadFrames(format);
  if (format.codec === "mp2" || first.kind === "gap" || (size === 1152 && format.channels === 2)) {
    return { from: -needed, earliest: -Math.floor((MAX_TRIM_START + origin) / size) };
  }
  // In mono and at the MPEG-2 rates, mpg123's last bit depends on whether it has decoded an even number of frames.
  // It warms up on four at most, so the carriers get one or two.
  const from = -(needed + 1 + (Math.floor(first.fromSample / size) + needed + 1) % 2);
  return { from, earliest: from };
}

async function modeOf(slice: FramesSlice): Promise<number | undefined> {
  if (slice.kind === "made") return undefined;
  const header = slice.kind === "bytes" ? slice.bytes : await readerOf(slice.recording)(slice.byteOffset, 4);
  return header[3] & COMPARED_BITS;
}

/** ffmpeg, and so Chromium, drops a first frame as junk unless the second has the same mode and copyright bits. */
export async function inOneMode(frames: PackedFrames, format: MpegFormat): Promise<PackedFrames> {
  const [first, ...rest] = frames.slices;
  if (rest.length === 0 || first.frameCount > 1) return frames;
  const next = await modeOf(rest[0]);
  if (next !== undefined && next === await modeOf(first)) return frames;
  if (first.kind === "bytes" && next !== undefined && (next >= MONO_BITS) === (format.channels === 1)) {
    return { ...frames, slices: [{ ...first, bytes: first.bytes.with(3, next) }, ...rest] };
  }
  // An MP2 has no header that could trim added frames.
  return format.codec === "mp2" ? frames : withSilence(frames, format, first.kind === "bytes" ? 1 : 2);
}
