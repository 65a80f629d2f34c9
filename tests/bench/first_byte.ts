import { HOUR_MS } from "../../src/time/span.ts";
import { spawnAircheck } from "../support/aircheck.ts";
import { NOON } from "../support/archive.ts";
import { runOk, scratch } from "../support/tools.ts";
import { hourName, hourOfFrames, serveArgs } from "./hours.ts";
import { compared, each, inTurn, percentile, under } from "./measure.ts";

const CHANNELS = 8;
const REQUESTS = 1000;

/** Hard links to one hour a channel. They carry no mark, so each must be probed as another program's file. */
async function linkArchive(root: string, days: number) {
  const folders = Array.from({ length: CHANNELS }, (_, index) => `${root}/ch${index + 1}`);
  for (const folder of folders) {
    await Deno.mkdir(folder, { recursive: true });
    await Deno.writeFile(`${folder}/${hourName(0)}`, await hourOfFrames());
    await Deno.utime(`${folder}/${hourName(0)}`, new Date(NOON), new Date(NOON));
    for (let hours = 1; hours < days * 24; hours++) {
      Deno.linkSync(`${folder}/${hourName(0)}`, `${folder}/${hourName(hours)}`);
    }
  }
  return folders;
}

/** Milliseconds from connecting to the first byte of the body, for the whole 24-hour stream. */
async function timeToAudio(url: URL) {
  const started = performance.now();
  using socket = await Deno.connect({ hostname: url.hostname, port: Number(url.port) });
  await socket.write(new TextEncoder().encode(`GET ${url.pathname} HTTP/1.1\r\nHost: ${url.host}\r\n\r\n`));
  const buffer = new Uint8Array(4096);
  let text = "";
  while (!/\r\n\r\n./s.test(text)) {
    const count = await socket.read(buffer);
    if (count === null) break;
    text += new TextDecoder("latin1").decode(buffer.subarray(0, count));
  }
  if (!text.startsWith("HTTP/1.1 200")) throw new Error(`${url} answered ${text.slice(0, 300)}`);
  return performance.now() - started;
}

/** One run of a fresh server with no cache. It is ready when every channel has given audio. */
async function measure(folders: string[], days: number) {
  using state = scratch();
  const started = performance.now();
  await using server = await spawnAircheck(serveArgs(state.path, ...folders));
  const ask = (index: number) => {
    const time = new Date(NOON + Math.floor(Math.random() * (days - 1) * 24 * HOUR_MS)).toISOString();
    return timeToAudio(new URL(`${server.url}/ch${index % CHANNELS + 1}/${time}`));
  };
  for (let index = 0; index < CHANNELS; index++) await ask(index);
  const readySeconds = (performance.now() - started) / 1000;
  const times = [];
  for (let index = 0; index < REQUESTS; index++) times.push(await ask(index));
  return { readySeconds, p99: percentile(times, 0.99) };
}

/** The first byte at a random time in a year of files, beside the same in 36 days. */
export async function firstByte() {
  using dir = scratch();
  const [year, month] = [await linkArchive(dir.at("year"), 365), await linkArchive(dir.at("month"), 36)];
  await runOk("sync", []);
  const turns = await inTurn([() => measure(year, 365), () => measure(month, 36)]);
  const p99 = turns.map((archive) => each(archive, "p99"));
  return [
    under("First byte in 8 × 1 year: p99", p99[0], 20, "ms"),
    compared("The same, beside 8 × 36 days", p99, "ms", ["≤", 1.5]),
    under("From start to audio on all 8 channels", each(turns[0], "readySeconds"), 2, "s"),
  ];
}
