// A patch's header: our mark, which gives its time, and for another program's MP3 the trimming of its lead-in.
import { concatBytes } from "../../audio/bytes.ts";
import { markTag } from "../../audio/mpeg/id3.ts";
import { infoFrame } from "../../audio/mpeg/info_frame.ts";
import type { AudioFormat } from "../../audio/layout.ts";
import { formatMark, type Mark } from "../../audio/mark.ts";
import { wavHeader } from "../../audio/wav/header.ts";

/** What a patch's header says from the start. Plain data, since it is kept while the patch grows. */
export interface PatchHead {
  readonly mark: Mark;
  readonly format: AudioFormat;
  readonly originWallMs: number;
  /** Absent where the frames are wanted whole. */
  readonly trimStart?: number;
  readonly isVariable?: boolean;
}

/** What follows the header. */
export interface PatchExtent {
  readonly byteLength: number;
  readonly frameCount: number;
  readonly trimEnd: number;
}

/** A patch's header. Its length is the same without `extent`, which is not known while the patch grows. */
export function patchHeader(head: PatchHead, extent?: PatchExtent): Uint8Array {
  const { mark, format, originWallMs, trimStart, isVariable = false } = head;
  if (format.codec === "pcm") {
    const wav = { ...format, originWallMs, description: formatMark(mark), dataBytes: extent?.byteLength };
    return wavHeader({ ...wav, samples: format });
  }
  if (trimStart === undefined) return markTag(mark);
  const stream = { byteLength: 0, frameCount: 0, trimEnd: 0, ...extent, trimStart, isVariable };
  return concatBytes([markTag(mark), infoFrame(format, { ...stream, byteShareAt: (share) => share })]);
}
