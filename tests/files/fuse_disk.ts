// An empty FUSE file system of 1,000 fragments of 4 KiB, 250 of them free, whose block size is 1 MiB, as on the shared
// folders of container hosts. Its stdin is /dev/fuse. The layouts are those of linux/fuse.h.
import { Buffer } from "node:buffer";

const [GETATTR, STATFS, INIT] = [3, 17, 26];
const ENOSYS = 38;

function words(length: number, values: Record<number, number>) {
  const bytes = Buffer.alloc(length);
  for (const [offset, value] of Object.entries(values)) bytes.writeUInt32LE(value, +offset);
  return bytes;
}

const ANSWERS: Record<number, Buffer> = {
  [INIT]: words(64, { 0: 7, 4: 31, 20: 4096 }),
  [GETATTR]: words(104, { 16: 1, 76: 0o40755, 80: 1 }),
  [STATFS]: words(80, { 0: 1000, 8: 250, 16: 250, 40: 2 ** 20, 44: 255, 48: 4096 }),
};

// An answer must be one write, and the runtime's stdout would split it at any byte that is a line end.
const libc = Deno.dlopen("libc.so.6", { write: { parameters: ["i32", "buffer", "usize"], result: "isize" } });
const request = Buffer.alloc(2 ** 17);
// Unmounting makes the read fail, which ends the program.
while (Deno.stdin.readSync(request)) {
  const body = ANSWERS[request.readUInt32LE(4)] ?? Buffer.alloc(0);
  const header = words(16, { 0: 16 + body.length, 4: body.length > 0 ? 0 : -ENOSYS >>> 0 });
  request.copy(header, 8, 8, 16);
  libc.symbols.write(0, Buffer.concat([header, body]), BigInt(16 + body.length));
}
