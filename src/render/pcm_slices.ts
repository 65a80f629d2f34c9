import { overlapOf, type SampleRange } from "../audio/dsp/planes.ts";
import type { AudioPiece } from "../timeline/piece.ts";
import type { Slice } from "../timeline/slice.ts";
import { blockSeconds, blocksSlice, renderBlock } from "./blocks.ts";
import type { Recipe } from "./recipe.ts";
import { type Passage, type Score, touching } from "./score.ts";

/** A part of the output: a piece's own bytes from `sample` on, or else something to render. */
interface Section extends SampleRange {
  readonly copy?: { readonly piece: AudioPiece; readonly sample: number };
}

const SILENCE = new Uint8Array(1);

function isAsWanted({ run: { format } }: AudioPiece, recipe: Recipe): boolean {
  return format.codec === "pcm" && format.encoding === "int" && format.bytesPerSample === 2 &&
    format.sampleRate === recipe.sampleRate && format.channels === recipe.channels;
}

function sectionsOf(passage: Passage, recipe: Recipe, wanted: SampleRange): Section[] {
  const range = overlapOf(passage, wanted);
  if (passage.sampleRate !== recipe.sampleRate) return [range];
  const sections: Section[] = [];
  for (
    const entry of touching(passage.entries, { from: range.from - passage.from, to: range.to - passage.from })
  ) {
    const { piece } = entry;
    const start = passage.from + entry.from;
    const { from, to } = overlapOf({ from: start, to: passage.from + entry.to }, range);
    if (isAsWanted(piece, recipe)) {
      sections.push({ from, to, copy: { piece, sample: piece.fromSample + from - start } });
    } else {sections.push({
        from: sections.length > 0 && !sections.at(-1)!.copy ? sections.pop()!.from : from,
        to,
      });}
  }
  return sections;
}

function sliceOf(score: Score, recipe: Recipe, { from, to, copy }: Section): Slice {
  const step = 2 * recipe.channels;
  const byteLength = (to - from) * step;
  if (copy) {
    const { recording, run } = copy.piece;
    return { kind: "file", recording, byteOffset: run.byteOffset + copy.sample * step, byteLength };
  }
  const size = blockSeconds(score, recipe) * recipe.sampleRate;
  return blocksSlice(
    byteLength,
    size * step,
    (index) =>
      renderBlock(score, recipe, { kind: "pcm" }, {
        from: from + index * size,
        to: Math.min(to, from + (index + 1) * size),
      }),
  );
}

/** A range as 16-bit samples. Gaps, and recordings that are stored just so, need no worker unless they are processed. */
export function pcmSlices(score: Score, recipe: Recipe, range: SampleRange): Slice[] {
  if (recipe.gainDb !== 0 || recipe.limiter || recipe.speed !== 1) return [sliceOf(score, recipe, range)];
  const slices: Slice[] = [];
  let next = range.from;
  const silenceUpTo = (sample: number): void => {
    if (sample > next) {
      slices.push({ kind: "bytes", bytes: SILENCE, byteLength: (sample - next) * 2 * recipe.channels });
    }
  };
  for (const section of touching(score.passages, range).flatMap((each) => sectionsOf(each, recipe, range))) {
    silenceUpTo(section.from);
    slices.push(sliceOf(score, recipe, section));
    next = section.to;
  }
  silenceUpTo(range.to);
  return slices;
}
