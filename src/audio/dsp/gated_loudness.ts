// Integrated loudness: the two gates of ITU-R BS.1770-4, as EBU R128 uses them.
import { lufsOfPower } from "../levels.ts";

const STEPS_PER_BLOCK = 4;
const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;

function loudnessAbove(blocks: Float64Array, gateLufs: number): number | undefined {
  const gate = 10 ** ((gateLufs + 0.691) / 10);
  const kept = blocks.filter((power) => power > gate);
  return kept.length > 0 ? lufsOfPower(kept.reduce((a, b) => a + b) / kept.length) : undefined;
}

/** The loudness of K-weighted mean squares taken every 100 ms. Undefined if all of it is below the gate. */
export function integratedLoudness(powers: readonly number[]): number | undefined {
  // The standard has no answer for less than one block, so what there is counts as one.
  const steps = Math.min(STEPS_PER_BLOCK, powers.length);
  const blocks = new Float64Array(powers.length - steps + 1);
  for (let block = 0; block < blocks.length; block++) {
    for (let step = 0; step < steps; step++) blocks[block] += powers[block + step] / steps;
  }
  const ungated = loudnessAbove(blocks, ABSOLUTE_GATE_LUFS);
  if (ungated === undefined) return undefined;
  return loudnessAbove(blocks, Math.max(ABSOLUTE_GATE_LUFS, ungated + RELATIVE_GATE_LU));
}
