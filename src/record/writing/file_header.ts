import { GRID_FRAME_SAMPLES, timeOfFrame } from "../../audio/grid.ts";
import { markTag } from "../../audio/mpeg/id3.ts";
import { formatMark } from "../../audio/mark.ts";
import { wavHeader } from "../../audio/wav/header.ts";
import { wallAt } from "../../time/zone.ts";
import { type EncodedAudio, pcmFrameBytes } from "../block.ts";
import type { ChannelSpec } from "../spec.ts";

/** What a recording opens with. Without `endFrame` it is the header of one that is still growing. */
export function fileHeader(
  { id, format, tuning }: ChannelSpec,
  { firstFrame, gridRate, copied, doubt, era }: EncodedAudio,
  endFrame?: number,
): Uint8Array {
  const { sampleRate, channels } = { ...format, ...copied };
  const startSample = firstFrame * (GRID_FRAME_SAMPLES * sampleRate / gridRate);
  const mark = { channel: id, startSample, sampleRate, copied: copied?.kind, doubt, era };
  if (format.encoder !== "pcm") return markTag(mark);
  return wavHeader({
    sampleRate,
    channels,
    dataBytes: endFrame === undefined ? undefined : (endFrame - firstFrame) * pcmFrameBytes(format),
    description: formatMark(mark),
    originWallMs: wallAt(timeOfFrame(firstFrame, sampleRate), tuning.calendar.timeZone),
  });
}
