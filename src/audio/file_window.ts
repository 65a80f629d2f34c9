import type { ReadBytes } from "./bytes.ts";

const FIRST_READ_BYTES = 8192;
const MAX_READ_BYTES = 1 << 20;

/** Reads ahead through part of a file: a little at first, more as the reading goes on in order. */
export class FileWindow {
  readonly read: ReadBytes;
  /** Nothing from here on is seen. */
  end: number;
  #bytes: Uint8Array = new Uint8Array(0);
  #offset = 0;

  constructor(read: ReadBytes, end: number) {
    this.read = read;
    this.end = end;
  }

  /** The bytes from `offset` on: at least `length` of them, unless the end comes first. */
  async at(offset: number, length: number): Promise<Uint8Array> {
    if (offset >= this.end) return new Uint8Array(0);
    const heldEnd = this.#offset + this.#bytes.length;
    if (offset < this.#offset || Math.min(offset + length, this.end) > heldEnd) {
      const inOrder = offset >= this.#offset && offset <= heldEnd;
      const ahead = Math.max(
        FIRST_READ_BYTES,
        inOrder ? Math.min(this.#bytes.length * 4, MAX_READ_BYTES) : 0,
      );
      const wanted = Math.min(Math.max(length, ahead), this.end - offset);
      this.#bytes = await this.read(offset, wanted);
      this.#offset = offset;
      // The file has shrunk since its size was taken.
      if (this.#bytes.length < wanted) this.end = offset + this.#bytes.length;
    }
    return this.#bytes.subarray(offset - this.#offset, this.end - this.#offset);
  }
}
