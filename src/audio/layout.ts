// Where the audio lies inside a stored file. Plain data, so that it can be cached and sent to a worker.
import type { Mark } from "./mark.ts";
import { type MpegFormat, samplesPerFrame } from "./mpeg/frame.ts";

/** Uncompressed samples, interleaved and little-endian. */
export interface PcmFormat {
  readonly codec: "pcm";
  readonly sampleRate: number;
  readonly channels: number;
  /** `int` is unsigned at one byte a sample and signed above. */
  readonly encoding: "int" | "float" | "alaw" | "mulaw";
  /** The room one sample of one channel takes. */
  readonly bytesPerSample: number;
  /** Set where the sample sits in the low bits of a wider word, as ALSA stores 24 bits in 32. */
  readonly lowBits?: number;
}

/** Any format that can be read. */
export type AudioFormat = MpegFormat | PcmFormat;

/** Frames that follow each other with nothing between them. */
export interface MpegRun {
  readonly kind: "mpeg";
  readonly format: MpegFormat;
  readonly byteOffset: number;
  readonly byteLength: number;
  readonly frameCount: number;
  /** The frames that damage has taken just before this run. They play as a gap. */
  readonly lostFrames?: number;
  /** One frame that keeps its time but has no usable audio. It reads as a silent frame, whatever is stored. */
  readonly isBlank?: boolean;
  /**
   * Where frames start, from `byteOffset`. At a constant bitrate, `cycle` lists one period of the padding
   * pattern and then the period's length. Otherwise `checkpoints` lists every CHECKPOINT_FRAMES-th frame.
   * With `isLoose` the padding keeps to no pattern, and a frame may start a few bytes from where `cycle` says.
   */
  readonly index: { readonly cycle: readonly number[]; readonly isLoose?: boolean } | {
    readonly checkpoints: readonly number[];
  };
}

/** The distance between the known frames of a run whose bitrate varies. */
export const CHECKPOINT_FRAMES = 256;

/** The part of an AAC, M4A, Ogg or FLAC file from which ffmpeg decodes a run. */
export interface CodedPart {
  /** As ffmpeg names it. */
  readonly container: "aac" | "flac" | "mov" | "ogg";
  readonly fromByte: number;
  readonly toByte: number;
  /** The timestamp of its first sample, in samples. */
  readonly firstSample: number;
  readonly frameSamples: number;
  /** For raw AAC, in which ffmpeg cannot seek: the bytes at which decoding can start. */
  readonly entries?: readonly number[];
}

/** The samples of a WAV file, or those that ffmpeg decodes. */
export interface PcmRun {
  readonly kind: "pcm";
  readonly format: PcmFormat;
  readonly byteOffset: number;
  readonly byteLength: number;
  /** With this, the offset and the length count decoded bytes, and not those of the file. */
  readonly coded?: CodedPart;
}

/** Unbroken audio of one format in a file. Most files are one run; a tag or junk in the middle makes two. */
export type FormatRun = MpegRun | PcmRun;

/** All the audio of a file. */
export interface Layout {
  /** Never empty. */
  readonly runs: readonly FormatRun[];
  /** Decoded samples that a LAME tag trims from the start of the first run. */
  readonly trimStart: number;
  /** The same from the end of the last run. */
  readonly trimEnd: number;
  readonly mark?: Mark;
}

/** Samples per channel that a run decodes to, with no trimming. */
export function samplesIn(run: FormatRun): number {
  return run.kind === "mpeg"
    ? run.frameCount * samplesPerFrame(run.format)
    : run.byteLength / (run.format.bytesPerSample * run.format.channels);
}

/** A run's place in its file's playing time. */
export interface TimedRun {
  readonly run: FormatRun;
  /** When sample 0 would play, from the file's start. It is negative where the start is trimmed. */
  readonly originMs: number;
  /** The samples that trimming leaves. */
  readonly fromSample: number;
  readonly toSample: number;
}

/** When each run of a file plays. */
export function timeRuns({ runs, trimStart, trimEnd }: Layout): TimedRun[] {
  let playedMs = 0;
  return runs.map((run, index) => {
    const sampleMs = 1000 / run.format.sampleRate;
    if (run.kind === "mpeg") playedMs += (run.lostFrames ?? 0) * samplesPerFrame(run.format) * sampleMs;
    const fromSample = Math.min(samplesIn(run), index === 0 ? trimStart : 0);
    const toSample = Math.max(fromSample, samplesIn(run) - (index === runs.length - 1 ? trimEnd : 0));
    const originMs = playedMs - fromSample * sampleMs;
    playedMs += (toSample - fromSample) * sampleMs;
    return { run, originMs, fromSample, toSample };
  });
}

/** How long a file plays. */
export function layoutDurationMs(layout: Layout): number {
  const { run, originMs, toSample } = timeRuns(layout).at(-1)!;
  return originMs + toSample * 1000 / run.format.sampleRate;
}
