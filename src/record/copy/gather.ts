import { concatBytes } from "../../audio/bytes.ts";
import { freeArrays } from "../../audio/dsp/planes.ts";

/** How a copied stream is read. */
export interface ReadingPace {
  /** Waits, if the stream is on time, for a moment that all of the thread's streams share. */
  rest(): Promise<void> | undefined;
  /** Waits a few milliseconds, if the stream is timed, for more bytes that have already arrived. */
  settle(): Promise<void> | undefined;
}

/** A source that floods us is handed on in parts. */
const MAX_GATHERED_BYTES = 262_144;

/**
 * A connection's bytes in few large parts, since waking for each packet costs more than all else that copying does.
 * It frees the buffers that `body` gives. Each part ends with the newest byte that has arrived, so its time of arrival still says when it was made.
 */
export async function* gather(
  body: AsyncIterable<Uint8Array>,
  pace: ReadingPace,
): AsyncGenerator<Uint8Array> {
  const reads = body[Symbol.asyncIterator]();
  const parts: Uint8Array[] = [];
  let byteCount = 0;
  let end: { readonly error?: unknown } | undefined;
  let reading: Promise<void> | undefined;
  let isGathering = false;

  function read(): Promise<void> {
    return reading ??= reads.next().then(({ value, done }) => {
      reading = undefined;
      if (done) return void (end = {});
      parts.push(value.slice());
      byteCount += value.length;
      // The runtime takes 64 KB for each read, however little it brings.
      freeArrays([value]);
      if (isGathering && byteCount < MAX_GATHERED_BYTES) read();
    }, (error) => void (end = { error }));
  }

  while (!end || parts.length > 0) {
    if (parts.length === 0) await read();
    isGathering = true;
    for (let count = 0, settled; !end && count < parts.length && byteCount < MAX_GATHERED_BYTES;) {
      if (!(settled = pace.settle())) break;
      count = parts.length;
      read();
      await settled;
    }
    isGathering = false;
    byteCount = 0;
    if (parts.length > 0) yield parts.length === 1 ? parts.pop()! : concatBytes(parts.splice(0));
    if (!end) await pace.rest();
  }
  if ("error" in end) throw end.error;
}
