import type { EncoderFormat, EncoderLibrary } from "../audio/codecs/encoder.ts";
import type { ChannelSpec } from "./spec.ts";
import { isSameCard } from "./sources/same_card.ts";

const TRIAL_SAMPLES = 4608;
const TRIAL_MS = 400;
const MIN_ROUNDS = 10;
const PROGRAM_TRIAL_SECONDS = 60;
/** The share of the processor that encoding may take, with room left for a burst and for the listeners. */
const SAFE_LOAD = 0.7;

/** How many times faster than real time one core encodes noise, which is the hardest case. */
export function measureEncoderSpeed(library: EncoderLibrary, format: EncoderFormat): number {
  using encoder = library.open(format);
  // ffmpeg's frames come later, so it is timed to its end, over enough audio to outweigh its start.
  const isProgram = library.kind === "ffmpeg";
  const noise = Int16Array.from(
    { length: (isProgram ? PROGRAM_TRIAL_SECONDS * format.sampleRate : TRIAL_SAMPLES) * format.channels },
    () => 16_000 * (Math.random() - 0.5),
  );
  if (isProgram) {
    const startMs = performance.now();
    encoder.encode(noise);
    encoder.flush();
    return PROGRAM_TRIAL_SECONDS * 1000 / (performance.now() - startMs);
  }
  let fastestMs = Infinity;
  // The fastest round, since a JavaScript encoder starts slowly and other programs take their turns.
  const endMs = performance.now() + TRIAL_MS;
  for (let round = 0; round < MIN_ROUNDS || performance.now() < endMs; round++) {
    const startMs = performance.now();
    if (encoder.encode(noise).length > 0) fastestMs = Math.min(fastestMs, performance.now() - startMs);
  }
  return TRIAL_SAMPLES * 1000 / format.sampleRate / fastestMs;
}

/** Why an encoder of that speed (for 48 kHz stereo) cannot carry these channels, if it cannot. */
export function findOverload(
  specs: readonly ChannelSpec[],
  speed: number,
  cores: number,
): string | undefined {
  const encoded = specs.filter(({ format }) => format.encoder !== "pcm" && !format.isCopy);
  const weightOf = (some: readonly ChannelSpec[]): number =>
    some.reduce((sum, { format }) => sum + format.channels * format.sampleRate / 96_000, 0);
  const perCore = speed * SAFE_LOAD;
  if (weightOf(encoded) > perCore * cores) {
    return `it can carry about ${
      Math.floor(perCore * cores)
    } stereo channels here, and ${encoded.length} are set`;
  }
  // The channels of one card share a thread, unless each has an ffmpeg.
  const crowded = encoded.find(({ source, format }) =>
    format.encoder !== "ffmpeg" &&
    weightOf(encoded.filter((other) => isSameCard(other.source.device, source.device))) > perCore
  );
  return crowded &&
    `it can carry about ${Math.floor(perCore)} stereo channels of the card "${crowded.source.device}"`;
}
