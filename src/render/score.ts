// Pieces laid out on the samples of one rate, so that those under any block can be found and read.
import { overlapOf, type SampleRange } from "../audio/dsp/planes.ts";
import { resampler } from "../audio/dsp/resampler.ts";
import type { AudioPiece, Piece } from "../timeline/piece.ts";
import { readExcerpt } from "./read_excerpt.ts";
import type { PassagePart } from "./task.ts";

/** A piece, and its samples counted from the start of its passage. */
export interface ScorePart extends SampleRange {
  readonly piece: AudioPiece;
}

/** Pieces of one rate with no gap between them. Its range is at the score's rate, and its entries' at their own. */
export interface Passage extends SampleRange {
  readonly sampleRate: number;
  readonly entries: readonly ScorePart[];
}

/** Where the audio lies. Everything else is silence. */
export interface Score {
  readonly sampleRate: number;
  readonly sampleCount: number;
  readonly passages: readonly Passage[];
  /** The most bytes that a second of any piece takes, stored or decoded. */
  readonly bytesPerSecond: number;
}

/** Lays pieces end to end. */
export function scoreOf(pieces: readonly Piece[], sampleRate: number): Score {
  const passages: { from: number; to: number; sampleRate: number; entries: ScorePart[] }[] = [];
  let [playedMs, bytesPerSecond, followsAudio] = [0, 0, false];
  const position = (): number => Math.round(playedMs * sampleRate / 1000);
  for (const piece of pieces) {
    const start = position();
    playedMs += piece.durationMs;
    if (piece.kind === "audio") {
      const { format } = piece.run;
      if (!followsAudio || passages.at(-1)!.sampleRate !== format.sampleRate) {
        passages.push({ from: start, to: start, sampleRate: format.sampleRate, entries: [] });
      }
      const passage = passages.at(-1)!;
      const from = passage.entries.at(-1)?.to ?? 0;
      passage.entries.push({ piece, from, to: from + piece.toSample - piece.fromSample });
      passage.to = position();
      const width = format.codec === "pcm" ? Math.max(4, format.bytesPerSample) : 4;
      bytesPerSecond = Math.max(bytesPerSecond, format.sampleRate * format.channels * width);
    }
    followsAudio = piece.kind === "audio";
  }
  return { sampleRate, sampleCount: position(), passages, bytesPerSecond };
}

/** Those of some ranges, which are in order, that reach into `range`. */
export function touching<T extends SampleRange>(ranges: readonly T[], range: SampleRange): T[] {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].to <= range.from) low = middle + 1;
    else high = middle;
  }
  while (high < ranges.length && ranges[high].from < range.to) high++;
  return ranges.slice(low, high).filter(({ from, to }) => to > from);
}

/** Reads the stored audio under a range of the score. */
export function readParts(score: Score, wanted: SampleRange): Promise<PassagePart[]> {
  return Promise.all(
    touching(score.passages, wanted).map(async (passage) => {
      const { from, to } = overlapOf(passage, wanted);
      const range = { from: from - passage.from, to: to - passage.from };
      const needed = resampler(passage.sampleRate, score.sampleRate).needs(range);
      const excerpts = await Promise.all(
        touching(passage.entries, needed).map(async (entry) => {
          const place = overlapOf(entry, needed);
          const shift = entry.piece.fromSample - entry.from;
          return {
            place,
            excerpt: await readExcerpt(entry.piece, { from: place.from + shift, to: place.to + shift }),
          };
        }),
      );
      return { sampleRate: passage.sampleRate, start: passage.from, range, excerpts };
    }),
  );
}
