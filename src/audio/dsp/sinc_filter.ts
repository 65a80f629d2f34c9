// Interpolation by a sinc under a Kaiser window, for both recording and rendering. Each thread has one WebAssembly
// memory, made at first use. It holds the filters' tables, and after them the samples of the current call.
import type { Planes } from "./planes.ts";
import { openKernel, type SincKernel } from "./sinc_kernel.ts";

/** The shape of a filter. */
export interface SincFilter {
  /** Taps on each side: a multiple of 4. See `halfTaps`. */
  readonly half: number;
  /** How many positions between two samples have weights of their own. Those between are interpolated. */
  readonly phases: number;
  /** A share of the input's Nyquist frequency. */
  readonly cutoff: number;
  readonly kaiserBeta: number;
}

/**
 * Where to interpolate: output sample `n` lies at input sample `half - 1 + (offset + n × step) ÷ unit`.
 * `offset` is less than `unit`. With whole numbers, the positions are exact.
 */
export interface Positions {
  readonly offset: number;
  readonly step: number;
  readonly unit: number;
}

interface Workspace {
  readonly memory: WebAssembly.Memory;
  readonly kernel: SincKernel;
  /** Addresses, by filter. */
  readonly tables: Map<string, number>;
  tablesEnd: number;
}

const PAGE_BYTES = 65_536;
/** Past this size, all tables are dropped before another is made. */
const MAX_TABLE_BYTES = 8 << 20;

let workspace: Workspace | undefined;

/** The least number of taps on each side that the kernel takes, from `wanted` up. */
export function halfTaps(wanted: number): number {
  return 4 * Math.ceil(wanted / 4);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

function fillTable(table: Float32Array, { half, phases, cutoff, kaiserBeta }: SincFilter): void {
  const scale = cutoff / besselI0(kaiserBeta);
  for (let index = 0; index < table.length; index++) {
    const distance = index % (2 * half) - (half - 1) - Math.floor(index / (2 * half)) / phases;
    const angle = Math.PI * cutoff * distance;
    const window = besselI0(kaiserBeta * Math.sqrt(1 - (distance / half) ** 2));
    table[index] = scale * window * (angle === 0 ? 1 : Math.sin(angle) / angle);
  }
}

function openWorkspace(): Workspace {
  const memory = new WebAssembly.Memory({ initial: 4 });
  return { memory, kernel: openKernel(memory), tables: new Map(), tablesEnd: 0 };
}

function growTo(memory: WebAssembly.Memory, byteLength: number): void {
  const missing = byteLength - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
}

/** The address of a filter's table, which is made if it is not there. */
function tableOf(space: Workspace, filter: SincFilter): number {
  const key = `${filter.half} ${filter.phases} ${filter.cutoff} ${filter.kaiserBeta}`;
  const known = space.tables.get(key);
  if (known !== undefined) return known;
  if (space.tablesEnd > MAX_TABLE_BYTES) {
    space.tables.clear();
    space.tablesEnd = 0;
  }
  const address = space.tablesEnd, length = (filter.phases + 1) * 2 * filter.half;
  growTo(space.memory, address + 4 * length);
  fillTable(new Float32Array(space.memory.buffer, address, length), filter);
  space.tables.set(key, address);
  space.tablesEnd += 4 * length;
  return address;
}

/** Lays out the memory for one call. `convolve` then filters `left` and `right` into `leftOut` and `rightOut`. */
function prepare(filter: SincFilter, inputCount: number, count: number, { offset, step, unit }: Positions) {
  const space = workspace ??= openWorkspace();
  const { memory, kernel } = space;
  const table = tableOf(space, filter);
  // Five areas of one size, at 4 bytes a frame, in whole vectors.
  const size = 16 * Math.ceil(Math.max(inputCount, count) / 4);
  const pcm = space.tablesEnd;
  const left = pcm + size, right = left + size, leftOut = right + size, rightOut = leftOut + size;
  growTo(memory, rightOut + size);
  const { half, phases } = filter;
  const convolve = (): void =>
    kernel.convolve(table, 2 * half, phases, left, right, leftOut, rightOut, count, offset, step, unit);
  return { buffer: memory.buffer, kernel, convolve, pcm, left, right, leftOut, rightOut };
}

/** Fills `output`, which is not empty, from one or two channels. `input` must cover every tap. */
export function filterPlanes(filter: SincFilter, input: Planes, positions: Positions, output: Planes): void {
  const count = output[0].length;
  const { buffer, convolve, left, right, leftOut, rightOut } = prepare(
    filter,
    input[0].length,
    count,
    positions,
  );
  // The kernel always works on two channels, so mono is worked out twice.
  new Float32Array(buffer, left).set(input[0]);
  new Float32Array(buffer, right).set(input.at(-1)!);
  convolve();
  output[0].set(new Float32Array(buffer, leftOut, count));
  output[1]?.set(new Float32Array(buffer, rightOut, count));
}

/**
 * Makes `count` frames (at least one) of interleaved stereo from `head` followed by `tail`.
 * The result is overwritten by the next call to any filter on this thread.
 */
export function filterStereo(
  filter: SincFilter,
  head: Int16Array,
  tail: Int16Array,
  positions: Positions,
  count: number,
): Int16Array {
  // Rounding in fractional positions can take the last tap one frame past the input, so a silent frame follows it.
  const inputCount = (head.length + tail.length) / 2 + 1;
  const { buffer, kernel, convolve, pcm, ...planes } = prepare(filter, inputCount, count, positions);
  const samples = new Int16Array(buffer, pcm, 2 * inputCount).fill(0, -2);
  samples.set(head);
  samples.set(tail, head.length);
  kernel.split(pcm, planes.left, planes.right, inputCount);
  convolve();
  kernel.join(pcm, planes.leftOut, planes.rightOut, count);
  return new Int16Array(buffer, pcm, 2 * count);
}
