// What the benchmark's rows share. It runs on Linux only.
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

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, Math.max(0, ms)));

export const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

export function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values: number[]) => percentile(values, 0.5);

/** The value that each turn gave. A single number is a size, or the like, that does not vary. */
type Turns = number[] | number;

const rounded = (value: number) => value >= 100 ? Math.round(value) : Number(value.toPrecision(3));

const middleOf = (turns: Turns) => median([turns].flat());

/** The median, and the range of the turns. */
export function withRange(turns: Turns, unit: string) {
  const middle = `${rounded(middleOf(turns))} ${unit}`.replace(/ (?=[%/]|$)/, "");
  if (typeof turns === "number") return middle;
  return `${middle} (${rounded(Math.min(...turns))}–${rounded(Math.max(...turns))})`;
}

/** A figure with no target. */
export function shown(work: string, turns: Turns, unit: string): Figure {
  return { work, ours: withRange(turns, unit) };
}

/** Our figure beside the peer's, and the ratio of their medians, which may have a bound. */
export function compared(
  work: string,
  [ours, peer]: Turns[],
  unit: string,
  bound?: ["≤" | "≥", number],
): Figure {
  const ratio = middleOf(ours) / middleOf(peer);
  const figure = { ...shown(work, ours, unit), peer: withRange(peer, unit), ratio };
  if (!bound) return figure;
  const [sign, limit] = bound;
  return { ...figure, target: `${sign} ${limit} ×`, holds: sign === "≤" ? ratio <= limit : ratio >= limit };
}

/** A figure whose median must stay under a limit. */
export function under(work: string, turns: Turns, limit: number, unit: string): Figure {
  return {
    ...shown(work, turns, unit),
    target: `< ${withRange(limit, unit)}`,
    holds: middleOf(turns) < limit,
  };
}

/** A count of faults, which must be zero. */
export function none(work: string, count: number): Figure {
  return { work, ours: String(count), target: "0", holds: count === 0 };
}

/** Takes every measure once in each turn, so that a slow spell of the machine hits all. Gives each one's results. */
export async function inTurn<T extends unknown[]>(
  measures: [...{ [K in keyof T]: () => Promise<T[K]> }],
  turns = 3,
) {
  const results = measures.map((): unknown[] => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, measure] of measures.entries()) results[index].push(await measure());
  }
  return results as { [K in keyof T]: T[K][] };
}

/** One field of every turn's result. */
export const each = <K extends string>(turns: Record<K, number>[], key: K) => turns.map((turn) => turn[key]);

export async function secondsOf(program: string, args: string[]) {
  const started = performance.now();
  await runOk(program, args);
  return (performance.now() - started) / 1000;
}

/** A program's output, wall time, CPU time and peak memory, by GNU time. */
export async function timed(program: string, args: string[]) {
  const { stdout, stderr } = await runOk("/usr/bin/time", ["-f", "%e %U %S %M", program, ...args]);
  const [seconds, user, system, kilobytes] = stderr.trim().split("\n").at(-1)!.split(" ").map(Number);
  return { stdout, seconds, cpu: user + system, megabytes: kilobytes * 1024 / 1e6 };
}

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
