import type { SampleRange } from "../audio/dsp/planes.ts";
import { RECORD_MS } from "../audio/levels.ts";
import { encoderInput } from "./mp3_block.ts";
import type { Task } from "./task.ts";

/** The records that are measured and thrown away while the K-weighting settles. Two are whole samples at any usual rate. */
export const SETTLING_RECORDS = 2;

type Order = Omit<Task, "parts">;

/** The samples that are metered for the level records of a range. */
export function meterInput({ recipe, range }: Order): SampleRange {
  return { ...range, from: range.from - Math.round(SETTLING_RECORDS * RECORD_MS * recipe.sampleRate / 1000) };
}

/** The processed samples that a task's product is made from. */
export function productInput(order: Order): SampleRange {
  const { product, range } = order;
  if (product.kind === "mp3") return encoderInput(product.format, range);
  if (product.kind !== "levels") return range;
  return product.through ? encoderInput(product.through, meterInput(order)) : meterInput(order);
}

/** The stored bytes that a task brings with it. */
export function storedBytesOf({ parts }: Task): Uint8Array[] {
  return parts.flatMap((part) => part.excerpts.map(({ excerpt }) => excerpt.bytes));
}
