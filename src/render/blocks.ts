// Rendered audio comes in blocks that are fixed before any is asked for. A byte range is cut from the same blocks as
// the whole, which is what makes the two agree.
import type { SampleRange } from "../audio/dsp/planes.ts";
import { AircheckError } from "../base/errors.ts";
import { asUnshared } from "../files/spent_chunks.ts";
import type { MadeSlice } from "../timeline/slice.ts";
import { Job } from "./jobs.ts";
import { runTask } from "./pool.ts";
import { type Recipe, stageOf } from "./recipe.ts";
import { readParts, type Score } from "./score.ts";
import type { Product } from "./task.ts";
import { productInput } from "./task_input.ts";

/** Longer blocks waste less on warming up; shorter ones give a quicker first byte and take less memory. */
const MAX_BLOCK_SECONDS = 4;
const MAX_BLOCK_BYTES = 4_000_000;
/** Two workers each have a block in hand and one waiting. */
const MAX_BLOCKS_AHEAD = 4;

/** How long a block is, in whole seconds. */
export function blockSeconds(score: Score, { sampleRate, channels, speed }: Recipe): number {
  const bytesPerSecond = Math.max(score.bytesPerSecond, sampleRate * channels * 4) * Math.max(1, speed);
  return Math.max(1, Math.min(MAX_BLOCK_SECONDS, Math.floor(MAX_BLOCK_BYTES / bytesPerSecond)));
}

/** Reads what one block needs, and has a worker make it. */
export async function renderBlock(
  score: Score,
  recipe: Recipe,
  product: Product,
  range: SampleRange,
): Promise<Uint8Array> {
  const order = { recipe, product, range };
  return await runTask({
    ...order,
    parts: await readParts(score, stageOf(recipe).needs(productInput(order))),
  });
}

/** Makes blocks 0 up to `count` as one job, a few at a time, and gives them in order. It stops if `signal` aborts. */
export async function* inOrder<T>(
  count: number,
  make: (index: number) => Promise<T>,
  signal?: AbortSignal,
): AsyncGenerator<T> {
  using job = new Job();
  let ahead: Promise<T>[] = [];
  // Working ahead starts slowly, since a player may only be probing, or reading no faster than it plays.
  let depth = 1;
  for (
    let given = 0;
    given < count && !signal?.aborted;
    given++, depth = Math.min(MAX_BLOCKS_AHEAD, depth + 1)
  ) {
    await job.takeTurn(signal);
    while (ahead.length < Math.min(depth, count - given)) {
      const block = make(given + ahead.length);
      // A failure is thrown when its turn comes, and is of no interest if the reader leaves before that.
      block.catch(() => {});
      ahead.push(block);
    }
    const block = await ahead.shift()!;
    using _waiting = job.awaitReader(() => [ahead, depth] = [[], 0]);
    yield block;
  }
}

/** A slice made of blocks that each have `blockBytes`, but for the last. */
export function blocksSlice(
  byteLength: number,
  blockBytes: number,
  make: (index: number) => Promise<Uint8Array>,
): MadeSlice {
  return {
    kind: "made",
    byteLength,
    async *read(start: number, end: number, signal: AbortSignal): AsyncGenerator<Uint8Array> {
      const first = Math.floor(start / blockBytes);
      let offset = first * blockBytes;
      for await (
        const block of inOrder(Math.ceil(end / blockBytes) - first, (index) => make(first + index), signal)
      ) {
        if (block.length !== Math.min(blockBytes, byteLength - offset)) {
          throw new AircheckError("failed", "Rendered audio is not of the length that was promised");
        }
        yield asUnshared(block.subarray(Math.max(0, start - offset), end - offset));
        offset += blockBytes;
      }
    },
  };
}
