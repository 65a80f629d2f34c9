// What passes between the serving thread and a worker.
import type { MpegExcerpt } from "../audio/codecs/decoder_mpeg.ts";
import type { SampleRange } from "../audio/dsp/planes.ts";
import type { PcmFormat } from "../audio/layout.ts";
import type { MpegFormat } from "../audio/mpeg/frame.ts";
import type { Recipe } from "./recipe.ts";

/** Stored audio, not yet decoded. */
export type Excerpt = MpegExcerpt | { readonly format: PcmFormat; readonly bytes: Uint8Array };

/** What a task needs of one passage: unbroken audio at one rate, which is resampled as a whole. */
export interface PassagePart {
  readonly sampleRate: number;
  /** Where the passage starts, at the recipe's rate. */
  readonly start: number;
  /** The part that is wanted, from the passage's start and at the recipe's rate. */
  readonly range: SampleRange;
  /** Each with its place from the passage's start, at the stored rate. */
  readonly excerpts: readonly { readonly place: SampleRange; readonly excerpt: Excerpt }[];
}

/**
 * What to make: 16-bit samples, MP3 frames, level records (of the audio as `through` MP3 leaves it), or from a mono
 * recipe that changes nothing, the floats that prints are made of or the prints themselves.
 */
export type Product =
  | { readonly kind: "pcm" }
  | { readonly kind: "narrow" | "prints" }
  | { readonly kind: "mp3"; readonly format: MpegFormat }
  | { readonly kind: "levels"; readonly through?: MpegFormat };

/** One block of work. Its bytes follow from what is here alone, whichever worker makes them and whenever. */
export interface Task {
  readonly recipe: Recipe;
  readonly product: Product;
  /** The processed samples that the product stands for. */
  readonly range: SampleRange;
  readonly parts: readonly PassagePart[];
}
