// More channels than threads, so that each thread's fault touches several channels and must spare the rest.
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { Recorder } from "../../src/record/recorder.ts";
import { StationClock } from "../../src/time/clock.ts";
import { NOON } from "../support/archive.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";
import { alarmBoard, recordingsIn, specFor } from "./support/rig.ts";
import { FAULTS } from "./support/thread_faults.ts";

const FRAGILE = new URL("./support/fragile_worker.ts", import.meta.url);
const THREADS = 4;

/** Eight channels: `ch0` shares its thread with `ch4`, and so on. */
function eightChannels(patienceMs?: number) {
  const dir = scratch();
  const alarms = alarmBoard();
  const format = { sampleRate: 16000, channels: 1 };
  const specs = Array.from({ length: 2 * THREADS }, (_, index) => ({
    ...specFor([dir.at(`ch${index}`)], format, { fileLengthMs: 86_400_000, sourceTimeoutMs: 3000 }),
    id: `ch${index}`,
    baseDir: dir.path,
  }));
  // Files are counted, and midnight would start another.
  const clock = new StationClock();
  clock.offsetMs = NOON - Date.now();
  const recorder = new Recorder(clock, alarms, FRAGILE, patienceMs);
  const files = () => specs.map(({ id }) => recordingsIn(dir.at(id)));
  return {
    dir,
    alarms,
    specs,
    recorder,
    files,
    /** Sets off a fault in each of some channels. A thread that is started again gets the sound settings. */
    async cause(faults: Record<number, number>) {
      const faulty = specs.map((spec, at) => ({
        ...spec,
        tuning: { ...spec.tuning, gainDb: faults[at] ?? 0 },
      }));
      await Promise.all([recorder.apply(faulty), recorder.apply(specs)]);
    },
    /** Waits until no alarm stands, and every channel has this many recordings and is adding to the last. */
    async recovers(counts: number[]) {
      await until(`${counts} recordings`, () => files().every(({ length }, at) => length >= counts[at]));
      const sizes = () => files().map((names, at) => statSync(dir.at(`ch${at}`, names.at(-1)!)).size);
      const before = sizes();
      await until("more audio", () => sizes().every((size, at) => size > before[at]));
      await until("the alarms to clear", () => alarms.standing.size === 0);
      assert.deepEqual(files().map(({ length }) => length), counts);
    },
    async [Symbol.asyncDispose]() {
      await recorder[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

Deno.test("each thread's crash breaks only its own channels, and they record again", async () => {
  await using station = eightChannels();
  await station.recorder.apply(station.specs);
  const counts = station.specs.map(() => 1);
  for (let thread = 0; thread < THREADS; thread++) {
    await until("audio", () => station.recorder.status().every(({ state }) => state === "recording"));
    await station.cause({ [thread]: FAULTS.crash });
    await until("its alarms", () => station.alarms.raised.length >= 2 * (thread + 1));
    assert.deepEqual(
      station.alarms.raised.slice(2 * thread),
      [thread, thread + 4].map((n) => `source-lost ch${n}`),
    );
    counts[thread] = counts[thread + THREADS] = 2;
  }
  await station.recovers(counts);
});

testWith(
  ["mkfifo", { Linux: Deno.build.os === "linux" }],
  "each thread recovers from another kind of hang",
  async () => {
    await using station = eightChannels(5000);
    const { dir, specs, alarms } = station;
    await runOk("mkfifo", [dir.at("fifo")]);
    // It shares the thread that blocks, and ignores both SIGTERM and its closed output.
    const script = "trap '' TERM PIPE; echo $$ >> pids; while :; do head -c 6400 /dev/zero; sleep 0.09; done";
    specs[5].source = { command: ["sh", "-c", script] };
    await station.recorder.apply(specs);
    await until("audio", () => station.recorder.status().every(({ state }) => state === "recording"));
    const [pid] = readFileSync(dir.at("pids"), "utf8").split("\n");
    await station.cause({ 0: FAULTS.spin, 1: FAULTS.block, 2: FAULTS.mute, 3: FAULTS.wedge });
    try {
      const told = ["source-lost ch0", "source-lost ch1", "recording-stalled ch2", "recording-stalled ch3"];
      await until("the alarms", () => told.every((alarm) => alarms.raised.includes(alarm)));
      await until("ch7 to lose its thread", () => alarms.raised.includes("source-lost ch7"));
      await until("the alarms to clear", () => alarms.standing.size === 0);
      await until("audio again", () => station.recorder.status().every(({ state }) => state === "recording"));
      const counts = station.files().map(({ length }) => length);
      assert.deepEqual(counts.map((count) => Math.min(2, count)), [2, 2, 2, 2, 2, 2, 1, 2]);
      assert.ok(await Deno.readTextFile(`/proc/${pid}/stat`).then((text) => / Z /.test(text), () => true));
    } finally {
      (await Deno.open(dir.at("fifo"), { read: true, write: true })).close();
    }
  },
);
