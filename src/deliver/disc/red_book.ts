// The arithmetic of an audio CD (IEC 60908).
import { utf8, viewOf } from "../../audio/bytes.ts";
import { AircheckError } from "../../base/errors.ts";
import { formatDuration } from "../../time/format.ts";

/** A CD's samples. */
export const CD_SHAPE = { sampleRate: 44100, channels: 2 } as const;
/** 588 stereo samples. */
export const SECTOR_BYTES = 2352;
/** The most tracks on a disc. */
export const MAX_TRACKS = 99;

const SECTORS_PER_SECOND = 75;
const MIN_TRACK_SECTORS = 4 * SECTORS_PER_SECOND;
const MAX_SECTORS = 80 * 60 * SECTORS_PER_SECOND;

/** The whole sectors that so long a sound needs. */
export function sectorsOf(durationMs: number): number {
  return Math.ceil(Math.round(durationMs * CD_SHAPE.sampleRate / 1000) * 4 / SECTOR_BYTES);
}

/** The sectors of a track, which may not be shorter than four seconds. */
export function trackSectors(durationMs: number): number {
  return Math.max(MIN_TRACK_SECTORS, sectorsOf(durationMs));
}

/** Refuses tracks that do not fit on an audio disc. */
export function checkFit(durationsMs: readonly number[], pauseMs: number): void {
  const count = durationsMs.length;
  if (count > MAX_TRACKS) {
    throw new AircheckError("invalid", `An audio disc holds 99 tracks at most, and this one has ${count}`);
  }
  const sectors = durationsMs.reduce((sum, ms) => sum + trackSectors(ms), sectorsOf(pauseMs) * (count - 1));
  if (sectors <= MAX_SECTORS) return;
  const length = formatDuration(sectors / SECTORS_PER_SECOND * 1000);
  throw new AircheckError("invalid", `An audio disc holds 80 minutes at most, and this one takes ${length}`);
}

/** A count of sectors as `MM:SS:FF`. */
export function formatSectors(sectors: number): string {
  const seconds = sectors / SECTORS_PER_SECOND;
  return [seconds / 60, seconds % 60, sectors % SECTORS_PER_SECOND]
    .map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

/** The plain 44-byte WAV header. Some burning programs play any further chunk as a click. */
export function trackHeader(dataBytes: number): Uint8Array {
  const header = utf8("RIFF....WAVEfmt ....................data....");
  const { sampleRate, channels } = CD_SHAPE;
  const words = { 4: 36 + dataBytes, 16: 16, 24: sampleRate, 28: sampleRate * 4, 40: dataBytes };
  const halves = { 20: 1, 22: channels, 32: 4, 34: 16 };
  for (const [offset, value] of Object.entries(words)) viewOf(header).setUint32(+offset, value, true);
  for (const [offset, value] of Object.entries(halves)) viewOf(header).setUint16(+offset, value, true);
  return header;
}
