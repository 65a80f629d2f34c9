// The real recording worker, with a way to make it crash.
import "../../../src/record/workers/worker.ts";

self.addEventListener("message", ({ data }) => {
  if (data.method === "retune" && data.args[0].tuning.gainDb === -1) throw new Error("A made-up crash");
});
