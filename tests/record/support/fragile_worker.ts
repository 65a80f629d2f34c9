// The real recording worker, with a way to make it crash.
import "../../../src/record/workers/worker.ts";

self.addEventListener("message", ({ data }) => {
  if (data.kind === "retune" && data.spec.tuning.gainDb === -1) throw new Error("A made-up crash");
});
