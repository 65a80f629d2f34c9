// A rendering thread. It touches no file: each task brings its own bytes.
import { messageOf } from "../errors.ts";
import { perform } from "./perform.ts";
import type { Reply, Task } from "./task.ts";

const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;

async function answer(task: Task): Promise<void> {
  try {
    const bytes = await perform(task);
    scope.postMessage({ bytes } satisfies Reply, [bytes.buffer as ArrayBuffer]);
  } catch (error) {
    scope.postMessage({ failure: messageOf(error) } satisfies Reply);
  }
}

let turn = Promise.resolve();
scope.onmessage = ({ data }: MessageEvent<Task>) => void (turn = turn.then(() => answer(data)));
