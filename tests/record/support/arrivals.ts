// A pacer on a simulated clock, fed by a source whose every chunk knows when it was made.
import { Pacer } from "../../../src/record/pacing/pacer.ts";
import type { Timing } from "../../../src/record/pacing/timing.ts";
import { SimulatedClock } from "../../support/simulated_clock.ts";
import { seededRandom } from "./rig.ts";

/** What can happen to a source. Each is followed by `thenMs` of good behaviour. */
export type Fault =
  /** It sends nothing, then catches up at `speed` times real time. With `lostMs`, it never sends that much. */
  | { kind: "stall"; ms: number; speed: number; lostMs?: number }
  /** It leaves audio out. */
  | { kind: "hole"; ms: number }
  /** It sends at `speed`, under 1, and then the rest at once, unless that `isLost`. */
  | { kind: "dribble"; ms: number; speed: number; isLost?: boolean }
  /** All its audio is late by `byMs`, until it catches up at once. */
  | { kind: "delay"; ms: number; byMs: number }
  /** After `silentMs`, other audio takes its place, at `speed` times real time. */
  | { kind: "fallback"; ms: number; speed: number; silentMs: number }
  /** The recorder is paused. The first `keptMs` wait in a pipe, and the rest is lost. */
  | { kind: "freeze"; ms: number; keptMs: number };

export interface Pattern {
  timing: Timing;
  chunkMs: number;
  burstMs?: number;
  jitterMs?: number;
  seed?: number;
  /** When the audio that was whole at `readyMs` is passed on, by a source that sends it in lumps. */
  lumpedAtMs?: (readyMs: number) => number;
  faults: (Fault & { thenMs: number })[];
}

/** One chunk. Times are on the monotonic clock; a fallback's audio has no `madeMs`. */
export interface Sent {
  madeMs?: number;
  arrivedMs: number;
  stored: { fromMs: number; toMs: number; atMs: number; isDoubtful: boolean }[];
}

function schedule(
  { chunkMs, burstMs = 0, jitterMs = 0, seed = 1, lumpedAtMs = (ms) => ms, faults }: Pattern,
) {
  const random = seededRandom(seed);
  const sent: Sent[] = [], pauses: number[][] = [];
  let madeMs = -burstMs, lastMs = 0;
  const arrive = (atMs: number, madeMs?: number) =>
    sent.push({ madeMs, arrivedMs: lastMs = Math.max(lastMs, atMs), stored: [] });
  const send = (notBeforeMs = 0) => {
    arrive(Math.max(notBeforeMs, lumpedAtMs(madeMs + chunkMs) + jitterMs * random() ** 4), madeMs);
    madeMs += chunkMs;
  };
  const sendUntil = (endMs: number, notBefore = () => 0) => {
    while (madeMs < endMs) send(notBefore());
  };
  sendUntil(6000);
  for (const fault of faults) {
    const fromMs = madeMs, toMs = fromMs + fault.ms;
    if (fault.kind === "stall") {
      madeMs += Math.min(fault.lostMs ?? 0, fault.ms);
      for (let atMs = toMs; madeMs + chunkMs < atMs;) {
        send(atMs);
        atMs += chunkMs / fault.speed;
      }
    } else if (fault.kind === "dribble") {
      const sentToMs = fault.isLost ? fromMs + fault.ms * fault.speed : toMs;
      sendUntil(sentToMs, () => Math.min(toMs, fromMs + (madeMs - fromMs) / fault.speed));
      madeMs = Math.max(madeMs, toMs);
    } else if (fault.kind === "delay") {
      sendUntil(toMs + fault.byMs, () => Math.min(madeMs, toMs) + fault.byMs);
    } else if (fault.kind === "fallback") {
      madeMs = toMs + fault.silentMs;
      for (let atMs = fromMs + fault.silentMs; atMs < madeMs; atMs += chunkMs / fault.speed) arrive(atMs);
    } else {
      if (fault.kind === "freeze") {
        pauses.push([lastMs, toMs]);
        sendUntil(Math.min(toMs, fromMs + fault.keptMs), () => toMs);
      }
      madeMs = Math.max(madeMs, toMs);
    }
    sendUntil(madeMs + fault.thenMs);
  }
  return { sent, pauses };
}

/** Runs a pattern to its end, and tells what became of each chunk. */
export function pace(pattern: Pattern) {
  const { sent, pauses } = schedule(pattern);
  const clock = new SimulatedClock(0);
  const runs: { fromMs: number; afterMs: number }[] = [], warnings: string[] = [];
  let isDoubtful = false;
  const sink = {
    endMs: -Infinity,
    open(fromMs: number) {
      runs.push({ fromMs, afterMs: sink.endMs });
      sink.endMs = fromMs;
    },
    write({ samples, sampleRate, of }, stretch: number) {
      const fromMs = sink.endMs;
      sink.endMs += samples.length * 500 / sampleRate * stretch;
      of.stored.push({ fromMs, toMs: sink.endMs, atMs: clock.monotonicMs(), isDoubtful });
    },
    doubt: (reason?: string) => void (isDoubtful = !!reason),
    close() {},
  };
  const pacer = new Pacer(pattern.timing, sink, clock, (message) => warnings.push(message));
  const samples = new Int16Array(16), sampleRate = 8000 / pattern.chunkMs;
  let tickAtMs = 100;
  for (const each of sent) {
    for (; tickAtMs < each.arrivedMs; tickAtMs += 100) {
      if (pauses.some(([fromMs, toMs]) => tickAtMs > fromMs && tickAtMs < toMs)) continue;
      clock.advance(tickAtMs - clock.monotonicMs());
      pacer.tick();
    }
    clock.advance(each.arrivedMs - clock.monotonicMs());
    const chunk = { samples, sampleRate, of: each };
    pacer.push(chunk);
  }
  pacer.end();
  return { sent, runs, warnings };
}
