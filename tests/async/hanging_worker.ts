import { answerCalls } from "../../src/async/worker.ts";

answerCalls({
  double: (n: number) => 2 * n,
  spin() {
    while (true);
  },
  die: () => new Promise(() => setTimeout(() => Promise.reject(new Error("A made-up crash")))),
});
