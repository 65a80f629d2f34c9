// V8 looks for spent buffers only after 64 MB of new ones. Freeing each chunk of a long answer as soon as it is sent
// keeps that out of the peak, and doubles the speed, since the next chunk gets memory that is still in the cache.

const unshared = new WeakSet<ArrayBufferLike>();

/** Says that nothing but `chunk` refers to its buffer, and that its maker will not look at it again. */
export function asUnshared(chunk: Uint8Array): Uint8Array {
  unshared.add(chunk.buffer);
  return chunk;
}

/** Frees a chunk's memory now, if its maker allowed that. What the runtime is still sending stays until it is sent. */
export function freeChunk({ buffer }: Uint8Array): void {
  if (unshared.delete(buffer)) (buffer as ArrayBuffer).transfer(0);
}

// glibc gives freed memory back to the system once there is twice as much as the largest block it has seen freed.
// Without a large block to go by, it would do so after every chunk, and each next one would cost its page faults.
new ArrayBuffer(4_000_000).transfer(0);
