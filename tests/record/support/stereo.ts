/** Interleaved stereo from a function of the sample's number and its side. */
export function stereo(count: number, valueAt: (index: number, side: number) => number) {
  const samples = new Int16Array(2 * count);
  for (let at = 0; at < samples.length; at++) samples[at] = Math.round(valueAt(at >> 1, at & 1));
  return samples;
}
