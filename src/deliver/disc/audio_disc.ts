import { join, parse } from "node:path";
import type { Recording } from "../../archive/recording.ts";
import { utf8 } from "../../audio/bytes.ts";
import { loadRenderer } from "../../playback/body.ts";
import { openAnswer } from "../../playback/open_answer.ts";
import { readAnswer } from "../../playback/read_answer.ts";
import { totalMs } from "../../time/span.ts";
import { layPieces } from "../../timeline/plan.ts";
import { readSlices } from "../../timeline/read_slices.ts";
import { slicesLength } from "../../timeline/slice.ts";
import { inspectAudioFile } from "../audio_file.ts";
import type { DeliveryContext } from "../context.ts";
import { type Cut, dateAndTimes, nameOfCut } from "../cut.ts";
import type { Disc, DiscContent, DiscFile } from "./disc.ts";
import { CD_SHAPE, checkFit, SECTOR_BYTES, sectorsOf, trackHeader, trackSectors } from "./red_book.ts";
import { formatCue, formatToc, type Sheet, TOC_NAME } from "./sheets.ts";

/** A track's samples, before padding. */
interface Sound extends Omit<DiscFile, "name"> {
  readonly title: string;
  readonly plainTitle: string;
  readonly gapMs: number;
}

const BYTES_PER_MS = CD_SHAPE.sampleRate * 4 / 1000;

/** The fixed first and last tracks, having checked that they and the cuts fit on a disc. It reads no audio. */
async function checkAudioDisc(
  { disc: settings, stateDir }: DeliveryContext,
  { cuts, processing }: Disc,
): Promise<(Recording | undefined)[]> {
  const fixed = await Promise.all(
    [settings.first_track, settings.last_track].map(async (path) =>
      path ? await inspectAudioFile(path, join(stateDir, "cache", ".disc")) : undefined
    ),
  );
  checkFit([
    ...cuts.map((cut) => (cut.toMs - cut.fromMs) / (processing.speed ?? 1)),
    ...fixed.flatMap((file) => file ? [file.endMs - file.startMs] : []),
  ], settings.pause);
  return fixed;
}

async function fixedSound(recording: Recording): Promise<Sound> {
  const span = { fromMs: recording.startMs, toMs: recording.endMs };
  const pieces = layPieces([{ ...span, recording, isJoinedToNext: false }], span, "samples");
  const rendition = await (await loadRenderer()).prepareRendition(pieces, CD_SHAPE);
  const slices = rendition.pcm(0, rendition.sampleCount);
  return {
    title: parse(recording.path).name,
    plainTitle: "",
    gapMs: 0,
    byteLength: slicesLength(slices),
    read: (signal) => readSlices(slices, 0, Infinity, signal),
  };
}

async function cutSound(
  context: DeliveryContext,
  disc: Disc,
  cut: Cut,
  signal?: AbortSignal,
): Promise<Sound> {
  const channel = context.channel(cut.channelId);
  const answer = await openAnswer(channel, {
    fromMs: cut.fromMs,
    toMs: cut.toMs,
    container: "wav",
    channels: CD_SHAPE.channels,
    processing: { ...disc.processing, sampleRate: CD_SHAPE.sampleRate },
    signal,
  });
  const start = slicesLength(answer.slices.slice(0, answer.headerSlices));
  return {
    title: nameOfCut(cut, context.calendar),
    plainTitle: dateAndTimes(cut, context.calendar).join(" "),
    gapMs: totalMs(answer.gaps),
    byteLength: answer.byteLength - start,
    read: (signal) => readAnswer(channel, answer, { start, signal }),
  };
}

function trackFile(sound: Sound, index: number): DiscFile {
  const dataBytes = trackSectors(sound.byteLength / BYTES_PER_MS) * SECTOR_BYTES;
  const header = trackHeader(dataBytes);
  return {
    name: `track${String(index + 1).padStart(2, "0")}.wav`,
    byteLength: header.length + dataBytes,
    async *read(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
      yield header;
      yield* sound.read(signal);
      if (dataBytes > sound.byteLength) yield new Uint8Array(dataBytes - sound.byteLength);
    },
  };
}

function textFile(name: string, text: string): DiscFile {
  const bytes = utf8(text);
  return { name, byteLength: bytes.length, read: () => ReadableStream.from([bytes]) };
}

/** An audio disc's tracks, in whole sectors, and its sheets. */
export async function openAudioDisc(
  context: DeliveryContext,
  disc: Disc,
  signal?: AbortSignal,
): Promise<DiscContent> {
  const [first, last] = await checkAudioDisc(context, disc);
  const sounds = first ? [await fixedSound(first)] : [];
  for (const cut of disc.cuts) sounds.push(await cutSound(context, disc, cut, signal));
  if (last) sounds.push(await fixedSound(last));
  const tracks = sounds.map(trackFile);
  const sheet: Sheet = {
    title: disc.titles[0] ?? "",
    performer: disc.titles.slice(1).filter(Boolean).join(" / "),
    pauseSectors: sectorsOf(context.disc.pause),
    tracks: sounds.map(({ title, plainTitle }, index) => ({
      title,
      plainTitle,
      fileName: tracks[index].name,
    })),
  };
  return {
    tracks,
    sheets: [textFile("disc.cue", formatCue(sheet)), textFile(TOC_NAME, formatToc(sheet))],
    gapMs: sounds.reduce((sum, sound) => sum + sound.gapMs, 0),
  };
}
