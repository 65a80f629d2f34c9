import { readFrameHeader } from "../audio/mpeg/frame.ts";

/** The lengths of the frames that `bytes` open with, going by their headers. */
export function frameLengthsOf(bytes: Uint8Array): number[] {
  const lengths: number[] = [];
  for (let at = 0, header; (header = readFrameHeader(bytes, at)); at += header.byteLength) {
    lengths.push(header.byteLength);
  }
  return lengths;
}
