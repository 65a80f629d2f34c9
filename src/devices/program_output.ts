import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { within } from "../async/deadline.ts";

/** How long its output may go on after a program has ended. */
const GRACE_MS = 2000;

/**
 * Tells of each line on a program's stdout. It resolves when the program has ended, with its last line on stderr. A
 * driver may start a helper that keeps the pipes open for ever, so their end is not waited for.
 */
export async function followOutput(
  child: Deno.ChildProcess,
  onLine: (line: string) => void,
): Promise<Deno.CommandStatus & { lastWords: string }> {
  let lastWords = "";
  async function read(stream: ReadableStream<Uint8Array>, take: (line: string) => void): Promise<void> {
    for await (const line of createInterface({ input: Readable.from(stream) })) {
      if (line.trim()) take(line.trim());
    }
  }
  const reading = Promise.allSettled([
    read(child.stdout, onLine),
    read(child.stderr, (line) => lastWords = line),
  ]);
  const status = await child.status;
  await within(GRACE_MS, reading);
  return { ...status, lastWords };
}
