import { until } from "../support/tools.ts";
import { fedStation, feedPipes } from "./fed_station.ts";
import { background, compared, cpuSeconds, none, proportionalMb, sleep, sum } from "./measure.ts";

const CHANNELS = 40;
const WARM_UP_MS = 15_000;
const MEASURED_MS = 30_000;

async function usageOf(pids: number[]) {
  await sleep(WARM_UP_MS);
  const before = sum(pids.map(cpuSeconds));
  await sleep(MEASURED_MS);
  const percent = (sum(pids.map(cpuSeconds)) - before) / (MEASURED_MS / 1000) * 100;
  return { percent, mb: sum(pids.map(proportionalMb)) };
}

async function ours(ppm = 0) {
  await using station = await fedStation(CHANNELS, { top: `file_length = "30s"`, ppm });
  const fromMs = Date.now();
  // Correction begins once the error has passed 15 ms.
  if (ppm > 0) await sleep(15e6 / ppm);
  const usage = await usageOf([station.pid]);
  return { ...usage, lost: await station.lostFrames(fromMs, Date.now() - 2000) };
}

async function segmenters() {
  await using stack = new AsyncDisposableStack();
  const { dir, pipes } = stack.use(await feedPipes(CHANNELS));
  const pids = pipes.map((pipe, index) => {
    const input = ["-v", "error", "-f", "s16le", "-ar", "48000", "-ac", "2", "-i", pipe];
    // This is LAME's quality, at aircheck's default. ffmpeg's own default is a slower one.
    const output = [
      "-c:a",
      "libmp3lame",
      "-b:a",
      "128k",
      "-compression_level",
      "5",
      "-f",
      "segment",
      "-segment_time",
      "30",
    ];
    return stack.use(background("ffmpeg", [...input, ...output, dir.at(`${index}-%d.mp3`)])).child.pid;
  });
  await until("ffmpeg to record", () => [...Deno.readDirSync(dir.path)].length >= 2 * CHANNELS);
  return await usageOf(pids);
}

/** Forty channels in real time, beside forty ffmpeg segmenters on the same feed. */
export async function record() {
  const [own, peer] = [await ours(), await segmenters()];
  const drifting = await ours(500);
  return [
    compared("Record 40 channels: CPU", [own.percent, peer.percent], (n) => `${n.toFixed(0)}%`, "≤", 0.75),
    {
      work: "The same, correcting 500 ppm on every channel",
      ours: `${drifting.percent.toFixed(0)}%`,
      peer: `${peer.percent.toFixed(0)}%`,
      ratio: drifting.percent / peer.percent,
    },
    compared("Record 40 channels: memory", [own.mb, peer.mb], (n) => `${n.toFixed(0)} MB`, "≤", 0.75),
    none("Record 40 channels: lost frames", own.lost + drifting.lost),
  ];
}
