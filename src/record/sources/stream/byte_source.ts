import { concatBytes } from "../../../audio/bytes.ts";

/** Bytes from a connection, which can be looked at before they are taken. */
export class ByteSource implements AsyncIterable<Uint8Array> {
  readonly #parts: AsyncIterator<Uint8Array>;
  #seen: Uint8Array = new Uint8Array(0);

  constructor(parts: AsyncIterable<Uint8Array>) {
    this.#parts = parts[Symbol.asyncIterator]();
  }

  /** All that has arrived and not been taken, once there are `count` bytes or the connection has ended. */
  async peek(count: number): Promise<Uint8Array> {
    while (this.#seen.length < count) {
      const { value, done } = await this.#parts.next();
      if (done) break;
      this.#seen = this.#seen.length === 0 ? value : concatBytes([this.#seen, value]);
    }
    return this.#seen;
  }

  /** Up to `count` bytes, as soon as there are any. None means the end. */
  async take(count: number): Promise<Uint8Array> {
    const seen = await this.peek(1);
    // The taker may free a buffer that is used up, and even an empty view of it would then throw.
    this.#seen = count < seen.length ? seen.subarray(count) : new Uint8Array(0);
    return seen.subarray(0, count);
  }

  /** Passes over `count` bytes without keeping them. */
  async skip(count: number): Promise<void> {
    for (let taken = 1; count > 0 && taken > 0; count -= taken) taken = (await this.take(count)).length;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (let bytes; (bytes = await this.take(Infinity)).length > 0;) yield bytes;
  }
}
