/** How a kind of source delivers its audio, which decides what counts as jitter and what as lost audio. */
export interface Timing {
  /** Audio later than this may follow a hole, and is held until that is known. */
  readonly jitterMs: number;
  /** How long late audio must keep a steady pace before it is taken to follow a hole. */
  readonly patienceMs: number;
  /** The most audio that can come at once from a live source. One that gives more is read at the clock's pace. */
  readonly burstMs: number;
  /** How long it may send nothing in the ordinary way of things, which comes on top of `source_timeout`. */
  readonly usualSilenceMs: number;
  /** It comes over a connection that loses nothing, and that may open with audio already heard. */
  readonly isStream: boolean;
}

/** A sound card or a command. */
export const LOCAL: Timing = {
  jitterMs: 250,
  patienceMs: 600,
  burstMs: 30_000,
  usualSilenceMs: 0,
  isStream: false,
};

/** A stream. SHOUTcast opens with up to a megabyte. */
export const STREAM: Timing = {
  jitterMs: 1000,
  patienceMs: 4000,
  burstMs: 150_000,
  usualSilenceMs: 0,
  isStream: true,
};

/** HLS, which comes a segment at a time. */
export const SEGMENTED: Timing = { ...STREAM, jitterMs: 30_000, patienceMs: 15_000, usualSilenceMs: 15_000 };
