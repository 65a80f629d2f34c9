/** WAV puts the centre third, and in 5.1 the low-frequency channel fourth. Other channels are taken as pairs. */
function sidesOf(channels: number): number[][] {
  const centres = channels === 6 ? [2, 3] : channels % 2 === 1 ? [Math.min(2, channels - 1)] : [];
  const paired = Array.from({ length: channels }, (_, index) => index).filter((at) => !centres.includes(at));
  return [0, 1].map((side) => [...paired.filter((_, index) => index % 2 === side), ...centres]);
}

/** Writes any number of channels into one or two that are silent. No channel is left out, and the mix cannot clip. */
export function mixInto(source: readonly Float32Array[], target: readonly Float32Array[]): void {
  if (source.length === target.length || source.length === 1) {
    for (const [channel, plane] of target.entries()) plane.set(source[channel % source.length]);
    return;
  }
  const sides = sidesOf(source.length);
  for (const [side, members] of (target.length === 1 ? [sides.flat()] : sides).entries()) {
    const mixed = target[side];
    for (const member of members) {
      const plane = source[member];
      for (let i = 0; i < plane.length; i++) mixed[i] += plane[i] / members.length;
    }
  }
}
