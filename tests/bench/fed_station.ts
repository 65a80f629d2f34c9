import { fileURLToPath } from "node:url";
import { streamFrames } from "../record/support/copy_rig.ts";
import { startIcecast } from "../record/support/icecast.ts";
import { spawnAircheck } from "../support/aircheck.ts";
import { runOk, scratch, until } from "../support/tools.ts";
import { background, sum } from "./measure.ts";

/** Audio that is newer than this may still be on its way to the disk. */
export const STORED_WITHIN_MS = 5000;

export const iso = (timeMs: number) => new Date(timeMs).toISOString();

/** Named pipes in a scratch folder, fed with noisy audio from the moment that all of them have a reader. */
export async function feedPipes(count: number, ppm = 0) {
  await using stack = new AsyncDisposableStack();
  const dir = stack.use(scratch());
  const pipes = Array.from({ length: count }, (_, index) => dir.at(`pipe${index + 1}`));
  if (count > 0) {
    await runOk("mkfifo", pipes);
    const script = fileURLToPath(new URL("feeder.ts", import.meta.url));
    // It ends with a broken pipe when the readers go first.
    stack.use(
      background(Deno.execPath(), ["run", "-A", "--no-check", script, `${ppm}`, ...pipes], {
        stderr: "null",
      }),
    );
  }
  return Object.assign(stack.move(), { dir, pipes });
}

/** Icecast, sending `count` MP3 streams at 44.1 kHz and 128 kbit/s. */
export async function feedStreams(count: number) {
  await using stack = new AsyncDisposableStack();
  const icecast = stack.use(await startIcecast(stack.use(scratch()).path, ""));
  // A multiple of the padding's period, so that it can be sent round and round.
  const cycle = (await streamFrames(11)).slice(0, 392);
  const urls: string[] = [];
  for (let at = 0; at < count; at++) {
    stack.use(await icecast.send(`/${at}`, "audio/mpeg", cycle, 1152 / 44.1));
    urls.push(`${icecast.url}/${at}`);
  }
  return Object.assign(stack.move(), { urls });
}

/** The real process. It encodes `count` fed channels with libmp3lame, and copies the streams at `urls`. */
export async function fedStation(
  count: number,
  { top = "", each = "", more = "", ppm = 0, urls = [] as string[] } = {},
) {
  await using stack = new AsyncDisposableStack();
  const { dir, pipes } = stack.use(await feedPipes(count, ppm));
  const sources = [
    ...pipes.map((pipe) => `source = { command = ["cat", "${pipe}"] }`),
    ...urls.map((url) => `source = { url = "${url}" }\nformat = "copy"`),
  ];
  const ids = sources.map((_, index) => `ch${index + 1}`);
  const channels = ids.map((id, index) =>
    `[channels.${id}]\nfolders = ["${id}"]\n${sources[index]}\n${each}\n`
  );
  const settings = `timezone = "UTC"\nencoder = "libmp3lame"\n${top}\n[server]\nport = 0\n${
    channels.join("")
  }${more}`;
  await Deno.writeTextFile(dir.at("aircheck.toml"), settings);
  const server = stack.use(await spawnAircheck(["start", "--config", dir.at("aircheck.toml")]));
  const coverage = async (id: string, fromMs: number, toMs: number) => {
    const query = `from=${iso(fromMs)}&to=${iso(toMs)}`;
    const response = await fetch(`${server.url}/api/channels/${id}/coverage?${query}`, {
      signal: AbortSignal.timeout(60_000),
    });
    if (!response.ok) throw new Error(`The coverage of ${id}: ${await response.text()}`);
    return await response.json();
  };
  for (const id of ids) {
    await until(
      `${id} to record`,
      async () => (await coverage(id, Date.now() - 60_000, Date.now())).spans.length,
    );
  }
  return Object.assign(stack.move(), {
    url: server.url,
    pid: server.child.pid,
    ids,
    log: server.output,
    fileCount: () => sum(ids.map((id) => [...Deno.readDirSync(dir.at(id))].length)),
    /** The milliseconds missing from the files of all channels, from a time until `STORED_WITHIN_MS` ago. */
    async lostMs(fromMs: number, toMs = Date.now() - STORED_WITHIN_MS) {
      const gaps: { from: string; to: string }[] = [];
      for (const id of ids) gaps.push(...(await coverage(id, fromMs, toMs)).gaps);
      return sum(gaps.map(({ from, to }) => Date.parse(to) - Date.parse(from)));
    },
  });
}
