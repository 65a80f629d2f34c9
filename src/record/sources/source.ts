import { type FrameHeader, frameMs } from "../../audio/mpeg/frame.ts";
import type { Clock } from "../../time/clock.ts";
import type { ReadingPace } from "../copy/gather.ts";
import type { Timing } from "../pacing/timing.ts";

/** Whole MP3 or MP2 frames, as they arrived. They are never overwritten. */
export interface Frames {
  readonly list: readonly Uint8Array[];
  /** They all have its codec, rate and number of channels. */
  readonly header: FrameHeader;
  /** Frames are numbered, to show whether they follow on. */
  readonly firstNumber: number;
}

/** Some of a source's audio. Its samples may be overwritten once the next chunk is asked for. */
export interface Chunk {
  /** Interleaved stereo. */
  readonly samples: Int16Array;
  readonly sampleRate: number;
  /** For a channel that copies: the audio, in place of `samples`. */
  readonly frames?: Frames;
  /** Only audio that is made to the clock knows its own time. */
  readonly startMs?: number;
}

/** What a source is given for one connection. */
export interface SourceContext {
  /** When it aborts, the source lets go of everything and its chunks end at once. */
  readonly signal: AbortSignal;
  /** Certificates to trust besides the public ones, in PEM. */
  readonly ca?: string;
  /** The rate that will be stored. A source may give another. */
  readonly sampleRate: number;
  readonly clock: Clock;
  /** Waits for the thread's next tick. */
  nap(): Promise<void>;
  /** False while the audio's time is being worked out, when each chunk is wanted the moment it comes. */
  isTimed(): boolean;
  /** Set for a channel that copies. */
  readonly copying?: ReadingPace;
  onTitle(title: string): void;
  warn(message: string): void;
}

/** One connection to a source. It ends, or throws the reason, when the source is lost. */
export interface Feed {
  readonly chunks: AsyncIterable<Chunk>;
  readonly timing: Timing;
}

/** How long a chunk plays. */
export function chunkMs({ samples, sampleRate, frames }: Chunk): number {
  return frames ? frames.list.length * frameMs(frames.header) : samples.length * 500 / sampleRate;
}

/** A copy that stays as it is when the next chunk comes. */
export function keepChunk(chunk: Chunk): Chunk {
  return { ...chunk, samples: chunk.samples.slice() };
}

/** A chunk without its first `ms`. */
export function chunkAfter(chunk: Chunk, ms: number): Chunk {
  if (chunk.frames) {
    const { list, header, firstNumber } = chunk.frames;
    const count = Math.round(ms / frameMs(header));
    return { ...chunk, frames: { list: list.slice(count), header, firstNumber: firstNumber + count } };
  }
  return { ...chunk, samples: chunk.samples.subarray(2 * Math.round(ms * chunk.sampleRate / 1000)) };
}
