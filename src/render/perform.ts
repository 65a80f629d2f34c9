// The work of one task: decode, resample, process, and make the product.
import { concatBytes } from "../audio/bytes.ts";
import { decodePcm } from "../audio/decoder_pcm.ts";
import {
  interleave,
  type Planes,
  type SampleRange,
  silentPlanes,
  toInt16,
  viewPlanes,
} from "../audio/dsp/planes.ts";
import { resampler } from "../audio/dsp/resampler.ts";
import { RECORD_BYTES } from "../audio/levels.ts";
import { LevelMeter } from "../audio/levels_meter.ts";
import { type MpegFormat, samplesPerFrame } from "../audio/mpeg_frame.ts";
import { encodeBlock } from "./encoded_block.ts";
import { frameLengthsOf } from "./frame_lengths.ts";
import { stageOf } from "./recipe.ts";
import type { Excerpt, PassagePart, Task } from "./task.ts";
import { meterInput, productInput, SETTLING_RECORDS } from "./task_input.ts";

async function decode(excerpt: Excerpt, target: Planes): Promise<void> {
  if (!("frameLengths" in excerpt)) return decodePcm(excerpt.bytes, excerpt.format, target);
  await (await import("../audio/decoder_mpeg.ts")).decodeMpeg(excerpt, target);
}

async function playPart(part: PassagePart, sampleRate: number, target: Planes): Promise<void> {
  const stage = resampler(part.sampleRate, sampleRate);
  const needed = stage.needs(part.range);
  const stored = part.sampleRate === sampleRate ? target : silentPlanes(target.length, needed);
  for (const { place, excerpt } of part.excerpts) {
    await decode(excerpt, viewPlanes(stored, place.from - needed.from, place.to - needed.from));
  }
  if (stored !== target) {
    stage.apply(stored, part.range).forEach((plane, channel) => target[channel].set(plane));
  }
}

async function processed({ recipe, parts }: Task, range: SampleRange): Promise<Planes> {
  const stage = stageOf(recipe);
  const needed = stage.needs(range);
  const input = silentPlanes(recipe.channels, needed);
  for (const part of parts) {
    const at = part.start - needed.from;
    await playPart(part, recipe.sampleRate, viewPlanes(input, at + part.range.from, at + part.range.to));
  }
  return stage.apply(input, range);
}

function encode(input: Planes, format: MpegFormat, { from, to }: SampleRange): Promise<Uint8Array> {
  return encodeBlock(input, format, Math.ceil((to - from) / samplesPerFrame(format)));
}

async function throughMp3(input: Planes, format: MpegFormat, range: SampleRange): Promise<Planes> {
  const bytes = await encode(input, format, range);
  const heard = silentPlanes(input.length, range);
  await decode({ format, bytes, frameLengths: frameLengthsOf(bytes), skipSamples: 0 }, heard);
  return heard;
}

/** The bytes of a task's product, in a buffer of their own. */
export async function perform(task: Task): Promise<Uint8Array> {
  const { product, recipe, range } = task;
  const samples = await processed(task, productInput(task));
  if (product.kind === "pcm") return new Uint8Array(toInt16(samples).buffer);
  if (product.kind === "mp3") return await encode(samples, product.format, range);
  const heard = product.through ? await throughMp3(samples, product.through, meterInput(task)) : samples;
  const meter = new LevelMeter(recipe.sampleRate, recipe.channels);
  return concatBytes([meter.add(interleave(heard)), meter.flush()]).slice(SETTLING_RECORDS * RECORD_BYTES);
}
