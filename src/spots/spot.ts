// A spot is a short piece of audio to look for: a commercial, a jingle, an announcement.
import { basename, dirname, parse } from "node:path";
import { Inspector } from "../archive/inspector.ts";
import { FolderStore } from "../archive/stores/folder_store.ts";
import { type NarrowAudio, narrowingOf } from "../audio/prints/narrow.ts";
import { BLANK, printsOf, WORD_MS } from "../audio/prints/prints.ts";
import { AircheckError } from "../base/errors.ts";
import { formatBytes } from "../base/sizes.ts";
import { removeIfExists, statIfExists } from "../files/write_whole.ts";
import { renderBlock } from "../render/blocks.ts";
import { scoreOf } from "../render/score.ts";
import { formatDuration } from "../time/format.ts";
import { MINUTE_MS, SECOND_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import type { Piece } from "../timeline/piece.ts";
import { layPieces, planPieces } from "../timeline/plan.ts";
import { MAX_SPOT_BYTES } from "./size_limit.ts";
import { readTitle } from "./title.ts";

/** A spot's audio, under the name that results give it. */
export interface Spot {
  readonly name: string;
  readonly audio: NarrowAudio;
}

/** A spot as read from a file. `name` is the file's, and `title` the one in its tag. */
export interface SpotFile extends Spot {
  readonly title?: string;
}

const MIN_MS = 3 * SECOND_MS;
const MAX_MS = 5 * MINUTE_MS;
/** An encoder's padding may take a file of just the right length past a limit. */
const SLACK_MS = 100;
const FEWEST_SOUND_MS = 2 * SECOND_MS;
const BLOCK_SECONDS = 20;

function refuse(what: string, reason: string): AircheckError {
  return new AircheckError("invalid", `Cannot use ${what} as a spot: ${reason}`);
}

/** A name as it is stored: on one line, and in one Unicode form. */
export function tidyName(name: string): string {
  return name.toWellFormed().replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ").trim().normalize("NFC");
}

/** The name to save a spot under, unless the user gives one. */
export function suggestedName({ name, title }: SpotFile): string {
  return tidyName(title ?? name).slice(0, 100);
}

/** The error for a file past `MAX_SPOT_BYTES`. */
export function tooLarge(what: string): AircheckError {
  return refuse(what, `it is over ${formatBytes(MAX_SPOT_BYTES)}`);
}

function checkLength(what: string, { fromMs, toMs }: Span): void {
  if (toMs - fromMs >= MIN_MS - SLACK_MS && toMs - fromMs <= MAX_MS + SLACK_MS) return;
  throw refuse(
    what,
    `it lasts ${formatDuration(toMs - fromMs)}, and a spot lasts from 3 seconds to 5 minutes`,
  );
}

function checkSound(what: string, audio: NarrowAudio): void {
  // The words at the start and the end of a tone are not blank, but a spot needs many more.
  if (printsOf(audio).filter((word) => word !== BLANK).length * WORD_MS >= FEWEST_SOUND_MS) return;
  const audibleCount = audio.samples.filter((sample) => Math.abs(sample) > 0.002).length;
  throw refuse(
    what,
    audibleCount < audio.sampleRate
      ? "it is silent, or nearly all of it is"
      : "it is a steady tone, which sounds the same at every moment",
  );
}

async function decode(what: string, pieces: readonly Piece[]): Promise<NarrowAudio> {
  const sampleRate = pieces.find((piece) => piece.kind === "audio")?.run.format.sampleRate;
  if (!sampleRate) throw refuse(what, "nothing is recorded there");
  const score = scoreOf(pieces, sampleRate);
  const factor = narrowingOf(sampleRate);
  const samples = new Float32Array(Math.floor(score.sampleCount / factor));
  const recipe = { sampleRate, channels: 1, gainDb: 0, speed: 1 };
  // The filter needs a few samples on either side of a block.
  const [blockLength, margin] = [Math.round(BLOCK_SECONDS * sampleRate / factor), 8];
  for (let at = 0; at < samples.length; at += blockLength) {
    const length = Math.min(blockLength, samples.length - at);
    const range = { from: (at - margin) * factor, to: (at + length + margin) * factor };
    const { buffer } = await renderBlock(score, recipe, { kind: "narrow" }, range);
    samples.set(new Float32Array(buffer, margin * 4, length), at);
  }
  const audio = { sampleRate: sampleRate / factor, samples };
  checkSound(what, audio);
  return audio;
}

/** Reads a spot from a file in any format that an archive may have. `fileName` is what the user knows it by. */
export async function readSpotFile(path: string, fileName: string = basename(path)): Promise<SpotFile> {
  const info = await statIfExists(path);
  if (!info?.isFile) throw refuse(fileName, "there is no such file");
  if (info.size > MAX_SPOT_BYTES) throw tooLarge(fileName);
  const scratch = await Deno.makeTempDir({ prefix: "aircheck-spot-" });
  try {
    const file = { store: new FolderStore(dirname(path)), path: basename(path), namedMs: 0 };
    const recording = await new Inspector(scratch, 0).inspect(file);
    if (!("layout" in recording)) throw refuse(fileName, recording.reason);
    const span = { fromMs: recording.startMs, toMs: recording.endMs };
    checkLength(fileName, span);
    const audio = await decode(
      fileName,
      layPieces([{ recording, ...span, isJoinedToNext: false }], span, "samples"),
    );
    return { name: tidyName(parse(fileName).name), title: await readTitle(recording), audio };
  } finally {
    await removeIfExists(scratch);
  }
}

/** Takes a spot's audio from a span of a channel. */
export async function readSpotSpan(channel: Channel, span: Span): Promise<NarrowAudio> {
  checkLength("that range", span);
  using _hold = channel.catalog.hold(span);
  return await decode("that range", await planPieces(channel.catalog, span));
}
