import { iso } from "./fed_station.ts";
import { listen } from "./listener.ts";
import { sleep } from "./measure.ts";

const PATIENCE_MS = 60_000;

const pick = <T>(items: T[]) => items[Math.floor(Math.random() * items.length)];
const ago = (seconds: number) => iso(Date.now() - seconds * 1000);

async function take(url: string, isAbandoned = false) {
  const response = await fetch(url);
  await (isAbandoned ? response.body!.cancel() : response.bytes());
  if (!response.ok) throw new Error(`status ${response.status}`);
}

const ERRANDS = Object.entries<(url: string, id: string) => Promise<void>>({
  async live(url, id) {
    const leastMs = await listen(`${url}/${id}/live`, AbortSignal.timeout(Math.ceil(Math.random() * 30_000)));
    if (leastMs < 0) throw new Error(leastMs === -Infinity ? "refused or cut off" : "starved");
  },
  download: (url, id) => take(`${url}/${id}/${ago(18)}?duration=12&download`),
  wav: (url, id) => take(`${url}/${id}/${ago(18)}.wav?duration=12`, Math.random() < 0.5),
  "stream broken off": (url, id) => take(`${url}/${id}/${ago(12)}`, true),
  playlist: (url, id) => take(`${url}/${id}/live.m3u8`),
  levels: (url, id) => take(`${url}/api/channels/${id}/levels?from=${ago(120)}&to=${ago(0)}`),
  metrics: (url) => take(`${url}/metrics`),
});

/** People who listen, download, break off and come back, until they are disposed of. The channels need 20 s of audio. */
export function startVisitors(count: number, { url, ids }: { url: string; ids: string[] }) {
  const tally = { visits: 0, failures: 0 };
  let isOver = false;
  const visitors = Array.from({ length: count }, async () => {
    for (; !isOver; tally.visits++) {
      await sleep(Math.random() * 4000);
      const [[name, errand], id] = [pick(ERRANDS), pick(ids)];
      const late = Promise.withResolvers<never>();
      const timer = setTimeout(() => late.reject(new Error("no answer")), PATIENCE_MS);
      await Promise.race([errand(url, id), late.promise]).catch((error) => {
        if (++tally.failures <= 50) console.log(`  ${iso(Date.now())} ${id}, ${name}: ${error.message}`);
      });
      clearTimeout(timer);
    }
  });
  return {
    tally,
    async [Symbol.asyncDispose]() {
      isOver = true;
      await Promise.all(visitors);
    },
  };
}
