import type { Recording } from "../archive/recording.ts";

/** A byte range of a stored file. */
export interface FileSlice {
  readonly kind: "file";
  readonly recording: Recording;
  readonly byteOffset: number;
  readonly byteLength: number;
}

/** Bytes in memory, repeated or cut to `byteLength`: a header once, or silence for hours. */
export interface BytesSlice {
  readonly kind: "bytes";
  readonly bytes: Uint8Array;
  readonly byteLength: number;
}

/** Bytes that are made when they are read: decoded, encoded, or not yet recorded. */
export interface MadeSlice {
  readonly kind: "made";
  readonly byteLength: number;
  /** Yields exactly the bytes from `start` up to `end`, and stops early only if `signal` aborts. */
  read(start: number, end: number, signal: AbortSignal): AsyncIterable<Uint8Array>;
}

/** Every answer is a list of these, so its length is known before any of it is read. */
export type Slice = FileSlice | BytesSlice | MadeSlice;

/** A slice of exactly these bytes. */
export function bytesSlice(bytes: Uint8Array): BytesSlice {
  return { kind: "bytes", bytes, byteLength: bytes.length };
}

/** The length of slices laid end to end. */
export function slicesLength(slices: readonly Slice[]): number {
  return slices.reduce((sum, slice) => sum + slice.byteLength, 0);
}
