import type { Recording } from "../archive/recording.ts";
import type { FormatRun } from "../audio/layout.ts";

/** A run, and the recording it lies in. */
export interface StoredRun {
  readonly recording: Recording;
  readonly run: FormatRun;
}

/** Part of one run. Samples count from the run's first, as decoded with no trimming. */
export interface AudioPiece extends StoredRun {
  readonly kind: "audio";
  readonly fromSample: number;
  readonly toSample: number;
  /** The clock time of `fromSample`, going by this recording alone. */
  readonly fromMs: number;
  readonly durationMs: number;
  /**
   * The run that leads without a break into this run's first frame, if there is one: the file before, or the
   * part of this file before some junk. A decoder warms up on it, and the bit reservoir may reach into it.
   */
  readonly before?: StoredRun;
}

/** Time with no audio. */
export interface GapPiece {
  readonly kind: "gap";
  readonly fromMs: number;
  readonly durationMs: number;
}

/** A span resolves to pieces that play end to end. */
export type Piece = AudioPiece | GapPiece;

/** How long pieces play. */
export function piecesDurationMs(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, piece) => sum + piece.durationMs, 0);
}
