// The level summary of a recording: a header, then one record for each 100 ms. docs/clips.md has the layout.
import { hasText, utf8, viewOf } from "./bytes.ts";

/** The time that one record covers: the step of EBU R128's gating blocks. */
export const RECORD_MS = 100;
/** A record opens with this many peaks, a byte each, and ends with two bytes of loudness. */
export const PEAKS_PER_RECORD = 5;
/** The time that one peak covers. */
export const PEAK_MS = RECORD_MS / PEAKS_PER_RECORD;
/** The size of a record. One that opens with a zero byte has not been measured. */
export const RECORD_BYTES = PEAKS_PER_RECORD + 2;
/** The lowest level told apart, in dBFS and in LUFS. Digital silence reads as this. */
export const FLOOR_DB = -120;

const MAGIC = "ACLV";
const VERSION = 1;
const HEADER_BYTES = 16;

/** Records, and the instant at which the first begins. */
export interface Summary {
  readonly startMs: number;
  readonly records: Uint8Array;
}

/** What a summary file opens with. `startMs` is without the channel's `offset`. */
export function levelsHeader(startMs: number): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  header.set([...utf8(MAGIC), VERSION]);
  viewOf(header).setFloat64(8, startMs, true);
  return header;
}

/** Reads a summary file, less any torn last record. Undefined if it is none, or of another version. */
export function parseSummary(file: Uint8Array): Summary | undefined {
  if (file.length < HEADER_BYTES || !hasText(file, 0, MAGIC) || file[4] !== VERSION) return undefined;
  const end = file.length - (file.length - HEADER_BYTES) % RECORD_BYTES;
  return { startMs: viewOf(file).getFloat64(8, true), records: file.subarray(HEADER_BYTES, end) };
}

/** A peak's byte: half decibels, rounded up. */
export function peakCode(dbfs: number): number {
  return Math.max(1, Math.min(255, Math.ceil((dbfs - FLOOR_DB) * 2) + 1));
}

/** The level that a peak's byte stands for. */
export function peakDb(code: number): number {
  return (code - 1) / 2 + FLOOR_DB;
}

/** The loudness of a K-weighted mean square, ITU-R BS.1770 equation 2. */
export function lufsOfPower(power: number): number {
  return Math.max(FLOOR_DB, 10 * Math.log10(power) - 0.691);
}

/** Stores a K-weighted mean square in the record at `offset`, as hundredths of a loudness unit. */
export function setRecordPower(records: Uint8Array, offset: number, power: number): void {
  const code = Math.min(0xffff, Math.round((lufsOfPower(power) - FLOOR_DB) * 100));
  records[offset + PEAKS_PER_RECORD] = code;
  records[offset + PEAKS_PER_RECORD + 1] = code >> 8;
}

/** The K-weighted mean square of the record at `offset`. */
export function recordPower(records: Uint8Array, offset: number): number {
  const code = records[offset + PEAKS_PER_RECORD] | records[offset + PEAKS_PER_RECORD + 1] << 8;
  return code === 0 ? 0 : Math.exp((code / 100 + FLOOR_DB + 0.691) * Math.LN10 / 10);
}

/** The highest peak's byte in the record at `offset`. */
export function recordPeak(records: Uint8Array, offset: number): number {
  let code = 0;
  for (let peak = 0; peak < PEAKS_PER_RECORD; peak++) code = Math.max(code, records[offset + peak]);
  return code;
}
