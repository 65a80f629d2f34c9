import { scratch, until } from "../support/tools.ts";
import { fedStation, feedStreams } from "./fed_station.ts";
import { background, compared, each, inTurn, none, sum } from "./measure.ts";
import { usageOf } from "./processes.ts";

const CHANNELS = 40;
/** The runtime's compiler and heaps need time to settle. */
const WARM_UP_MS = 35_000;

async function ours(urls: string[]) {
  await using station = await fedStation(0, { urls });
  const startMs = Date.now();
  return { ...await usageOf([station.pid], WARM_UP_MS, 20_000), lostMs: await station.lostMs(startMs) };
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
  return await usageOf(pids, 3000, 12_000);
}

/** Forty MP3 streams from Icecast, copied by aircheck and by ffmpeg in turn. */
export async function recordCopy() {
  await using streams = await feedStreams(CHANNELS);
  const [own, many, one] = await inTurn([
    () => ours(streams.urls),
    () => ffmpegs(streams.urls.map((url) => [url])),
    () => ffmpegs([streams.urls]),
  ]);
  const beside = (peer: typeof one, key: "percent" | "mb") => [each(own, key), each(peer, key)];
  return [
    compared("Copy 40 streams: CPU, beside 40 ffmpegs", beside(many, "percent"), "%", ["≤", 1.5]),
    compared("The same, beside one ffmpeg for all", beside(one, "percent"), "%"),
    compared("Copy 40 streams: memory, beside 40 ffmpegs", beside(many, "mb"), "MB", ["≤", 0.4]),
    compared("The same, beside one ffmpeg for all", beside(one, "mb"), "MB"),
    none("Lost audio, in ms", sum(each(own, "lostMs"))),
  ];
}
