// A server's log is written behind its back, since a pipe that nobody reads blocks whoever writes to it.

/** Past this, lines are counted and dropped. */
const MAX_WAITING_LENGTH = 1_000_000;

let waiting = "";
let droppedCount = 0;
let writing: Promise<void> | undefined;

async function drain(): Promise<void> {
  while (waiting) {
    const lost = droppedCount > 0
      ? `${droppedCount} lines of the log were dropped: nobody was reading it\n`
      : "";
    let bytes = new TextEncoder().encode(waiting + lost);
    [waiting, droppedCount] = ["", 0];
    // A closed stderr leaves nowhere to report that it is closed.
    while (bytes.length > 0) bytes = bytes.subarray(await Deno.stderr.write(bytes).catch(() => Infinity));
  }
  writing = undefined;
}

/** Queues a line for stderr. It never waits. */
export function queueLine(line: string): void {
  if (waiting.length > MAX_WAITING_LENGTH) droppedCount++;
  else waiting += `${line}\n`;
  writing ??= drain();
}

/** Settles when every queued line is written. */
export function linesWritten(): Promise<void> {
  return writing ?? Promise.resolve();
}
