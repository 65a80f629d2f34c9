import { EPSILON_MS } from "../../time/span.ts";
import { blockMs, type EncodedAudio, followsOn, joinBlocks, splitBlock } from "../block.ts";
import type { StoredFormat } from "../spec.ts";

/** A backlog is written in pieces of this size, so that a share with slow round trips can catch up. */
const JOINED_BYTES = 200_000;

/** The audio that waits for the disk. */
export class BlockQueue {
  /** The frames that `trimTo` has dropped. */
  lostFrames = 0;
  readonly #format: StoredFormat;
  readonly #blocks: EncodedAudio[] = [];

  constructor(format: StoredFormat) {
    this.#format = format;
  }

  get isEmpty(): boolean {
    return this.#blocks.length === 0;
  }

  get durationMs(): number {
    return this.#blocks.reduce((sum, block) => sum + blockMs(block), 0);
  }

  push(block: EncodedAudio): void {
    this.#blocks.push(block);
  }

  /** Returns blocks to the front. */
  putBack(blocks: readonly EncodedAudio[]): void {
    this.#blocks.unshift(...blocks);
  }

  /** The oldest audio, as much as suits one write. The queue must not be empty. */
  take(): EncodedAudio {
    let block = this.#blocks.shift()!;
    while (!this.isEmpty && block.bytes.length < JOINED_BYTES && followsOn(this.#blocks[0], block)) {
      block = joinBlocks(block, this.#blocks.shift()!);
    }
    return block;
  }

  /** Drops the oldest frames until at most `maxMs` are left. */
  trimTo(maxMs: number): void {
    for (let surplusMs = this.durationMs - maxMs; !this.isEmpty && (maxMs === 0 || surplusMs > EPSILON_MS);) {
      const block = this.#blocks.shift()!;
      const frameCount = block.endFrame - block.firstFrame;
      const dropped = Math.ceil(frameCount * (surplusMs - EPSILON_MS) / blockMs(block));
      const isSplit = dropped < frameCount;
      if (isSplit) this.putBack([splitBlock(block, block.firstFrame + dropped, this.#format)[1]]);
      this.lostFrames += isSplit ? dropped : frameCount;
      surplusMs -= blockMs(block);
    }
  }
}
