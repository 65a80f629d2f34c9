// The two ways to find where a run of frames ends: predict and probe, or walk every frame.
import type { FileWindow } from "../file_window.ts";
import { cycleOffset, findFrameNear, STRAY_BYTES } from "./frame_index.ts";
import { isInfoFrame } from "./info_frame.ts";
import { CHECKPOINT_FRAMES, type MpegRun } from "../layout.ts";
import {
  bytesOfFrames,
  type FrameHeader,
  MAX_FRAME_BYTES,
  type MpegFormat,
  nearestBitrate,
  PADDING_PERIOD,
  readFrameHeader,
  sameFamily,
  samplesPerFrame,
} from "./frame.ts";

function formatOf({ codec, sampleRate, channels, bitrate }: MpegFormat): MpegFormat {
  return { codec, sampleRate, channels, bitrate };
}

/** The stand-in for a frame at `byteOffset` that has no usable audio. */
export function blankRun(byteOffset: number, header: FrameHeader): MpegRun {
  const byteLength = bytesOfFrames(header, 1);
  const index = { cycle: [0, byteLength] };
  return {
    kind: "mpeg",
    format: formatOf(header),
    byteOffset,
    byteLength,
    frameCount: 1,
    index,
    isBlank: true,
  };
}

function isLike(header: FrameHeader | undefined, first: FrameHeader): header is FrameHeader {
  return !!header && sameFamily(header, first) && header.bitrate === first.bitrate &&
    header.channels === first.channels;
}

async function readCycle(file: FileWindow, start: number, first: FrameHeader): Promise<number[] | undefined> {
  const isPadded = bytesOfFrames(first, PADDING_PERIOD) !== PADDING_PERIOD * bytesOfFrames(first, 1);
  const period = isPadded ? PADDING_PERIOD : 1;
  const bytes = await file.at(start, period * (first.byteLength + 1));
  const cycle = [0];
  for (let frame = 0; frame < period; frame++) {
    const header = readFrameHeader(bytes, cycle[frame]);
    if (!isLike(header, first)) return undefined;
    cycle.push(cycle[frame] + header.byteLength);
  }
  return cycle[period] <= bytes.length ? cycle : undefined;
}

/**
 * The constant-bitrate run at `start`, confirmed at `probes` predicted positions, the last frame among them.
 * Undefined if the bitrate or the padding does not keep to the prediction.
 */
export async function predictRun(
  file: FileWindow,
  start: number,
  first: FrameHeader,
  probes: number,
): Promise<MpegRun | undefined> {
  const cycle = await readCycle(file, start, first);
  if (!cycle) return undefined;
  const period = cycle.length - 1;
  let frameCount = (Math.floor((file.end - start) / cycle[period]) + 1) * period;
  while (start + cycleOffset(cycle, frameCount) > file.end) frameCount--;

  const headerOf = async (frame: number): Promise<FrameHeader | undefined> =>
    readFrameHeader(await file.read(start + cycleOffset(cycle, frame), 4), 0);
  const holds = async (frame: number): Promise<boolean> => {
    const header = await headerOf(frame);
    return isLike(header, first) &&
      header.byteLength === cycleOffset(cycle, frame + 1) - cycleOffset(cycle, frame);
  };
  const frames = Array.from(
    { length: probes },
    (_, index) => Math.ceil(frameCount * (index + 1) / probes) - 1,
  );
  const failed = (await Promise.all(frames.map(holds))).indexOf(false);
  if (failed >= 0) {
    // Often the run just ends early, at a tag left by a restart or at a torn tail.
    let good = frames[failed - 1] ?? 0;
    for (frameCount = frames[failed]; frameCount - good > 1;) {
      const middle = Math.floor((good + frameCount) / 2);
      if (await holds(middle)) good = middle;
      else frameCount = middle;
    }
    if (await headerOf(frameCount)) return undefined;
  }
  const byteLength = cycleOffset(cycle, frameCount);
  return {
    kind: "mpeg",
    format: formatOf(first),
    byteOffset: start,
    byteLength,
    frameCount,
    index: { cycle },
  };
}

/**
 * The run at `start` of a copied stream with a constant bitrate. A frame that was left out or repeated shifts the
 * padding, so each probe looks a few bytes around. Undefined if one finds nothing.
 */
export async function predictLooseRun(
  file: FileWindow,
  start: number,
  first: FrameHeader,
  probes: number,
): Promise<MpegRun | undefined> {
  const format = formatOf(first);
  const cycle = Array.from({ length: PADDING_PERIOD + 1 }, (_, frame) => bytesOfFrames(format, frame));
  const find = (frame: number) => findFrameNear(start + cycleOffset(cycle, frame), format, file.read);
  let frameCount = Math.floor((file.end - start + STRAY_BYTES) * PADDING_PERIOD / cycle[PADDING_PERIOD]);
  let last = frameCount > 0 ? await find(frameCount - 1) : undefined;
  if (last && last.to > file.end) last = --frameCount > 0 ? await find(frameCount - 1) : undefined;
  const others = Array.from(
    { length: probes - 1 },
    (_, index) => Math.floor(frameCount * (index + 1) / probes),
  );
  if (!last || (await Promise.all(others.map(find))).includes(undefined)) return undefined;
  const index = { cycle, isLoose: true };
  return { kind: "mpeg", format, byteOffset: start, byteLength: last.to - start, frameCount, index };
}

/** The run at `start`, found by walking its frames. With `known`, the walk goes on from that run's end. */
export async function walkRun(
  file: FileWindow,
  start: number,
  first: FrameHeader,
  known?: MpegRun,
): Promise<MpegRun> {
  const resumed = known && "checkpoints" in known.index ? { ...known, ...known.index } : undefined;
  const checkpoints = [...resumed?.checkpoints ?? []];
  let { frameCount = 0, byteLength = 0 } = resumed ?? {};
  let channels = resumed?.format.channels ?? first.channels;
  for (let walked = true; walked;) {
    const bytes = await file.at(start + byteLength, MAX_FRAME_BYTES);
    let at = 0;
    for (let header; (header = readFrameHeader(bytes, at)); at += header.byteLength) {
      if (at + header.byteLength > bytes.length || !sameFamily(header, first)) break;
      if (frameCount > 0 && isInfoFrame(bytes, at, header)) break;
      if (frameCount++ % CHECKPOINT_FRAMES === 0) checkpoints.push(byteLength + at);
      channels = Math.max(channels, header.channels);
    }
    byteLength += at;
    walked = at > 0;
  }
  const meanBitrate = byteLength * first.sampleRate / (125 * frameCount * samplesPerFrame(first));
  const format = formatOf({ ...first, channels, bitrate: nearestBitrate(first, meanBitrate) });
  return { kind: "mpeg", format, byteOffset: start, byteLength, frameCount, index: { checkpoints } };
}
