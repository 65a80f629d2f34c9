// Which stored frame goes where in an MPEG answer. Pure arithmetic on pieces.
import { samplesIn } from "../audio/layout.ts";
import { type MpegFormat, sameFamily, samplesPerFrame } from "../audio/mpeg/frame.ts";
import type { AudioPiece, Piece, StoredRun } from "./piece.ts";
import { isFrames, type StoredFrames } from "./stored_frames.ts";

/** The answer's frames from `from` up to `to`. Those that no placement covers are silent. */
export interface Placement {
  from: number;
  to: number;
  /** If absent, the audio has another format and must be encoded. */
  readonly copy?: {
    readonly stored: StoredFrames;
    /** A stored frame's number minus its number in the answer. */
    readonly shift: number;
    readonly before?: StoredRun;
    /** This placement continues the previous one without a break, so the bit reservoir is valid. */
    readonly continues: boolean;
  };
}

/** Whether a piece's frames can be copied unchanged into a stream of `format`. */
export function isCopyable(piece: Piece, format: MpegFormat): piece is AudioPiece & StoredFrames {
  return piece.kind === "audio" && isFrames(piece) && sameFamily(piece.run.format, format) &&
    piece.run.format.channels === format.channels;
}

/** How many earlier frames a decoder needs to decode a frame correctly: two granules. */
export function leadFrames(format: MpegFormat): number {
  return format.codec === "mp3" ? 1152 / samplesPerFrame(format) : 0;
}

function* positioned(
  pieces: readonly Piece[],
  format: MpegFormat,
): Generator<[Piece, start: number, end: number]> {
  let playedMs = 0;
  for (const piece of pieces) {
    const start = Math.round(playedMs * format.sampleRate / 1000);
    playedMs += piece.durationMs;
    yield [piece, start, Math.round(playedMs * format.sampleRate / 1000)];
  }
}

/** Where frame 0 must start, at or before the pieces' first sample, for the first copied audio to be in exact place. */
export function frameOrigin(pieces: readonly Piece[], format: MpegFormat): number {
  const size = samplesPerFrame(format);
  for (const [piece, start] of positioned(pieces, format)) {
    if (isCopyable(piece, format)) return 0 - ((piece.fromSample - start) % size + size) % size;
  }
  return 0;
}

function continuesFrom(previous: Piece | undefined, piece: AudioPiece): boolean {
  return previous?.kind === "audio" && piece.fromSample === 0 && piece.before?.run === previous.run &&
    previous.toSample === samplesIn(previous.run);
}

/** Places pieces on frames, of which number 0 starts at sample `origin` of the pieces. Numbers below 0 are lead-in. */
export function placeFrames(pieces: readonly Piece[], format: MpegFormat, origin: number): Placement[] {
  const size = samplesPerFrame(format);
  const placements: Placement[] = [];
  let previous: Piece | undefined;
  for (const [piece, start, end] of positioned(pieces, format)) {
    const last = placements.at(-1);
    const followsAudio = previous?.kind === "audio" ? last : undefined;
    if (isCopyable(piece, format)) {
      const continues = !!last?.copy && continuesFrom(previous, piece);
      const shift = continues ? -last!.to : Math.round((piece.fromSample - start + origin) / size);
      const first = Math.floor(piece.fromSample / size) - (followsAudio ? 0 : leadFrames(format));
      const { before } = piece;
      if (!previous && first < 0 && isFrames(before) && before.run.format.channels === format.channels) {
        const { frameCount } = before.run;
        const copy = { stored: before, shift: shift + frameCount, continues: false };
        placements.push({ from: Math.max(first, -frameCount) - shift, to: -shift, copy });
      }
      const from = Math.max(0, first) - shift;
      if (followsAudio) followsAudio.to = followsAudio.copy ? Math.min(followsAudio.to, from) : from;
      const copy = {
        stored: piece,
        shift,
        before,
        continues: continues || (!previous && placements.length > 0),
      };
      const to = Math.ceil(piece.toSample / size) - shift;
      placements.push({ from: Math.max(from, last?.to ?? -Infinity), to, copy });
    } else if (piece.kind === "audio") {
      const to = Math.ceil((end - origin) / size);
      const from = Math.floor((start - origin) / size) - leadFrames(format);
      if (followsAudio && !followsAudio.copy) followsAudio.to = to;
      else placements.push({ from: Math.max(from, last?.to ?? -Infinity), to });
    }
    previous = piece;
  }
  return placements;
}
