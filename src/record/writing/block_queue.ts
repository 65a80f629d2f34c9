import { GRID_FRAME_SAMPLES } from "../../audio/grid.ts";
import { type EncodedAudio, followsOn, joinBlocks, splitBlock } from "../block.ts";
import type { StoredFormat } from "../spec.ts";

/** A backlog is written in pieces of this size, so that a share with slow round trips can catch up. */
const JOINED_BYTES = 200_000;

/** The audio that waits for the disk. */
export class BlockQueue {
  /** The frames that `trimTo` has dropped. */
  lostFrames = 0;
  readonly #format: StoredFormat;
  readonly #frameMs: number;
  readonly #blocks: EncodedAudio[] = [];
  #frameCount = 0;

  constructor(format: StoredFormat) {
    this.#format = format;
    this.#frameMs = GRID_FRAME_SAMPLES * 1000 / format.sampleRate;
  }

  get isEmpty(): boolean {
    return this.#blocks.length === 0;
  }

  get durationMs(): number {
    return this.#frameCount * this.#frameMs;
  }

  push(block: EncodedAudio): void {
    this.#blocks.push(block);
    this.#frameCount += block.endFrame - block.firstFrame;
  }

  /** Returns blocks to the front. */
  putBack(blocks: readonly EncodedAudio[]): void {
    this.#blocks.unshift(...blocks);
    for (const block of blocks) this.#frameCount += block.endFrame - block.firstFrame;
  }

  /** The oldest audio, as much as suits one write. The queue must not be empty. */
  take(): EncodedAudio {
    let block = this.#shift();
    while (!this.isEmpty && block.bytes.length < JOINED_BYTES && followsOn(this.#blocks[0], block)) {
      block = joinBlocks(block, this.#shift(), this.#format.sampleRate);
    }
    return block;
  }

  /** Drops the oldest frames until at most `maxMs` are left. */
  trimTo(maxMs: number): void {
    const maxFrames = Math.floor(maxMs / this.#frameMs);
    this.lostFrames += Math.max(0, this.#frameCount - maxFrames);
    while (!this.isEmpty && this.#frameCount >= maxFrames) {
      const block = this.#shift();
      const room = maxFrames - this.#frameCount;
      if (room > 0) return this.putBack([splitBlock(block, block.endFrame - room, this.#format)[1]]);
    }
  }

  #shift(): EncodedAudio {
    const block = this.#blocks.shift()!;
    this.#frameCount -= block.endFrame - block.firstFrame;
    return block;
  }
}
