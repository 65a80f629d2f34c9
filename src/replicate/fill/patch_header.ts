// What opens a patch: our mark, which places it, and for MP3 from another program the trimming of its lead-in.
import { concatBytes, viewOf } from "../../audio/bytes.ts";
import { markTag } from "../../audio/id3.ts";
import { infoFrame } from "../../audio/info_frame.ts";
import type { AudioFormat, PcmFormat } from "../../audio/layout.ts";
import { formatMark, type Mark } from "../../audio/mark.ts";
import { wavHeader } from "../../audio/wav_header.ts";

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

const FORMAT_TAGS: Record<PcmFormat["encoding"], number> = { int: 1, float: 3, alaw: 6, mulaw: 7 };
/** Past `RIFF…WAVE`, the room kept for RF64's sizes, and the chunk's own name and length. */
const FORMAT_OFFSET = 12 + 36 + 8;

/** The samples are copied as they are, so the header must say what they are. */
function withSampleFormat(header: Uint8Array, format: PcmFormat): Uint8Array {
  const view = viewOf(header.subarray(FORMAT_OFFSET));
  const blockBytes = format.bytesPerSample * format.channels;
  view.setUint16(0, FORMAT_TAGS[format.encoding], true);
  view.setUint32(8, format.sampleRate * blockBytes, true);
  view.setUint16(12, blockBytes, true);
  view.setUint16(14, format.lowBits ?? format.bytesPerSample * 8, true);
  return header;
}

/** A patch's header. Its length is the same without `extent`, which is not known while the patch grows. */
export function patchHeader(head: PatchHead, extent?: PatchExtent): Uint8Array {
  const { mark, format, originWallMs, trimStart, isVariable = false } = head;
  if (format.codec === "pcm") {
    const wav = { ...format, originWallMs, description: formatMark(mark), dataBytes: extent?.byteLength };
    return withSampleFormat(wavHeader(wav), format);
  }
  if (trimStart === undefined) return markTag(mark);
  const stream = { byteLength: 0, frameCount: 0, trimEnd: 0, ...extent, trimStart, isVariable };
  return concatBytes([markTag(mark), infoFrame(format, { ...stream, byteShareAt: (share) => share })]);
}
