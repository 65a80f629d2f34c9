import { concatBytes } from "../audio/bytes.ts";
import { GRID_FRAME_SAMPLES } from "../audio/grid.ts";
import { RECORD_BYTES, RECORD_MS } from "../audio/levels.ts";
import type { CopiedKind, Standing } from "../audio/mark.ts";
import { type MpegFormat, readFrameHeader } from "../audio/mpeg/frame.ts";
import type { StoredFormat } from "./spec.ts";

/** Whole frames on the epoch grid, ready to be stored. In WAV too a frame is 1,152 samples. */
export interface EncodedAudio extends Standing {
  /** Blocks of one run of unbroken audio share it. */
  readonly run: symbol;
  /** The sample rate; twice that where a frame has 576 samples, so that every frame counts as 1,152. */
  readonly gridRate: number;
  /** Set where the frames are a stream's own. They come with no levels. */
  readonly copied?: Pick<MpegFormat, "codec" | "sampleRate"> & { readonly kind: CopiedKind };
  readonly firstFrame: number;
  readonly endFrame: number;
  readonly bytes: Uint8Array;
  /** The level records that its frames touch, from `recordAt(firstFrame)` rounded down. */
  readonly levels: Uint8Array;
  /** Its run ends with it. */
  readonly isLast: boolean;
  /** It was written once, to a file that may not have kept it. */
  readonly isRewrite?: boolean;
}

/** Where a frame starts among level records counted from the epoch. */
export function recordAt(frame: number, sampleRate: number): number {
  return frame * GRID_FRAME_SAMPLES / (sampleRate * RECORD_MS / 1000);
}

/** How long a block plays. */
export function blockMs({ firstFrame, endFrame, gridRate }: EncodedAudio): number {
  return (endFrame - firstFrame) * GRID_FRAME_SAMPLES * 1000 / gridRate;
}

/** The size of a frame of WAV. */
export function pcmFrameBytes(format: StoredFormat): number {
  return GRID_FRAME_SAMPLES * format.channels * 2;
}

function bytesBefore(block: EncodedAudio, frame: number, format: StoredFormat): number {
  if (format.encoder === "pcm") return (frame - block.firstFrame) * pcmFrameBytes(format);
  let offset = 0;
  for (let at = block.firstFrame; at < frame; at++) {
    offset += readFrameHeader(block.bytes, offset)!.byteLength;
  }
  return offset;
}

/** The frames of a block before `frame`, and the rest. */
export function splitBlock(
  block: EncodedAudio,
  frame: number,
  format: StoredFormat,
): [EncodedAudio, EncodedAudio] {
  const byteOffset = bytesBefore(block, frame, format);
  const firstRecord = Math.floor(recordAt(block.firstFrame, block.gridRate));
  const record = recordAt(frame, block.gridRate);
  return [{
    ...block,
    endFrame: frame,
    bytes: block.bytes.subarray(0, byteOffset),
    levels: block.levels.subarray(0, (Math.ceil(record) - firstRecord) * RECORD_BYTES),
    isLast: false,
  }, {
    ...block,
    firstFrame: frame,
    bytes: block.bytes.subarray(byteOffset),
    levels: block.levels.subarray((Math.floor(record) - firstRecord) * RECORD_BYTES),
  }];
}

/** Whether `next` begins where a run's audio up to `endFrame` stops, and may share a file with it. */
export function followsOn(
  next: EncodedAudio,
  { run, endFrame, doubt }: Pick<EncodedAudio, "run" | "endFrame" | "doubt">,
): boolean {
  return next.run === run && next.firstFrame === endFrame && next.doubt === doubt;
}

/** One block of two, where the second follows on. */
export function joinBlocks(first: EncodedAudio, second: EncodedAudio): EncodedAudio {
  const [from, to] = [first, second].map((block) => Math.floor(recordAt(block.firstFrame, block.gridRate)));
  return {
    ...second,
    firstFrame: first.firstFrame,
    bytes: concatBytes([first.bytes, second.bytes]),
    levels: concatBytes([first.levels.subarray(0, (to - from) * RECORD_BYTES), second.levels]),
  };
}
