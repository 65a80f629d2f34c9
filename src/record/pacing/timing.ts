/** How a kind of source delivers its audio, which decides what counts as jitter and what as lost audio. */
export interface Timing {
  /** Audio later than this may follow a hole, and is held until that is known. */
  readonly jitterMs: number;
  /** The source's pace is judged over three windows of this length. */
  readonly windowMs: number;
  /** The most audio that can come at once from a live source. */
  readonly burstMs: number;
  /** How long it may send nothing in the ordinary way of things, which comes on top of `source_timeout`. */
  readonly usualSilenceMs: number;
  /** It comes over a connection that loses nothing, and that may open with audio already heard. */
  readonly isStream: boolean;
  /** If it is faster than real time from the start, it is read slowly. A live server would only queue its audio. */
  readonly canWait: boolean;
}

/** A sound card or a command. */
export const LOCAL: Timing = {
  jitterMs: 250,
  windowMs: 600,
  burstMs: 30_000,
  usualSilenceMs: 0,
  isStream: false,
  canWait: true,
};

/** A stream. SHOUTcast opens with up to a megabyte. */
export const STREAM: Timing = {
  jitterMs: 1000,
  windowMs: 1500,
  burstMs: 150_000,
  usualSilenceMs: 0,
  isStream: true,
  canWait: false,
};

/** HLS or DASH, which comes a segment at a time. */
export function segmentedTiming(segmentMs: number): Timing {
  return {
    ...STREAM,
    jitterMs: 2 * segmentMs + STREAM.jitterMs,
    windowMs: segmentMs + STREAM.windowMs,
    usualSilenceMs: Math.max(15_000, 2 * segmentMs),
  };
}
