import { concatBytes } from "../../../audio/bytes.ts";
import type { StoreReader } from "../store.ts";
import type { Reply } from "./exchange.ts";

/** Sends a GET with these headers. It throws on any failure but a range past the end. */
export type RangedGet = (headers: Record<string, string>) => Promise<Reply>;

interface Window {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** Smaller reads are probes or at the live edge, so reading ahead would be wasted. */
const MIN_STREAMING_BYTES = 64 * 1024;
const MAX_AHEAD_BYTES = 4 << 20;
/** Listeners share a reader, each at a different position. */
const MAX_WINDOWS = 4;

/** Reads a remote file by ranges. Sequential reads ask for larger and larger ranges, to save requests. */
export class RangeReader implements StoreReader {
  readonly #get: RangedGet;
  #windows: Window[] = [];

  constructor(get: RangedGet) {
    this.#get = get;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    const near = this.#windows.findLast((window) =>
      offset >= window.offset && offset <= window.offset + window.bytes.length
    );
    const held = near?.bytes.subarray(offset - near.offset).subarray(0, length) ?? new Uint8Array(0);
    const missing = length - held.length;
    if (missing === 0) return held;
    const isStreaming = near && length >= MIN_STREAMING_BYTES;
    const ahead = isStreaming ? Math.min(MAX_AHEAD_BYTES, near.bytes.length * 4) : 0;
    const from = offset + held.length;
    const bytes = await this.#fetch(from, Math.max(missing, ahead));
    this.#windows = [...this.#windows.filter((window) => window !== near), { offset: from, bytes }]
      .slice(-MAX_WINDOWS);
    return held.length === 0 ? bytes.subarray(0, missing) : concatBytes([held, bytes.subarray(0, missing)]);
  }

  close(): void {
    this.#windows = [];
  }

  async #fetch(offset: number, length: number): Promise<Uint8Array> {
    const { status, headers, body } = await this.#get({ "Range": `bytes=${offset}-${offset + length - 1}` });
    if (status === 416) return new Uint8Array(0);
    // RFC 9110 §14.2 lets a server, or a proxy before it, ignore the range.
    if (status === 200) return body.subarray(offset, offset + length);
    const range = headers.get("Content-Range");
    if (!range?.startsWith(`bytes ${offset}-`)) throw new Error(`byte ${offset} was answered with ${range}`);
    return body;
  }
}
