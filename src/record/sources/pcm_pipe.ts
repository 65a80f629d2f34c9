/** What a pipe holds on Linux. */
const PIPE_BYTES = 65_536;

/** Reads 16-bit samples from a pipe, for all `channels` at a time, into one buffer that is reused. */
export async function* readPcm(
  stream: ReadableStream<Uint8Array>,
  channels: number,
  signal: AbortSignal,
): AsyncGenerator<Int16Array> {
  const reader = stream.getReader({ mode: "byob" });
  // What the program started may keep the pipe open after it has been ended.
  const cancel = (): Promise<unknown> => Promise.allSettled([reader.cancel()]);
  signal.addEventListener("abort", cancel);
  try {
    let buffer = new ArrayBuffer(PIPE_BYTES);
    for (let filled = 0; !signal.aborted;) {
      const { value, done } = await reader.read(new Uint8Array(buffer, filled));
      if (done) return;
      buffer = value.buffer;
      filled += value.length;
      const whole = filled - filled % (2 * channels);
      if (whole > 0) yield new Int16Array(buffer, 0, whole / 2);
      new Uint8Array(buffer).copyWithin(0, whole, filled);
      filled -= whole;
    }
  } finally {
    signal.removeEventListener("abort", cancel);
    await cancel();
  }
}

/** The first `count` 16-bit values of a pipe, or undefined if it ends sooner. The rest is left for `readPcm`. */
export async function readValues(
  stream: ReadableStream<Uint8Array>,
  count: number,
): Promise<Uint16Array | undefined> {
  const reader = stream.getReader({ mode: "byob" });
  const { value, done } = await reader.read(new Uint8Array(2 * count), { min: 2 * count });
  reader.releaseLock();
  return done ? undefined : new Uint16Array(value.buffer);
}
