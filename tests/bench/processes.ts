// What running processes take, as Linux tells it.
import { each, sleep, sum } from "./measure.ts";

/** User and system time of all threads, from each process's CPU clock. /proc has only hundredths of a second. */
function cpuSeconds(pids: number[]) {
  const libc = Deno.dlopen("libc.so.6", { clock_gettime: { parameters: ["i32", "buffer"], result: "i32" } });
  const time = new BigInt64Array(2);
  const seconds = pids.map((pid) => {
    // This is the number that clock_getcpuclockid gives.
    if (libc.symbols.clock_gettime(~pid << 3 | 2, time) !== 0) throw new Error(`Process ${pid} has ended`);
    return Number(time[0]) + Number(time[1]) / 1e9;
  });
  libc.close();
  return sum(seconds);
}

/** A process that has just ended counts as nothing. */
function orElse<T>(read: () => T, nothing: T) {
  try {
    return read();
  } catch {
    return nothing;
  }
}

function statusOf(pid: number, key: string) {
  const status = orElse(() => Deno.readTextFileSync(`/proc/${pid}/status`), "");
  return Number(new RegExp(`^${key}:\\s+(\\d+)`, "m").exec(status)?.[1] ?? 0);
}

const megabytes = (pid: number, key: string) => statusOf(pid, key) * 1024 / 1e6;

/**
 * Resident memory, with the program and its libraries counted once and in full. The proportional set size would
 * flatter aircheck, which shares Deno's code with the benchmark itself.
 */
function memoryMb(pids: number[]) {
  return sum(pids.map((pid) => megabytes(pid, "RssAnon") + megabytes(pid, "RssShmem"))) +
    Math.max(...pids.map((pid) => megabytes(pid, "RssFile")));
}

export function peakResidentMb(pid: number) {
  const peak = megabytes(pid, "VmHWM");
  if (peak === 0) throw new Error(`Process ${pid} has ended`);
  return peak;
}

/** The share of one core that processes take over a span that follows a warm-up, and their memory at its end. */
export async function usageOf(pids: number[], warmUpMs: number, spanMs: number) {
  await sleep(warmUpMs);
  const [fromMs, before] = [Date.now(), cpuSeconds(pids)];
  await sleep(spanMs);
  const [toMs, after] = [Date.now(), cpuSeconds(pids)];
  return { percent: 100_000 * (after - before) / (toMs - fromMs), mb: memoryMb(pids), fromMs, toMs };
}

/** What a process and all that it has started hold now. */
export function heldByTree(root: number) {
  const parents = [...Deno.readDirSync("/proc")].map(({ name }) => Number(name)).filter(Boolean)
    .map((pid) => ({ pid, parent: statusOf(pid, "PPid") }));
  const pids = [root];
  for (const found of pids) pids.push(...each(parents.filter(({ parent }) => parent === found), "pid"));
  return {
    mb: memoryMb(pids),
    descriptors: sum(pids.map((pid) => orElse(() => [...Deno.readDirSync(`/proc/${pid}/fd`)].length, 0))),
    threads: sum(pids.map((pid) => statusOf(pid, "Threads"))),
  };
}
