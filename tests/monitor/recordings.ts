import { join } from "node:path";

/** 24 ms of silence at 48 kHz and 128 kbit/s. */
const FRAME = Uint8Array.fromHex("fffb9400".padEnd(768, "0"));

/** The name of a recording that starts at `timeMs`, in UTC. */
export function nameAt(timeMs: number) {
  return `${new Date(timeMs).toISOString().replace(/\D/g, "").slice(0, 14)}.mp3`;
}

/** Writes, or adds to, a silent recording of about 16 kB a second, and returns its name. */
export function putRecording(folder: string, startMs: number, seconds = 1) {
  Deno.mkdirSync(folder, { recursive: true });
  const bytes = Uint8Array.from({ length: seconds * 42 * FRAME.length }, (_, at) => FRAME[at % FRAME.length]);
  Deno.writeFileSync(join(folder, nameAt(startMs)), bytes, { append: true });
  return nameAt(startMs);
}
