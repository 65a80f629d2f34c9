// What the recorder tells of itself. Plain data, since it crosses from the workers.
import type { EncoderKind } from "../audio/codecs/encoder.ts";
import type { TimedTitle } from "./stream_titles.ts";

/**
 * `starting`: no audio yet. `source-lost`: the source is being retried. `write-error`: audio arrives and no folder
 * takes it. `stopped`: by an admin.
 */
export type RecorderState = "starting" | "recording" | "source-lost" | "write-error" | "stopped";

/** Totals since the process started. A frame is 1,152 samples, in WAV too. */
export interface RecorderCounts {
  readonly framesWritten: number;
  /** Frames that arrived and that no folder took within `buffer`. */
  readonly framesLost: number;
  readonly bytesWritten: number;
  /** How often the source has been opened again. */
  readonly reconnects: number;
}

/** Why one of a channel's folders took no audio when it was last tried. */
export interface FolderFault {
  readonly folder: string;
  readonly reason: string;
  /** It is only out of room, which is how a channel's folders are meant to be used up. */
  readonly isFull: boolean;
}

/** What is being stored, and where. */
export interface WriterStatus extends Omit<RecorderCounts, "reconnects"> {
  /** The recording being written: its folder, and its name there. */
  readonly folder?: string;
  readonly file?: string;
  /** The end of the newest audio written. */
  readonly writtenToMs?: number;
  /** Audio waiting for the disk. */
  readonly bufferedMs: number;
  readonly folderFaults: readonly FolderFault[];
}

/** One recorded channel, at most half a second ago. */
export interface RecorderStatus extends RecorderCounts, WriterStatus {
  readonly id: string;
  readonly state: RecorderState;
  /** When it entered this state. */
  readonly sinceMs: number;
  /** The source in words, with no password. */
  readonly source: string;
  readonly encoder: EncoderKind | "pcm" | "copy";
  /** The latest fault, which stays after it has passed. */
  readonly lastError?: string;
  /** How fast (positive) or slow the source runs. Unknown for the first minute or so. */
  readonly driftPpm?: number;
  /** What a stream says is playing. */
  readonly streamTitle?: string;
  readonly titles?: readonly TimedTitle[];
}

/** What a worker says of one of its channels. Its counts are since the channel was started there. */
export interface ChannelReport extends RecorderCounts, WriterStatus {
  readonly id: string;
  /** Whether audio has been given its time since the source was last opened. */
  readonly hasAudio: boolean;
  /** Why the source is lost, and why no folder takes audio, while that is so. */
  readonly sourceFailure?: string;
  readonly writeFailure?: string;
  readonly driftPpm?: number;
  readonly streamTitle?: string;
  readonly titles?: readonly TimedTitle[];
}

/** The level of a channel's newest audio, after gain. Levels are linear, with 1 at full scale, one a side. */
export interface LevelReading {
  readonly id: string;
  /** How much audio was measured: all that arrived since the reading before. */
  readonly durationMs: number;
  readonly peak: readonly number[];
  readonly rms: readonly number[];
}

/** A reading with pictures, for a monitor wall. */
export interface MeterReading extends LevelReading {
  /** The newest 1,024 samples as 128 points, from -127 to 127. */
  readonly waveform: readonly number[];
  /** 32 bands from 40 Hz to 16 kHz on a logarithmic scale, in whole dBFS from -100 to 0. */
  readonly spectrum: readonly number[];
}
