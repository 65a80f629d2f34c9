// The resampler's inner loops. `deno task wasm` builds sinc_kernel.json from sinc_kernel.wat.
import built from "./sinc_kernel.json" with { type: "json" };

/** Loops over one memory. Addresses are byte offsets in it, and every `count` is at least 1. */
export interface SincKernel {
  /** Interleaved 16-bit stereo to two planes of floats. It may round `count` up to a multiple of 4. */
  split(pcm: number, left: number, right: number, count: number): void;
  /** The reverse of `split`, rounded and clipped. */
  join(pcm: number, left: number, right: number, count: number): void;
  /**
   * Filters two planes with a table of `phases + 1` rows of `taps` weights. The first tap of output sample `n` is at
   * input sample `(offset + n × step) ÷ unit`. The fraction of that number chooses the row.
   */
  convolve(
    table: number,
    taps: number,
    phases: number,
    left: number,
    right: number,
    leftOut: number,
    rightOut: number,
    count: number,
    offset: number,
    step: number,
    unit: number,
  ): void;
}

/** WebAssembly SIMD needs SSE4.1 on x64, and some virtual machines hide that from their guests. */
function hasSimd(): boolean {
  return WebAssembly.validate(Uint8Array.fromBase64(built.base64));
}

/** The same loops in JavaScript, for processors without SIMD. Its samples may differ in the last bit. */
export function scalarKernel(memory: WebAssembly.Memory): SincKernel {
  const clipped = (value: number): number => Math.max(-32768, Math.min(32767, Math.round(value)));
  return {
    split(pcm, left, right, count): void {
      const floats = new Float32Array(memory.buffer), frames = new Int16Array(memory.buffer, pcm);
      for (let i = 0; i < count; i++) {
        floats[(left >> 2) + i] = frames[2 * i];
        floats[(right >> 2) + i] = frames[2 * i + 1];
      }
    },
    join(pcm, left, right, count): void {
      const floats = new Float32Array(memory.buffer), frames = new Int16Array(memory.buffer, pcm);
      for (let i = 0; i < count; i++) {
        frames[2 * i] = clipped(floats[(left >> 2) + i]);
        frames[2 * i + 1] = clipped(floats[(right >> 2) + i]);
      }
    },
    convolve(table, taps, phases, left, right, leftOut, rightOut, count, offset, step, unit): void {
      const floats = new Float32Array(memory.buffer);
      for (let i = 0; i < count; i++, offset += step) {
        const at = Math.floor(offset / unit), phase = (offset - at * unit) * (phases / unit);
        const row = (table >> 2) + Math.floor(phase) * taps, blend = phase - Math.floor(phase);
        let leftSum = 0, rightSum = 0;
        for (let tap = 0; tap < taps; tap++) {
          const weight = floats[row + tap] + blend * (floats[row + taps + tap] - floats[row + tap]);
          leftSum += weight * floats[(left >> 2) + at + tap];
          rightSum += weight * floats[(right >> 2) + at + tap];
        }
        floats[(leftOut >> 2) + i] = leftSum;
        floats[(rightOut >> 2) + i] = rightSum;
      }
    },
  };
}

/** Compiles the fastest kernel that this processor can run. */
export function openKernel(memory: WebAssembly.Memory): SincKernel {
  if (!hasSimd()) return scalarKernel(memory);
  const module = new WebAssembly.Module(Uint8Array.fromBase64(built.base64));
  return new WebAssembly.Instance(module, { host: { memory } }).exports as unknown as SincKernel;
}

/** A text that differs between kernels whose samples may differ. */
export function kernelIdentity(): string {
  return hasSimd() ? built.base64 : "scalar";
}
