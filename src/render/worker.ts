// A rendering thread. It touches no file: each task brings its own bytes.
import { oneAtATime } from "../async/one_at_a_time.ts";
import { answerCalls } from "../async/worker.ts";
import { perform } from "./perform.ts";
import type { Task } from "./task.ts";

const inTurn = oneAtATime();
const calls = { perform: (task: Task): Promise<Uint8Array> => inTurn(() => perform(task)) };

/** What a rendering thread does. */
export type RenderCalls = typeof calls;

answerCalls(calls);
