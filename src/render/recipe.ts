import { limiter, type LimiterOptions } from "../audio/dsp/limiter.ts";
import { amplify, type SampleRange, type Stage, UNCHANGED } from "../audio/dsp/planes.ts";
import { stretch } from "../audio/dsp/stretch.ts";
import type { Processing } from "./processing.ts";

/** The rate and the number of channels of decoded audio. */
export interface Shape {
  readonly sampleRate: number;
  readonly channels: number;
}

/** `Processing` with nothing left to work out. Plain data, so that it can be sent to a worker. */
export interface Recipe extends Shape {
  readonly gainDb: number;
  readonly limiter?: LimiterOptions;
  readonly speed: number;
}

const DEFAULT_ATTACK_MS = 5;
const DEFAULT_RELEASE_MS = 300;

/** The recipe for `processing`, less the gain that a loudness calls for. A limiter holds peaks to `ceilingDb`. */
export function recipeOf({ sampleRate, channels }: Shape, processing: Processing, ceilingDb: number): Recipe {
  const { gainDb = 0, maximizeDb = 0, loudnessLufs, speed = 1 } = processing;
  const { attackMs = DEFAULT_ATTACK_MS, releaseMs = DEFAULT_RELEASE_MS } = processing;
  const [attackSamples, releaseSamples] = [attackMs, releaseMs].map((ms) =>
    Math.max(1, Math.round(ms * sampleRate / 1000))
  );
  const isLimited = maximizeDb > 0 || loudnessLufs !== undefined;
  return {
    sampleRate,
    channels,
    gainDb: gainDb + maximizeDb,
    limiter: isLimited ? { ceiling: 10 ** (ceilingDb / 20), attackSamples, releaseSamples } : undefined,
    speed,
  };
}

function gain(gainDb: number): Stage {
  return { needs: (range) => range, apply: (input) => amplify(input, 10 ** (gainDb / 20)) };
}

function chain(first: Stage, second: Stage): Stage {
  return {
    needs: (range: SampleRange) => first.needs(second.needs(range)),
    apply: (input, range) => second.apply(first.apply(input, second.needs(range)), range),
  };
}

/** All that a recipe does to the samples. */
export function stageOf(recipe: Recipe): Stage {
  return [
    ...recipe.gainDb === 0 ? [] : [gain(recipe.gainDb)],
    ...recipe.limiter ? [limiter(recipe.limiter)] : [],
    ...recipe.speed === 1 ? [] : [stretch(recipe.speed, recipe.sampleRate)],
  ].reduce(chain, UNCHANGED);
}
