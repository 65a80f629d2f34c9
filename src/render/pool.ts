// The rendering threads. They start when there is work for them, and end when there has been none for a while.
import { AircheckError } from "../errors.ts";
import { runningJobs } from "./jobs.ts";
import type { Reply, Task } from "./task.ts";

const IDLE_MS = 10_000;
/** Each thread costs memory, so one job gets no more than this many, however many cores there are. */
const THREADS_FOR_ONE_JOB = 2;

const threads = new Set<Thread>();

class Thread {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "render" });
  readonly #waiting: ((reply: Reply) => void)[] = [];
  #idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    threads.add(this);
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      this.#waiting.shift()?.(data);
      if (this.load === 0) Deno.unrefTimer(this.#idleTimer = setTimeout(() => this.#end(), IDLE_MS));
    };
    this.#worker.onerror = (event) => {
      // Left alone, a worker's error would end the whole process, and the recording with it.
      event.preventDefault();
      this.#end();
      for (const settle of this.#waiting.splice(0)) settle({ failure: event.message });
    };
  }

  get load(): number {
    return this.#waiting.length;
  }

  run(task: Task): Promise<Reply> {
    clearTimeout(this.#idleTimer);
    this.#worker.postMessage(task);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #end(): void {
    threads.delete(this);
    this.#worker.terminate();
  }
}

function leastBusy(): Thread {
  const [best] = [...threads].sort((a, b) => a.load - b.load);
  const most = Math.min(navigator.hardwareConcurrency, Math.max(THREADS_FOR_ONE_JOB, runningJobs()));
  return !best || (best.load > 0 && threads.size < most) ? new Thread() : best;
}

/** Has a worker make a task's product. */
export async function runTask(task: Task): Promise<Uint8Array> {
  const reply = await leastBusy().run(task);
  if ("failure" in reply) throw new AircheckError("failed", `Cannot render the audio: ${reply.failure}`);
  return reply.bytes;
}
