// A thread that reads the whole state database, which would keep requests waiting.
import { DatabaseSync } from "node:sqlite";
import { answerCalls } from "../async/worker.ts";
import { checkWhole } from "./damage.ts";

const calls = {
  check(path: string): void {
    using database = new DatabaseSync(path, { readOnly: true });
    checkWhole(database);
  },
};

/** What the thread offers. */
export type CheckCalls = typeof calls;

answerCalls(calls);
