// A thread that records some channels, out of reach of whatever the server is doing.
import { loadEncoder } from "../../audio/encoder.ts";
import { messageOf } from "../../errors.ts";
import { StationClock } from "../../time/clock.ts";
import { ChannelRecorder, type RecorderHost } from "../channel_recorder.ts";
import { programsEnded } from "../sources/child_process.ts";
import type { ChannelSpec } from "../spec.ts";
import { Ticker } from "../ticker.ts";
import type { Notice, Order } from "./messages.ts";

const TICKS_PER_REPORT = 4;

const port = self as unknown as Pick<MessagePort, "postMessage" | "onmessage">;
const clock = new StationClock();
const recorders = new Map<string, ChannelRecorder>();
const turns = new Map<string, Promise<void>>();
let wantsPictures = false;

const host: RecorderHost = {
  clock,
  ticker: new Ticker(clock),
  // The main thread writes the log: a terminal that is paused would hold up this one.
  warn: (id, message) => tell({ kind: "warning", id, message }),
  onChange: report,
};

function tell(notice: Notice): void {
  port.postMessage(notice);
}

function report(): void {
  tell({ kind: "report", reports: [...recorders.values()].map((recorder) => recorder.report) });
}

async function start(spec: ChannelSpec): Promise<void> {
  const { id, format: { encoder } } = spec;
  const recorder = new ChannelRecorder(
    spec,
    encoder === "pcm" ? undefined : await loadEncoder(encoder),
    host,
  );
  const conflict = await recorder.claim().then(() => undefined, messageOf);
  tell({ kind: "started", id, conflict });
  recorders.set(id, recorder);
  recorder.start();
}

async function stop(id: string): Promise<void> {
  const recorder = recorders.get(id);
  recorders.delete(id);
  await recorder?.stop();
  await programsEnded();
  tell({ kind: "stopped", id, report: recorder?.report });
}

function inTurn(id: string, work: () => void | Promise<void>): void {
  // A failure here is left unhandled, which ends the worker and has it started again.
  turns.set(id, (turns.get(id) ?? Promise.resolve()).then(work));
}

port.onmessage = ({ data: order }: MessageEvent<Order>) => {
  if (order.kind === "conditions") ({ clockOffsetMs: clock.offsetMs, wantsPictures } = order.conditions);
  else if (order.kind === "stop") inTurn(order.id, () => stop(order.id));
  else if (order.kind === "start") inTurn(order.spec.id, () => start(order.spec));
  else inTurn(order.spec.id, () => recorders.get(order.spec.id)?.retune(order.spec));
};

async function keepReporting(): Promise<never> {
  for (let count = 0;; count++) {
    await host.ticker.next();
    const isDue = count % TICKS_PER_REPORT === 0;
    if (isDue) report();
    if (!isDue && !wantsPictures) continue;
    const readings = [...recorders.values()].flatMap(({ track }) => track.meter.read(wantsPictures) ?? []);
    if (readings.length > 0) tell({ kind: "levels", readings });
  }
}

keepReporting();
