import { fedStation } from "./fed_station.ts";
import { listen } from "./listener.ts";
import { compared, descriptorCount, median, none, residentMb, sleep } from "./measure.ts";

const MINUTES = Number(Deno.env.get("AIRCHECK_SOAK_MINUTES") ?? 20);
const VISITORS = 50;

/** Eight channels in five-second files with retention on, and visitors who come and go. */
export async function soak() {
  await using station = await fedStation(8, { top: `file_length = "5s"`, each: "keep_files = 48" });
  await sleep(15_000);
  const end = AbortSignal.timeout(MINUTES * 60_000);
  let [visits, failures, lost] = [0, 0, 0];
  const take = async (path: string, isAbandoned = false) => {
    const response = await fetch(station.url + path);
    await (isAbandoned ? response.body!.cancel() : response.bytes());
    return response.ok || response.status === 503;
  };
  const ago = (seconds: number) => new Date(Date.now() - seconds * 1000).toISOString();
  const errands = [
    async (id: string) =>
      await listen(`${station.url}/${id}/live`, AbortSignal.timeout(Math.ceil(Math.random() * 20_000))) >= 0,
    (id: string) => take(`/${id}/${ago(14)}?duration=10&download`),
    (id: string) => take(`/${id}/${ago(14)}.wav?duration=10`, Math.random() < 0.5),
    (id: string) => take(`/${id}/${ago(12)}`, true),
    (id: string) => take(`/${id}/live.m3u8`),
    (id: string) => take(`/api/channels/${id}/levels?from=${ago(120)}&to=${ago(0)}`),
    () => take("/metrics"),
  ];
  const pick = <T>(items: T[]) => items[Math.floor(Math.random() * items.length)];
  const visitors = Array.from({ length: VISITORS }, async () => {
    for (; !end.aborted; visits++) {
      if (!await pick(errands)(pick(station.ids))) failures++;
      await sleep(Math.random() * 2000);
    }
  });
  const samples: { mb: number; descriptors: number }[] = [];
  while (!end.aborted) {
    const fromMs = Date.now() - 2000;
    await sleep(10_000);
    lost += await station.lostFrames(fromMs, Date.now() - 2000);
    samples.push({ mb: residentMb(station.pid), descriptors: descriptorCount(station.pid) });
    if (samples.length % 6 === 0) console.error(`  minute ${samples.length / 6}:`, samples.at(-1));
  }
  await Promise.all(visitors);
  // The first quarter is left out: retention has not begun, and the heap is finding its size.
  const quarters = (key: "mb" | "descriptors") =>
    [3, 1].map((n) =>
      median(samples.slice(samples.length * n / 4, samples.length * (n + 1) / 4).map((s) => s[key]))
    );
  return [
    compared(
      "Soak: memory, last quarter beside second",
      quarters("mb"),
      (n) => `${n.toFixed(0)} MB`,
      "≤",
      1.1,
    ),
    compared("Soak: descriptors, likewise", quarters("descriptors"), String, "≤", 1.1),
    none(`Soak: failed of ${visits} visits in ${MINUTES} minutes`, failures),
    none("Soak: lost frames", lost),
  ];
}
