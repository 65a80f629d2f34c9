import { dirname } from "node:path";
import { sleep } from "../time/clock.ts";
import { makeFolder } from "./known_disks.ts";

const RETRY_MS = 25;

/** Waits for a lock that holds between processes. The system takes it back when its holder dies. */
export async function waitForLock(path: string, signal?: AbortSignal): Promise<Disposable> {
  await makeFolder(dirname(path));
  using stack = new DisposableStack();
  const file = stack.use(await Deno.open(path, { write: true, create: true }));
  // A blocking lock could not be given up, and would take a thread from file reads while it waits.
  while (!await file.tryLock(true)) {
    signal?.throwIfAborted();
    await sleep(RETRY_MS);
  }
  return stack.move();
}
