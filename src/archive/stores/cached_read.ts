// Handing a read to a thread and back costs more than copying the bytes. But a read on the serving thread could hang
// it with a dead share. Linux has a third way: a read that gives only what is in memory, and never waits.

/** Fills as much of `bytes` as it can at once, from the start, and returns how many that is. */
export type CachedRead = (descriptor: number, bytes: Uint8Array<ArrayBuffer>, offset: number) => number;

const RWF_NOWAIT = 8;

const SYMBOLS = {
  preadv2: { parameters: ["i32", "buffer", "i32", "i64", "i32"], result: "i32", optional: true },
} as const;

function load(descriptor: number, path: string): CachedRead | undefined {
  if (Deno.build.os !== "linux" || Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return;
  // It is not promised that the runtime's descriptors are the system's, and another file's bytes would be wrong audio.
  if (Deno.readLinkSync(`/proc/self/fd/${descriptor}`) !== Deno.realPathSync(path)) return;
  const { preadv2 } = Deno.dlopen("libc.so.6", SYMBOLS).symbols;
  if (!preadv2) return;
  const vector = new BigUint64Array(2);
  return (descriptor, bytes, offset) => {
    vector[0] = Deno.UnsafePointer.value(Deno.UnsafePointer.of(bytes));
    vector[1] = BigInt(bytes.length);
    return Math.max(0, preadv2(descriptor, vector, 1, BigInt(offset), RWF_NOWAIT));
  };
}

let loaded: { readonly read?: CachedRead } | undefined;

/** The way to read what is in memory, if this system has one. It is told by a file that has just been opened. */
export function cachedReadFor(descriptor: number, path: string): CachedRead | undefined {
  try {
    loaded ??= { read: load(descriptor, path) };
  } catch {
    // There is no glibc or no /proc. Every read then goes by a thread, which gives the same bytes.
    loaded = {};
  }
  return loaded.read;
}
