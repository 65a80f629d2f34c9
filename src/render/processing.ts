/** What to do to the audio. Nothing is done for an option that is left out. */
export interface Processing {
  readonly gainDb?: number;
  readonly maximizeDb?: number;
  readonly attackMs?: number;
  readonly releaseMs?: number;
  readonly loudnessLufs?: number;
  readonly speed?: number;
  readonly sampleRate?: number;
}

/** Whether the samples themselves must change, which rules out copying frames. */
export function altersSamples(processing: Processing): boolean {
  const { gainDb, maximizeDb, loudnessLufs, speed = 1 } = processing;
  return !!gainDb || !!maximizeDb || loudnessLufs !== undefined || speed !== 1;
}
