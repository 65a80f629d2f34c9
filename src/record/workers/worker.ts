// A thread that records some channels, out of reach of whatever the server is doing.
import { oneAtATimeBy } from "../../async/one_at_a_time.ts";
import { answerCalls } from "../../async/worker.ts";
import { loadEncoder } from "../../audio/codecs/encoder.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { keepDiskNotesIn } from "../../files/known_disks.ts";
import { StationClock } from "../../time/clock.ts";
import { ChannelRecorder, type RecorderHost } from "../channel_recorder.ts";
import { inheritLocks } from "../folder_lock.ts";
import { followPrograms, programsEnded } from "../sources/child_process.ts";
import type { ChannelSpec } from "../spec.ts";
import { findStoredEnd } from "../stored_end.ts";
import { Ticker } from "../ticker.ts";
import type { Notice, RecorderCalls } from "./messages.ts";

const TICKS_PER_REPORT = 4;

const clock = new StationClock();
const recorders = new Map<string, ChannelRecorder>();
const inTurn = oneAtATimeBy<string>();
let wantsSpectrum = false;

const host: RecorderHost = {
  clock,
  ticker: new Ticker(clock),
  warn: (id, message) => log.warn(message, { channel: id }),
  onChange: report,
};

function report(): void {
  tell({ kind: "report", reports: [...recorders.values()].map((recorder) => recorder.report) });
}

async function start(spec: ChannelSpec): Promise<string | undefined> {
  const { id, format: { encoder, isCopy } } = spec;
  const recorder = new ChannelRecorder(
    spec,
    encoder === "pcm" || isCopy ? undefined : await loadEncoder(encoder),
    host,
  );
  const conflict = await recorder.claim().then(() => undefined, messageOf);
  recorders.set(id, recorder);
  void findStoredEnd(spec, recorder.track, host.clock.nowMs());
  recorder.start();
  return conflict;
}

async function stop(id: string): Promise<void> {
  const recorder = recorders.get(id);
  recorders.delete(id);
  await recorder?.stop();
  await programsEnded();
  tell({ kind: "stopped", id, report: recorder?.report });
}

const tell = answerCalls<Notice>(
  {
    setConditions(conditions): void {
      ({ clockOffsetMs: clock.offsetMs, wantsSpectrum } = conditions);
      keepDiskNotesIn(conditions.diskNoteFolders);
      inheritLocks(conditions.abandonedFolders);
    },
    start: (spec) => inTurn(spec.id, () => start(spec)),
    retune: (spec) => inTurn(spec.id, () => recorders.get(spec.id)?.retune(spec)),
    stop: (id) => inTurn(id, () => stop(id)),
  } satisfies RecorderCalls,
);

async function keepReporting(): Promise<never> {
  for (let count = 0;; count++) {
    await host.ticker.next();
    const isDue = count % TICKS_PER_REPORT === 0;
    if (isDue) report();
    if (!isDue && !wantsSpectrum) continue;
    const readings = [...recorders.values()].flatMap(({ track }) => track.meter.read(wantsSpectrum) ?? []);
    if (readings.length > 0) tell({ kind: "levels", readings });
  }
}

followPrograms((pids) => tell({ kind: "programs", pids }));
keepReporting();
