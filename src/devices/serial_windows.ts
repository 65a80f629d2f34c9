// A serial port through kernel32. The `serialport` package reads with a libuv loop there, which aborts Deno.
import { Buffer } from "node:buffer";

const SYMBOLS = {
  CreateFileW: { parameters: ["buffer", "u32", "u32", "pointer", "u32", "u32", "pointer"], result: "isize" },
  GetCommState: { parameters: ["isize", "buffer"], result: "i32" },
  SetCommState: { parameters: ["isize", "buffer"], result: "i32" },
  SetCommTimeouts: { parameters: ["isize", "buffer"], result: "i32" },
  PurgeComm: { parameters: ["isize", "u32"], result: "i32" },
  ClearCommError: { parameters: ["isize", "buffer", "buffer"], result: "i32" },
  ReadFile: { parameters: ["isize", "buffer", "u32", "buffer", "pointer"], result: "i32", nonblocking: true },
  CloseHandle: { parameters: ["isize"], result: "i32" },
  GetLastError: { parameters: [], result: "u32" },
} as const;

const GENERIC_READ_AND_WRITE = 0xc000_0000;
const OPEN_EXISTING = 3;
const INVALID_HANDLE = -1n;
const PURGE_RXCLEAR = 8;
const MAXDWORD = 0xffff_ffff;
/** The size of winbase.h's DCB, and where its members are. */
const DCB = { bytes: 28, baudRate: 4, flags: 8, byteSize: 18, parity: 19, stopBits: 20 };
/** fBinary, and DTR and RTS held on, from which some clocks draw their power. There is no flow control. */
const DCB_FLAGS = 1 | 1 << 4 | 1 << 12;
const READ_BYTES = 256;
const OPEN_FAILURES: Record<number, string> = {
  2: "there is no such port",
  5: "another program is using it",
  32: "another program is using it",
};

let library: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;

/** Opens a port such as COM3, 8N1. A read gives what has come as soon as there is some, and nothing after `waitMs`. */
export function openWindowsPort(
  path: string,
  baudRate: number,
  waitMs: number,
): { read(): Promise<Uint8Array>; close(): void } {
  const kernel = (library ??= Deno.dlopen("kernel32.dll", SYMBOLS)).symbols;
  // Past COM9, a port is found only by this form of its name.
  const name = Buffer.from(`${path.startsWith("\\\\") ? "" : "\\\\.\\"}${path}\0`, "utf16le");
  const handle = kernel.CreateFileW(name, GENERIC_READ_AND_WRITE, 0, null, OPEN_EXISTING, 0, null);
  if (handle === INVALID_HANDLE) {
    const code = kernel.GetLastError();
    throw new Error(OPEN_FAILURES[code] ?? `it is missing or in use (os error ${code})`);
  }
  const state = Buffer.alloc(DCB.bytes);
  state.writeUInt32LE(DCB.bytes);
  const isPort = kernel.GetCommState(handle, state);
  state.writeUInt32LE(baudRate, DCB.baudRate);
  state.writeUInt32LE(DCB_FLAGS, DCB.flags);
  state[DCB.byteSize] = 8;
  state[DCB.parity] = state[DCB.stopBits] = 0;
  // COMMTIMEOUTS: with its first two members at MAXDWORD, a read waits only for the first byte.
  const timeouts = Uint32Array.of(MAXDWORD, MAXDWORD, waitMs, 0, 0);
  if (!isPort || !kernel.SetCommState(handle, state) || !kernel.SetCommTimeouts(handle, timeouts)) {
    kernel.CloseHandle(handle);
    throw new Error(isPort ? `it does not take ${baudRate} baud` : "it is not a serial port");
  }
  kernel.PurgeComm(handle, PURGE_RXCLEAR);
  return {
    async read(): Promise<Uint8Array> {
      const [bytes, count] = [new Uint8Array(READ_BYTES), new Uint32Array(1)];
      const isRead = await kernel.ReadFile(handle, bytes, bytes.length, count, null);
      // An unplugged adapter may read as empty just like a quiet one, but refuses everything else.
      const isThere = count[0] > 0 || kernel.ClearCommError(handle, new Uint32Array(1), new Uint32Array(3));
      if (!isRead || !isThere) throw new Error(`The serial port ${path} has gone`);
      return bytes.subarray(0, count[0]);
    },
    close: () => void kernel.CloseHandle(handle),
  };
}
