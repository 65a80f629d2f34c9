// The thread on which a server reads, indexes and searches as-run logs.
import { parentPort, workerData } from "node:worker_threads";
import { AircheckError, messageOf } from "../errors.ts";
import { setLogFormat } from "../log.ts";
import { LogLibrary } from "./library.ts";
import type { Answer, Question } from "./library_thread.ts";

setLogFormat(workerData.logFormat);
const library = new LogLibrary();

async function answer({ id, call }: Question): Promise<Answer> {
  try {
    return {
      id,
      value: await (call.method === "find" ? library.find(...call.args) : library.files(...call.args)),
    };
  } catch (error) {
    return {
      id,
      error: { kind: error instanceof AircheckError ? error.kind : "failed", message: messageOf(error) },
    };
  }
}

parentPort!.on("message", async (question: Question) => parentPort!.postMessage(await answer(question)));
