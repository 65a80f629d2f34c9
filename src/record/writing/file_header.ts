import { GRID_FRAME_SAMPLES, timeOfFrame } from "../../audio/grid.ts";
import { markTag } from "../../audio/mpeg/id3.ts";
import { formatMark, type Standing } from "../../audio/mark.ts";
import { wavHeader } from "../../audio/wav/header.ts";
import { wallAt } from "../../time/zone.ts";
import { pcmFrameBytes } from "../block.ts";
import type { ChannelSpec } from "../spec.ts";

/** What a recording opens with. Without `endFrame` it is the header of one that is still growing. */
export function fileHeader(
  { id, format, tuning }: ChannelSpec,
  { firstFrame, doubt, era }: Standing & { readonly firstFrame: number },
  endFrame?: number,
): Uint8Array {
  const { sampleRate, channels } = format;
  const mark = { channel: id, startSample: firstFrame * GRID_FRAME_SAMPLES, sampleRate, doubt, era };
  if (format.encoder !== "pcm") return markTag(mark);
  return wavHeader({
    sampleRate,
    channels,
    dataBytes: endFrame === undefined ? undefined : (endFrame - firstFrame) * pcmFrameBytes(format),
    description: formatMark(mark),
    originWallMs: wallAt(timeOfFrame(firstFrame, sampleRate), tuning.calendar.timeZone),
  });
}
