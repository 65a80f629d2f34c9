import type { MeasuringOptions, Processing } from "../render/processing.ts";
import type { Span } from "../time/span.ts";
import type { Coverage } from "../timeline/coverage.ts";
import type { Slice } from "../timeline/slice.ts";

/** The available output formats. */
export type Container = "mp3" | "mp2" | "wav";

/** Text for the file's tag. */
export interface Tags {
  readonly title?: string;
  readonly artist?: string;
  readonly album?: string;
}

/** What is wanted of a channel. */
export interface AudioRequest extends MeasuringOptions {
  readonly fromMs: number;
  /** Without it, the continuous stream: 24 hours, or up to the last audio. */
  readonly toMs?: number;
  /** Without it, the stored format. */
  readonly container?: Container;
  readonly skipGaps?: boolean;
  /** Where recordings overlap, which to play. Above 1 it is hidden audio, with gaps where there is none. */
  readonly candidate?: number;
  /** Treat what cannot be read now as a gap. Otherwise it is refused. */
  readonly silencesUnreadable?: boolean;
  /** All of it will be read, so even a long clip is worth searching for damage first. */
  readonly isFetchedWhole?: boolean;
  /** On a growing channel, wait for audio that is still to come. Otherwise it counts as a gap. */
  readonly follow?: boolean;
  readonly processing?: Processing;
  /** Forces mono or stereo, which may mean re-encoding. */
  readonly channels?: 1 | 2;
  /** Replaces parts of the default tag, which gives the channel and the start time. */
  readonly tags?: Tags;
}

/** An audio file that exists only as a list of slices, and the state of the time that it covers. */
export interface Answer extends Coverage {
  readonly container: Container;
  readonly contentType: string;
  /** The channel and start time, with the extension. */
  readonly fileName: string;
  readonly span: Span;
  readonly slices: readonly Slice[];
  /** How many of the slices come before the audio: a tag, an Info frame or a WAV header. */
  readonly headerSlices: number;
  readonly byteLength: number;
  /** Some of it has to be decoded, so reading it takes a job from the bounded pool. */
  readonly isRendered: boolean;
  /** Reading it waits at the live edge, so `gaps` lists only those so far. */
  readonly isLive: boolean;
  /** Changes when the bytes do. Absent while the answer reaches past the live edge. */
  readonly etag?: string;
}
