// The real recording worker, with ways to make it fail. A retune to one of these gains sets them off.
import "../../../src/record/workers/worker.ts";
import { ChannelRecorder } from "../../../src/record/channel_recorder.ts";
import { Writer } from "../../../src/record/writing/writer.ts";
import { FAULTS } from "./thread_faults.ts";

const retune = ChannelRecorder.prototype.retune;

ChannelRecorder.prototype.retune = function (spec) {
  const { gainDb } = spec.tuning;
  retune.call(this, spec);
  if (gainDb === FAULTS.crash) reportError(new Error("A made-up crash"));
  while (gainDb === FAULTS.spin);
  // No thread can be ended while it is in a system call, so this one keeps its locks.
  if (gainDb === FAULTS.block) Deno.readFileSync(`${spec.baseDir}/fifo`);
  if (gainDb === FAULTS.wedge) this.stop = () => new Promise(() => {});
};

const retuneWriter = Writer.prototype.retune;

Writer.prototype.retune = function (spec) {
  retuneWriter.call(this, spec);
  if ([FAULTS.mute, FAULTS.wedge].includes(spec.tuning.gainDb)) this.add = () => {};
};
