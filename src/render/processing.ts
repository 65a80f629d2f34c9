/** What to do to the audio. Nothing is done for an option that is left out. */
export interface Processing {
  readonly gainDb?: number;
  /** Like a gain, but a limiter holds down whatever would clip. */
  readonly maximizeDb?: number;
  readonly attackMs?: number;
  readonly releaseMs?: number;
  /** The integrated loudness to reach, before `gainDb` and `maximizeDb` are added. It brings in the limiter too. */
  readonly loudnessLufs?: number;
  readonly speed?: number;
  readonly sampleRate?: number;
}

/** Whether the samples themselves must change, which rules out copying frames. */
export function altersSamples(processing: Processing): boolean {
  const { gainDb, maximizeDb, loudnessLufs, speed = 1 } = processing;
  return !!gainDb || !!maximizeDb || loudnessLufs !== undefined || speed !== 1;
}
