// The rendering threads. They start when there is work for them, and end when there has been none for a while.
import { Thread } from "../async/worker.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { runningJobs } from "./jobs.ts";
import type { Task } from "./task.ts";
import type { RenderCalls } from "./worker.ts";

const IDLE_MS = 10_000;
/** A task is seconds of audio, so this is far more than the slowest machine needs. */
const SILENCE_MS = 60_000;
/** Each thread costs memory, so one job gets no more than this many, however many cores there are. */
const THREADS_FOR_ONE_JOB = 2;

/** Each with the timer that ends it when it is idle. */
const threads = new Map<Thread<RenderCalls>, ReturnType<typeof setTimeout> | undefined>();

function leastBusy(): Thread<RenderCalls> {
  for (const thread of threads.keys()) if (thread.hasEnded) threads.delete(thread);
  const [best] = [...threads.keys()].sort((a, b) => a.load - b.load);
  const most = Math.min(navigator.hardwareConcurrency, Math.max(THREADS_FOR_ONE_JOB, runningJobs()));
  if (best && (best.load === 0 || threads.size >= most)) return best;
  return new Thread(new URL("./worker.ts", import.meta.url), { name: "renderer", silenceMs: SILENCE_MS });
}

/** Has a worker make a task's product. */
export async function runTask(task: Task): Promise<Uint8Array> {
  const thread = leastBusy();
  clearTimeout(threads.get(thread));
  threads.set(thread, undefined);
  try {
    return await thread.call("perform", task);
  } catch (cause) {
    throw new AircheckError("failed", `Cannot render the audio: ${messageOf(cause)}`, { cause });
  } finally {
    if (thread.load === 0 && !thread.hasEnded) {
      clearTimeout(threads.get(thread));
      const timer = setTimeout(() => thread[Symbol.dispose](), IDLE_MS);
      Deno.unrefTimer(timer);
      threads.set(thread, timer);
    }
  }
}
