import { fedStation, feedStreams, STORED_WITHIN_MS } from "./fed_station.ts";
import { compared, each, type Figure, median, none, shown, sleep, sum, under } from "./measure.ts";
import { heldByTree } from "./processes.ts";
import { startVisitors } from "./visitors.ts";

const MINUTES = Number(Deno.env.get("AIRCHECK_SOAK_MINUTES") ?? 90);
const CHANNELS_OF_A_KIND = 20;
const VISITORS = 50;
const SAMPLES_A_MINUTE = 6;
const REPORT_SAMPLES = 5 * SAMPLES_A_MINUTE;

/** The slope of the least-squares line through the samples, for an hour. */
function growthPerHour(values: number[]) {
  const offsets = values.map((_, at) => at - (values.length - 1) / 2);
  return 60 * SAMPLES_A_MINUTE * sum(offsets.map((x, at) => x * values[at])) / sum(offsets.map((x) => x * x));
}

/** The first third is not judged: the files and the heaps are still growing to their working size. */
function flatness(what: string, values: number[], unit: string): Figure[] {
  const sixths = (from: number, to: number) => values.slice(values.length * from / 6, values.length * to / 6);
  const judged = sixths(2, 6);
  return [
    ...[1, 2, 3, 4, 5, 6].map((n) => shown(`${what}, sixth ${n}`, sixths(n - 1, n), unit)),
    compared(`${what}, last third beside middle third`, [sixths(4, 6), sixths(2, 4)], unit, ["≤", 1.05]),
    under(`${what}, growth an hour over those thirds`, 100 * growthPerHour(judged) / median(judged), 5, "%"),
  ];
}

/** Twenty drifting channels that are encoded and twenty copied streams, in short files with retention on, and visitors. */
export async function soak() {
  if (!(MINUTES >= 1)) throw new Error("AIRCHECK_SOAK_MINUTES must be a number, 1 or more");
  await using streams = await feedStreams(CHANNELS_OF_A_KIND);
  await using station = await fedStation(CHANNELS_OF_A_KIND, {
    urls: streams.urls,
    ppm: 500,
    top: `file_length = "10s"`,
    each: "keep_files = 30",
  });
  let [checkedToMs, lostMs] = [Date.now(), 0];
  await sleep(20_000);
  await using visitors = startVisitors(VISITORS, station);
  const samples: ReturnType<typeof heldByTree>[] = [];
  const count = Math.round(MINUTES * SAMPLES_A_MINUTE);
  for (const startMs = performance.now(); samples.length < count;) {
    await sleep(startMs + (samples.length + 1) * 60_000 / SAMPLES_A_MINUTE - performance.now());
    samples.push(heldByTree(station.pid));
    // Retention soon removes the files, so their coverage is checked as the run goes.
    const toMs = Date.now() - STORED_WITHIN_MS;
    lostMs += await station.lostMs(checkedToMs, toMs).catch((cause) => {
      throw new Error(`The station does not answer. Its log ends:\n${station.log().slice(-4000)}`, { cause });
    });
    checkedToMs = toMs;
    if (samples.length % REPORT_SAMPLES !== 0 && samples.length < count) continue;
    const recent = (key: keyof typeof samples[0]) =>
      Math.round(median(each(samples.slice(-REPORT_SAMPLES), key)));
    console.log(
      `  minute ${Math.round(samples.length / SAMPLES_A_MINUTE)}: ${recent("mb")} MB, ${
        recent("descriptors")
      } descriptors, ` +
        `${recent("threads")} threads, ${station.fileCount()} files, ${visitors.tally.visits} visits, ` +
        `${visitors.tally.failures} failed, ${lostMs} ms lost`,
    );
  }
  return [
    ...flatness("Memory", each(samples, "mb"), "MB"),
    ...flatness("Descriptors", each(samples, "descriptors"), ""),
    none(`Failed of ${visitors.tally.visits} visits in ${MINUTES} minutes`, visitors.tally.failures),
    none("Lost audio, in ms", lostMs),
  ];
}
