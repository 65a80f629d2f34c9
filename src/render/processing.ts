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

/** Control over the pass that measures a loudness, which decodes a whole clip before there is any answer. */
export interface MeasuringOptions {
  readonly signal?: AbortSignal;
  /** Called just before it starts. It may throw to refuse it. */
  readonly admit?: () => void;
}

/** Whether all of a span must be recorded before any of it is played, which rules out following the live edge. */
export function needsWholeSpan({ loudnessLufs, speed = 1 }: Processing): boolean {
  return loudnessLufs !== undefined || speed !== 1;
}

/** Whether the samples themselves must change, which rules out copying frames. */
export function altersSamples(processing: Processing): boolean {
  return !!processing.gainDb || !!processing.maximizeDb || needsWholeSpan(processing);
}
