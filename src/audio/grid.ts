// The epoch grid: decoded with no trimming, frame k gives the samples from k × 1152 after the Unix epoch.

/** Samples per channel in a frame on the grid. */
export const GRID_FRAME_SAMPLES = 1152;

/** The number of the sample nearest to `timeMs`, counted from the epoch. */
export function sampleAt(timeMs: number, sampleRate: number): number {
  // Whole seconds go apart, since the product of an instant and a rate is past a double's exact integers.
  const seconds = Math.floor(timeMs / 1000);
  return seconds * sampleRate + Math.round((timeMs - seconds * 1000) * sampleRate / 1000);
}

/** The instant of a sample counted from the epoch. */
export function timeOfSample(sample: number, sampleRate: number): number {
  const seconds = Math.floor(sample / sampleRate);
  return seconds * 1000 + (sample - seconds * sampleRate) * 1000 / sampleRate;
}

/** The first frame on the epoch grid that starts at or after `timeMs`. */
export function frameAtOrAfter(timeMs: number, sampleRate: number): number {
  return Math.ceil(sampleAt(timeMs, sampleRate) / GRID_FRAME_SAMPLES);
}

/** The instant at which a frame on the epoch grid starts. */
export function timeOfFrame(frame: number, sampleRate: number): number {
  return timeOfSample(frame * GRID_FRAME_SAMPLES, sampleRate);
}
