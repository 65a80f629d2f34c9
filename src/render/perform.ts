// The work of one task: decode, resample, process, and make the product.
import { concatBytes } from "../audio/bytes.ts";
import { decodeMpeg, quarterRateDecoder } from "../audio/codecs/decoder_mpeg.ts";
import { decodePcm } from "../audio/codecs/decoder_pcm.ts";
import {
  freeArrays,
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
import { decimate, narrowingOf } from "../audio/prints/narrow.ts";
import { printsOf } from "../audio/prints/prints.ts";
import { encodeBlock, encodeUnclipped } from "./encode_block.ts";
import { stageOf } from "./recipe.ts";
import type { PassagePart, Task } from "./task.ts";
import { meterInput, productInput, SETTLING_RECORDS, storedBytesOf } from "./task_input.ts";

async function playPart(part: PassagePart, sampleRate: number, target: Planes): Promise<void> {
  const stage = resampler(part.sampleRate, sampleRate);
  const needed = stage.needs(part.range);
  const stored = part.sampleRate === sampleRate ? target : silentPlanes(target.length, needed);
  for (const { place, excerpt } of part.excerpts) {
    const planes = viewPlanes(stored, place.from - needed.from, place.to - needed.from);
    if ("frameLengths" in excerpt) await decodeMpeg(excerpt, planes);
    else decodePcm(excerpt.bytes, excerpt.format, planes);
  }

  if (stored === target) return;
  const resampled = stage.apply(stored, part.range);
  resampled.forEach((plane, channel) => target[channel].set(plane));
  freeArrays([...stored, ...resampled]);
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

async function makeProduct(task: Task, samples: Planes): Promise<Uint8Array> {
  const { product, recipe, range } = task;
  if (product.kind === "pcm") return new Uint8Array(toInt16(samples).buffer);
  const encode = recipe.limiter ? encodeUnclipped : encodeBlock;
  if (product.kind === "mp3") return (await encode(samples, product.format, range)).frames;
  const encoded = product.kind === "levels" && product.through &&
    await encode(samples, product.through, meterInput(task));
  const heard = interleave(encoded ? await encoded.decode() : samples);
  const meter = new LevelMeter(recipe.sampleRate, recipe.channels);
  const records = concatBytes([meter.add(heard), meter.flush()]);
  freeArrays([heard]);
  return records.slice(SETTLING_RECORDS * RECORD_BYTES);
}

/** Has the decoder itself lower the rate, if all of the task is MPEG audio for which it can. */
function decodeNarrow({ recipe, range, parts }: Task): Float32Array<ArrayBuffer> | undefined {
  const decode = narrowingOf(recipe.sampleRate) === 4 && quarterRateDecoder();
  if (!decode) return undefined;
  const samples = new Float32Array(Math.ceil((range.to - range.from) / 4));
  for (const { sampleRate, start, excerpts } of parts) {
    for (const { place, excerpt } of excerpts) {
      if (sampleRate !== recipe.sampleRate || !("frameLengths" in excerpt)) return undefined;
      const [from, to] = [place.from, place.to].map((at) => Math.round((start + at - range.from) / 4));
      decode(excerpt, [samples.subarray(from, to)]);
    }
  }
  return samples;
}

async function makeNarrowProduct(task: Task): Promise<Uint8Array> {
  const { recipe, range, product } = task;
  const factor = narrowingOf(recipe.sampleRate);
  let samples = decodeNarrow(task);
  if (!samples) {
    const wide = await processed(task, range);
    samples = decimate(wide[0], factor);
    freeArrays(wide);
  }
  freeArrays(storedBytesOf(task));
  if (product.kind === "narrow") return new Uint8Array(samples.buffer);
  const words = printsOf({ sampleRate: recipe.sampleRate / factor, samples });
  freeArrays([samples]);
  return new Uint8Array(words.buffer);
}

/** The bytes of a task's product, in a buffer of their own. The task's own bytes are freed. */
export async function perform(task: Task): Promise<Uint8Array> {
  if (task.product.kind === "narrow" || task.product.kind === "prints") return await makeNarrowProduct(task);
  const samples = await processed(task, productInput(task));
  const bytes = await makeProduct(task, samples);
  freeArrays([...samples, ...storedBytesOf(task)]);
  return bytes;
}
