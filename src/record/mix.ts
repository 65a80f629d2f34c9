import type { Tuning } from "./spec.ts";

/** Applies a channel's `take`, `mode` and `gain_db` to stereo samples. With nothing to do, it gives them back. */
export function mix(
  samples: Int16Array,
  channels: number,
  { take, gainDb }: Pick<Tuning, "take" | "gainDb">,
): Int16Array {
  if (channels === 2 && take === "both" && gainDb === 0) return samples;
  const gain = 10 ** (gainDb / 20);
  // Math.floor is one instruction, and Math.round is several with a branch.
  const clipped = (value: number): number =>
    Math.max(-32768, Math.min(32767, Math.floor(value * gain + 0.5)));
  const left = take === "right" ? 1 : 0;
  const right = take === "left" ? 0 : 1;
  const mixed = new Int16Array(samples.length / 2 * channels);
  for (let at = 0; at < samples.length; at += 2) {
    if (channels === 1) mixed[at / 2] = clipped((samples[at + left] + samples[at + right]) / 2);
    else {
      mixed[at] = clipped(samples[at + left]);
      mixed[at + 1] = clipped(samples[at + right]);
    }
  }
  return mixed;
}
