// Finding the gain that brings a clip to a loudness, as it will be heard: after the limiter, and after MP3.
import { LRUCache } from "lru-cache";
import { integratedLoudness } from "../audio/dsp/gated_loudness.ts";
import { peakDb, RECORD_BYTES, recordPeak, recordPower } from "../audio/levels.ts";
import type { MpegFormat } from "../audio/mpeg/frame.ts";
import { AircheckError } from "../base/errors.ts";
import { digestOf } from "../files/digest.ts";
import { blockSeconds, inOrder, renderBlock } from "../render/blocks.ts";
import type { MeasuringOptions } from "../render/processing.ts";
import type { Recipe } from "../render/recipe.ts";
import type { Score } from "../render/score.ts";

/** A clip whose loudness is to be set. The gain in its recipe is left out of account. */
export interface LoudnessGoal {
  readonly score: Score;
  readonly recipe: Recipe;
  readonly targetLufs: number;
  /** Set if it will be encoded. */
  readonly mp3?: MpegFormat;
}

interface BlockLevels {
  readonly powers: readonly number[];
  readonly peakDb: number;
}

type Measure = (blocks: readonly number[], recipe: Recipe, through?: MpegFormat) => Promise<BlockLevels[]>;

/** The longest broadcast day. All of a clip is decoded before its first byte is sent. */
const MAX_HOURS = 25;
const TOLERANCE_LU = 0.04;
const MAX_ROUNDS = 8;
/** The most that is added to make up for what the limiter takes. More would only flatten the sound. */
const MAX_MAKE_UP_DB = 20;
/** What MP3 takes away is judged from this many blocks, as encoding is slow. */
const ENCODED_BLOCKS = 12;

/** A player asks for one clip many times, a range at a time. */
const remembered = new LRUCache<string, number>({ max: 256 });

function levelsOf(records: Uint8Array): BlockLevels {
  const offsets = Array.from({ length: records.length / RECORD_BYTES }, (_, index) => index * RECORD_BYTES);
  return {
    powers: offsets.map((offset) => recordPower(records, offset)),
    peakDb: peakDb(Math.max(...offsets.map((offset) => recordPeak(records, offset)))),
  };
}

/** How much quieter MP3 makes the audio, mostly by cutting its top, in dB. */
async function encodingLoss(
  measure: Measure,
  audible: number[],
  recipe: Recipe,
  mp3: MpegFormat,
): Promise<number> {
  const blocks = audible.filter((_, index) => index % Math.ceil(audible.length / ENCODED_BLOCKS) === 0);
  const energy = async (through?: MpegFormat): Promise<number> =>
    (await measure(blocks, recipe, through)).flatMap(({ powers }) => powers).reduce((a, b) => a + b, 1e-12);
  return 10 * Math.log10(await energy() / await energy(mp3));
}

async function search(
  { recipe, targetLufs, mp3 }: LoudnessGoal,
  all: number[],
  measure: Measure,
): Promise<number> {
  const plain = await measure(all, { ...recipe, gainDb: 0, limiter: undefined });
  const plainLufs = integratedLoudness(plain.flatMap(({ powers }) => powers));
  if (plainLufs === undefined) return 0;
  const ceilingDb = 20 * Math.log10(recipe.limiter?.ceiling ?? Infinity);
  const loudnessAt = async (gainDb: number): Promise<number> => {
    // Only the blocks that the limiter touches need to be made again.
    const touched = all.filter((at) =>
      plain.slice(Math.max(0, at - 1), at + 2).some((near) => near.peakDb + gainDb > ceilingDb)
    );
    const powers = plain.map((block) => block.powers.map((power) => power * 10 ** (gainDb / 10)));
    for (const [index, block] of (await measure(touched, { ...recipe, gainDb })).entries()) {
      powers[touched[index]] = [...block.powers];
    }
    return integratedLoudness(powers.flat()) ?? targetLufs;
  };
  const firstDb = targetLufs - plainLufs;
  const audible = all.filter((at) => (integratedLoudness(plain[at].powers) ?? -Infinity) > plainLufs - 20);
  const aimLufs = targetLufs +
    (mp3 ? await encodingLoss(measure, audible, { ...recipe, gainDb: firstDb }, mp3) : 0);
  let last = { gainDb: NaN, lufs: NaN };
  let gainDb = aimLufs - plainLufs;
  for (let round = 0; round < MAX_ROUNDS && gainDb !== last.gainDb; round++) {
    const lufs = await loudnessAt(gainDb);
    if (Math.abs(aimLufs - lufs) <= TOLERANCE_LU) break;
    // The secant method: under the limiter, a decibel of gain buys less than a loudness unit.
    const slope = round === 0 ? 1 : Math.max(0.05, (lufs - last.lufs) / (gainDb - last.gainDb));
    last = { gainDb, lufs };
    gainDb = Math.min(firstDb + MAX_MAKE_UP_DB, gainDb + (aimLufs - lufs) / slope);
  }
  return gainDb;
}

function keyOf({ score, recipe, targetLufs, mp3 }: LoudnessGoal): Promise<string> {
  const sources = score.passages.map(({ from, entries }) => [
    from,
    entries.map(({ piece: { recording, run, fromSample, toSample } }) => [
      [recording.store.location, recording.path, recording.identity, recording.modifiedMs],
      [run.byteOffset, fromSample, toSample],
    ]),
  ]);
  return digestOf(JSON.stringify([sources, score.sampleCount, { ...recipe, gainDb: 0 }, targetLufs, mp3]));
}

/** The gain in dB that reaches a loudness. It is 0 for a clip that is all below the gate of -70 LUFS. */
export async function gainForLoudness(
  goal: LoudnessGoal,
  { signal, admit }: MeasuringOptions,
): Promise<number> {
  const { score, recipe } = goal;
  if (score.sampleCount > MAX_HOURS * 3600 * score.sampleRate) {
    throw new AircheckError(
      "invalid",
      `loudness can be set for ${MAX_HOURS} hours at most: ask for a shorter clip`,
    );
  }
  const key = await keyOf(goal);
  if (remembered.has(key)) return remembered.get(key)!;
  admit?.();
  const sampleCount = Math.round(score.sampleCount / recipe.speed);
  const size = blockSeconds(score, recipe) * score.sampleRate;
  const measure: Measure = async (blocks, trial, through) => {
    const make = async (index: number): Promise<BlockLevels> => {
      const from = blocks[index] * size;
      return levelsOf(
        await renderBlock(score, trial, { kind: "levels", through }, {
          from,
          to: Math.min(sampleCount, from + size),
        }),
      );
    };
    const levels = await Array.fromAsync(inOrder(blocks.length, make, signal));
    signal?.throwIfAborted();
    return levels;
  };
  const gainDb = await search(
    goal,
    Array.from({ length: Math.ceil(sampleCount / size) }, (_, index) => index),
    measure,
  );
  remembered.set(key, gainDb);
  return gainDb;
}
