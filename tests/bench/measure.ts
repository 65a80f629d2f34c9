// What the benchmark's rows share. Processes are measured through /proc, so it runs on Linux only.
import { runOk } from "../support/tools.ts";

/** One line of the result. `holds` is absent where there is no target. */
export interface Figure {
  work: string;
  ours: string;
  peer?: string;
  ratio?: number;
  target?: string;
  holds?: boolean;
}

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

export const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

export function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values: number[]) => percentile(values, 0.5);

/** Our figure beside the peer's, with a bound on their ratio. */
export function compared(
  work: string,
  [ours, peer]: number[],
  format: (value: number) => string,
  bound: "≤" | "≥",
  limit: number,
): Figure {
  const ratio = ours / peer;
  const holds = bound === "≤" ? ratio <= limit : ratio >= limit;
  return { work, ours: format(ours), peer: format(peer), ratio, target: `${bound} ${limit} ×`, holds };
}

/** A figure that must stay under a limit. */
export function under(work: string, value: number, limit: number, unit: string): Figure {
  const ours = `${Number(value.toPrecision(3))} ${unit}`;
  return { work, ours, target: `< ${limit} ${unit}`, holds: value < limit };
}

/** A count of faults, which must be zero. */
export function none(work: string, count: number): Figure {
  return { work, ours: String(count), target: "0", holds: count === 0 };
}

/** The medians of measurements taken in turn, so that a slow spell of the machine hits all of them. */
export async function inTurn(rounds: number, measures: (() => Promise<number>)[]) {
  const results = measures.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measures.entries()) results[index].push(await measure());
  }
  return results.map(median);
}

export async function secondsOf(program: string, args: string[]) {
  const started = performance.now();
  await runOk(program, args);
  return (performance.now() - started) / 1000;
}

/** User and system time of all of a process's threads. Linux counts it in hundredths. */
export function cpuSeconds(pid: number) {
  const fields = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

function megabytes(path: string, key: string) {
  return Number(new RegExp(`^${key}:\\s+(\\d+)`, "m").exec(Deno.readTextFileSync(path))![1]) * 1024 / 1e6;
}

/** The proportional set size, which counts a library that forty processes share only once. */
export const proportionalMb = (pid: number) => megabytes(`/proc/${pid}/smaps_rollup`, "Pss");

export const residentMb = (pid: number) => megabytes(`/proc/${pid}/status`, "VmRSS");

export const peakResidentMb = (pid: number) => megabytes(`/proc/${pid}/status`, "VmHWM");

export const descriptorCount = (pid: number) => [...Deno.readDirSync(`/proc/${pid}/fd`)].length;

/** The time that this machine has worked, and that its host has withheld from it, in ticks. */
export function machineTicks() {
  const [user, nice, system, , , , softirq, stolen] = Deno.readTextFileSync("/proc/stat").split(/\s+/).slice(
    1,
    9,
  ).map(Number);
  return { worked: user + nice + system + softirq, stolen };
}

/** A process that is ended when its `await using` does. */
export function background(program: string, args: string[], options: Deno.CommandOptions = {}) {
  const child = new Deno.Command(program, { args, stdin: "null", stdout: "null", ...options }).spawn();
  let hasExited = false;
  const status = child.status.finally(() => hasExited = true);
  return {
    child,
    async [Symbol.asyncDispose]() {
      if (!hasExited) child.kill(program === "ffmpeg" ? "SIGKILL" : "SIGTERM");
      await status;
    },
  };
}
