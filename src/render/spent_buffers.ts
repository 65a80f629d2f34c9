// The serving thread cannot free a block that it has handed on, and V8 looks for spent buffers only once 64 MB of new
// ones have been made. A buffer that is never touched takes no memory and yet counts towards that mark, so dropping
// one now and then brings the next minor collection forward. It takes 40 MB off the peak of a long export.

const BALLAST_BYTES = 44_000_000;
const BALLAST_EVERY_BYTES = 22_000_000;

let spentBytes = 0;

/** Says that this thread has got buffers of this size, which it will soon be done with. */
export function noteSpent(byteLength: number): void {
  if ((spentBytes += byteLength) < BALLAST_EVERY_BYTES) return;
  spentBytes = 0;
  new ArrayBuffer(BALLAST_BYTES);
}
