import { spawnAircheck } from "../support/aircheck.ts";
import { streamFrames } from "../record/support/copy_rig.ts";
import { startIcecast } from "../record/support/icecast.ts";
import { writeSettings } from "../record/support/station.ts";
import { scratch, until } from "../support/tools.ts";
import {
  background,
  compared,
  cpuSeconds,
  type Figure,
  median,
  none,
  proportionalMb,
  sleep,
  sum,
} from "./measure.ts";

const CHANNELS = 40;
const RUNS = 3;
/** The runtime's compiler and heaps take this long to settle. */
const WARM_UP_MS = 45_000;
const MEASURED_MS = 45_000;
const FRAME_MS = 1152 / 44.1;

async function usageOf(pids: number[], warmUpMs: number) {
  await sleep(warmUpMs);
  const before = sum(pids.map(cpuSeconds));
  await sleep(MEASURED_MS);
  const percent = (sum(pids.map(cpuSeconds)) - before) / (MEASURED_MS / 1000) * 100;
  return { percent, mb: sum(pids.map(proportionalMb)), lost: 0 };
}

async function ours(urls: string[]) {
  using dir = scratch();
  const channels = urls.map((url, at) => [`ch${at}`, `source = { url = "${url}" }\nformat = "copy"`]);
  writeSettings(dir.path, Object.fromEntries(channels), "");
  await using server = await spawnAircheck(["start"], { cwd: dir.path });
  const json = async (path: string) => await (await fetch(server.url + path)).json();
  await until(
    "every channel to record",
    async () =>
      (await json("/api/recording")).channels.every(({ state }: { state: string }) => state === "recording"),
  );
  const from = new Date().toISOString();
  const usage = await usageOf([server.child.pid], WARM_UP_MS);
  const to = new Date(Date.now() - 3000).toISOString();
  const reports = await Promise.all(
    channels.map(([id]) => json(`/api/channels/${id}/coverage?from=${from}&to=${to}`)),
  );
  const gapsMs = reports.flatMap(({ gaps }) => gaps).map(({ from, to }) => Date.parse(to) - Date.parse(from));
  return { ...usage, lost: Math.ceil(sum(gapsMs) / FRAME_MS) };
}

/** Each group of URLs has one ffmpeg. It probes as little as it can, and writes only when its buffer is full. */
async function ffmpegs(groups: string[][]) {
  using dir = scratch();
  await using stack = new AsyncDisposableStack();
  const pids = groups.map((urls, group) => {
    const inputs = urls.flatMap((url) => ["-probesize", "4096", "-f", "mp3", "-i", url]);
    const segments = ["-c", "copy", "-flush_packets", "0", "-f", "segment", "-segment_time", "3600"];
    const outputs = urls.flatMap((
      _,
      at,
    ) => ["-map", `${at}:a`, ...segments, dir.at(`${group}-${at}-%d.mp3`)]);
    return stack.use(background("ffmpeg", ["-v", "error", "-nostdin", ...inputs, ...outputs])).child.pid;
  });
  await until("ffmpeg to record", () => [...Deno.readDirSync(dir.path)].length >= CHANNELS);
  return await usageOf(pids, 5000);
}

/** The medians and their ratio, each with its range. */
function row(work: string, runs: number[][], unit: string, limit?: number): Figure {
  const digits = unit === "%" ? 1 : 0;
  const [ours, peer] = runs.map((values) => {
    const [middle, lowest, highest] = [median(values), Math.min(...values), Math.max(...values)]
      .map((value) => value.toFixed(digits));
    return `${middle}${unit} (${lowest}–${highest})`;
  });
  const { ratio, target, holds } = compared(work, runs.map(median), String, "≤", limit ?? Infinity);
  return { work, ours, peer, ratio, ...limit && { target, holds } };
}

/** Forty MP3 streams from Icecast, copied by aircheck and by ffmpeg in turn. */
export async function recordCopy() {
  using dir = scratch();
  await using icecast = await startIcecast(dir.path, "");
  using studios = new DisposableStack();
  // A multiple of the padding's period, so that it can be sent round and round.
  const cycle = (await streamFrames(11)).slice(0, 392);
  const urls: string[] = [];
  for (let at = 0; at < CHANNELS; at++) {
    studios.use(await icecast.send(`/${at}`, "audio/mpeg", cycle, FRAME_MS));
    urls.push(`${icecast.url}/${at}`);
  }
  const runs: Awaited<ReturnType<typeof usageOf>>[][] = [];
  for (let run = 0; run < RUNS; run++) {
    runs.push([await ours(urls), await ffmpegs(urls.map((url) => [url])), await ffmpegs([urls])]);
  }
  const beside = (peer: number, key: "percent" | "mb") =>
    [0, peer].map((who) => runs.map((run) => run[who][key]));
  return [
    row("Copy 40 streams: CPU, beside 40 ffmpegs", beside(1, "percent"), "%", 1.5),
    row("Copy 40 streams: memory, beside 40 ffmpegs", beside(1, "mb"), " MB", 0.4),
    row("The same CPU, beside one ffmpeg for all", beside(2, "percent"), "%"),
    row("The same memory, beside one ffmpeg for all", beside(2, "mb"), " MB"),
    none("Copy 40 streams: lost frames", sum(runs.map(([own]) => own.lost))),
  ];
}
