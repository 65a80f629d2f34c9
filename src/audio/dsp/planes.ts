/** Decoded audio: an array a channel, with full scale at 1. */
export type Planes = Float32Array<ArrayBuffer>[];

/** The samples numbered `from` up to, and not including, `to`. */
export interface SampleRange {
  readonly from: number;
  readonly to: number;
}

/** Signal processing that keeps no state, so that any part of its output can be made without the rest. */
export interface Stage {
  /** The input that a range of the output depends on. */
  needs(range: SampleRange): SampleRange;
  /** Makes `range` from exactly the input that it needs, which it may overwrite or free. */
  apply(input: Planes, range: SampleRange): Planes;
}

/** The stage that does nothing. */
export const UNCHANGED: Stage = { needs: (range) => range, apply: (input) => input };

/** Silence as long as `range`. */
export function silentPlanes(channels: number, { from, to }: SampleRange): Planes {
  return Array.from({ length: channels }, () => new Float32Array(to - from));
}

/** Frees the memory under some arrays now. Left to the collector, a thread's spent ones pile up to 64 MB. */
export function freeArrays(arrays: readonly ArrayBufferView[]): void {
  for (const { buffer } of arrays) if (buffer instanceof ArrayBuffer && !buffer.detached) buffer.transfer(0);
}

/** A view of part of some planes. */
export function viewPlanes(planes: Planes, from: number, to?: number): Planes {
  return planes.map((plane) => plane.subarray(from, to));
}

/** What two ranges share. It is empty, with `to` at or below `from`, if they do not meet. */
export function overlapOf(a: SampleRange, b: SampleRange): SampleRange {
  return { from: Math.max(a.from, b.from), to: Math.min(a.to, b.to) };
}

/** Multiplies every sample, in place. */
export function amplify(planes: Planes, factor: number): Planes {
  for (const plane of planes) for (let i = 0; i < plane.length; i++) plane[i] *= factor;
  return planes;
}

/** Interleaved samples, unchanged. */
export function interleave(planes: Planes): Float32Array {
  const samples = new Float32Array(planes.length * planes[0].length);
  for (const [channel, plane] of planes.entries()) {
    for (let i = 0, at = channel; i < plane.length; i++, at += planes.length) samples[at] = plane[i];
  }
  return samples;
}

/** Interleaved 16-bit samples, rounded and held to full scale. There is no dither, so 16-bit audio passes unchanged. */
export function toInt16(planes: Planes): Int16Array<ArrayBuffer> {
  const step = planes.length;
  const samples = new Int16Array(step * planes[0].length);
  for (const [channel, plane] of planes.entries()) {
    for (let i = 0, at = channel; i < plane.length; i++, at += step) {
      // Truncating a number made positive is several times as fast as Math.round.
      const raised = plane[i] * 32768 + 32768.5;
      samples[at] = (raised >= 65535 ? 65535 : raised > 0 ? raised | 0 : 0) - 32768;
    }
  }
  return samples;
}
