import type { Block } from "../block.ts";

/** The audio that waits for the disk. */
export class BlockQueue {
  frameCount = 0;
  readonly #blocks: Block[] = [];

  get isEmpty(): boolean {
    return this.#blocks.length === 0;
  }

  push(block: Block): void {
    this.#blocks.push(block);
    this.frameCount += block.endFrame - block.firstFrame;
  }

  /** Returns blocks to the front. */
  putBack(blocks: readonly Block[]): void {
    this.#blocks.unshift(...blocks);
    for (const block of blocks) this.frameCount += block.endFrame - block.firstFrame;
  }

  /** The oldest block. The queue must not be empty. */
  shift(): Block {
    const block = this.#blocks.shift()!;
    this.frameCount -= block.endFrame - block.firstFrame;
    return block;
  }

  /** Drops the oldest blocks until under `maxFrames` are left, and tells how many frames went. */
  trimTo(maxFrames: number): number {
    const before = this.frameCount;
    while (!this.isEmpty && this.frameCount >= maxFrames) this.shift();
    return before - this.frameCount;
  }
}
