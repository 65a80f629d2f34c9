import { AircheckError } from "../../base/errors.ts";
import { openAnswer } from "../../playback/open_answer.ts";
import { readAnswer } from "../../playback/read_answer.ts";
import { safeName } from "../../files/safe_name.ts";
import { totalMs } from "../../time/span.ts";
import type { DeliveryContext } from "../context.ts";
import { nameOfCut } from "../cut.ts";
import { openAudioDisc } from "./audio_disc.ts";
import { type Disc, type DiscContent, type DiscFile, totalBytes } from "./disc.ts";

const MEBIBYTE = 2 ** 20;
/** With the number and the extension, this is within the 64 characters of a Joliet name. */
const MAX_NAME_LENGTH = 56;

async function openDataDisc(
  context: DeliveryContext,
  disc: Disc,
  signal?: AbortSignal,
): Promise<DiscContent> {
  const tracks: DiscFile[] = [];
  let gapMs = 0;
  for (const [index, cut] of disc.cuts.entries()) {
    const channel = context.channel(cut.channelId);
    const title = nameOfCut(cut, context.calendar);
    const answer = await openAnswer(channel, {
      fromMs: cut.fromMs,
      toMs: cut.toMs,
      processing: disc.processing,
      tags: { title, album: disc.titles[0] },
      signal,
    });
    const name = safeName(title.slice(0, MAX_NAME_LENGTH).toWellFormed());
    gapMs += totalMs(answer.gaps);
    tracks.push({
      name: `${String(index + 1).padStart(2, "0")} ${name}.${answer.container}`,
      byteLength: answer.byteLength,
      read: (signal) => readAnswer(channel, answer, { signal }),
    });
  }
  const [needed, most] = [Math.ceil(totalBytes(tracks) / MEBIBYTE), context.disc.data_megabytes];
  if (needed <= most) return { tracks, sheets: [], gapMs };
  throw new AircheckError(
    "invalid",
    `A data disc holds ${most} MiB (disc.data_megabytes), and this one takes ${needed}`,
  );
}

/** Resolves a disc to its files. One that would not fit is refused before any of them is made. */
export function openDisc(context: DeliveryContext, disc: Disc, signal?: AbortSignal): Promise<DiscContent> {
  return (disc.kind === "audio" ? openAudioDisc : openDataDisc)(context, disc, signal);
}

/** Refuses a disc as `openDisc` would, but with no pass to measure loudness. Returns how much audio is missing. */
export async function checkDisc(context: DeliveryContext, disc: Disc, signal?: AbortSignal): Promise<number> {
  const processing = { ...disc.processing, loudnessLufs: undefined };
  return (await openDisc(context, { ...disc, processing }, signal)).gapMs;
}
