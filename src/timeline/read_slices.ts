import { damageIn, frameStartFrom, isPredicted, silenceDamage } from "../audio/mpeg/damage.ts";
import { asUnshared } from "../files/spent_chunks.ts";
import { openRecording } from "./recording_reader.ts";
import type { BytesSlice, FileSlice, Slice } from "./slice.ts";

// Reads start small, for a quick first byte and little waste on a listener who leaves, and grow for throughput.
const FIRST_CHUNK_BYTES = 64 * 1024;
const MAX_CHUNK_BYTES = 512 * 1024;

/** One who takes this long over a chunk is listening, and must not keep a large one waiting in memory. */
const SLOW_MS = 200;

const endsOfLists = new WeakMap<readonly Slice[], number[]>();

/** The first slice that reaches past `offset`, and where it starts. */
function locate(slices: readonly Slice[], offset: number): { index: number; sliceStart: number } {
  let ends = endsOfLists.get(slices);
  if (!ends) {
    let total = 0;
    endsOfLists.set(slices, ends = slices.map((slice) => total += slice.byteLength));
  }
  let [low, high] = [0, ends.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ends[middle] <= offset) low = middle + 1;
    else high = middle;
  }
  return { index: low, sliceStart: ends[low - 1] ?? 0 };
}

async function* readFile(slice: FileSlice, start: number, end: number): AsyncGenerator<Uint8Array> {
  const { recording, byteOffset } = slice;
  using file = openRecording(recording);
  const run = recording.layout.runs.filter(isPredicted)
    .find((each) => each.byteOffset <= byteOffset && byteOffset < each.byteOffset + each.byteLength);
  for (let size = FIRST_CHUNK_BYTES; start < end;) {
    const offset = byteOffset + start;
    // Chunks end between frames, so that each frame is judged whole.
    const length = Math.min(
      end - start,
      Math.max(size, run ? frameStartFrom(run, offset + size) - offset : 0),
    );
    let chunk = await file.read(offset, length);
    const damage = run ? damageIn(run, chunk, offset) : [];
    if (damage.length > 0) {
      chunk = silenceDamage(run!, chunk, offset, damage);
      await recording.report?.({ damage });
    }
    const givenAt = performance.now();
    yield file.isUnshared(length) ? asUnshared(chunk) : chunk;
    start += length;
    size = performance.now() - givenAt > SLOW_MS ? FIRST_CHUNK_BYTES : Math.min(size * 2, MAX_CHUNK_BYTES);
  }
}

function* readRepeated({ bytes }: BytesSlice, start: number, end: number): Generator<Uint8Array> {
  let block = bytes;
  if (end > bytes.length && bytes.length < FIRST_CHUNK_BYTES) {
    block = new Uint8Array(bytes.length * Math.ceil(Math.min(end, MAX_CHUNK_BYTES) / bytes.length));
    block.set(bytes);
    for (let filled = bytes.length; filled < block.length; filled *= 2) block.copyWithin(filled, 0, filled);
  }
  while (start < end) {
    const chunk = block.subarray(start % block.length, start % block.length + end - start);
    start += chunk.length;
    yield chunk;
  }
}

/**
 * The bytes from `start` up to `end` of slices laid end to end. Nothing is read until it is asked for, and leaving
 * the loop or aborting `signal` frees the open file. The chunks must not be changed or transferred.
 */
export async function* readSlices(
  slices: readonly Slice[],
  start: number = 0,
  end: number = Infinity,
  signal: AbortSignal = new AbortController().signal,
): AsyncGenerator<Uint8Array> {
  let { index, sliceStart } = locate(slices, start);
  for (; index < slices.length && sliceStart < end; sliceStart += slices[index++].byteLength) {
    if (signal.aborted) return;
    const slice = slices[index];
    const [from, to] = [Math.max(0, start - sliceStart), Math.min(slice.byteLength, end - sliceStart)];
    if (to <= from) continue;
    const chunks = slice.kind === "file"
      ? readFile(slice, from, to)
      : slice.kind === "bytes"
      ? readRepeated(slice, from, to)
      : slice.read(from, to, signal);
    for await (const chunk of chunks) {
      if (signal.aborted) return;
      yield chunk;
    }
  }
}
