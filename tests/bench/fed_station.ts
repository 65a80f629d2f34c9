import { fileURLToPath } from "node:url";
import { spawnAircheck } from "../support/aircheck.ts";
import { runOk, scratch, until } from "../support/tools.ts";
import { background, sum } from "./measure.ts";

/** Named pipes in a scratch folder, fed with noisy audio from the moment that all of them have a reader. */
export async function feedPipes(count: number, ppm = 0) {
  const dir = scratch();
  const pipes = Array.from({ length: count }, (_, index) => dir.at(`pipe${index + 1}`));
  await runOk("mkfifo", pipes);
  const script = fileURLToPath(new URL("feeder.ts", import.meta.url));
  // It ends with a broken pipe when the readers go first.
  const feeder = background(Deno.execPath(), ["run", "-A", "--no-check", script, `${ppm}`, ...pipes], {
    stderr: "null",
  });
  return {
    dir,
    pipes,
    async [Symbol.asyncDispose]() {
      await feeder[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

/** The real process, recording `count` fed channels with libmp3lame. */
export async function fedStation(count: number, { top = "", each = "", more = "", ppm = 0 } = {}) {
  await using stack = new AsyncDisposableStack();
  const { dir, pipes } = stack.use(await feedPipes(count, ppm));
  const ids = pipes.map((_, index) => `ch${index + 1}`);
  const channels = ids.map((id, index) =>
    `[channels.${id}]\nfolders = ["${id}"]\nsource = { command = ["cat", "${pipes[index]}"] }\n${each}\n`
  );
  const settings = `timezone = "UTC"\nencoder = "libmp3lame"\n${top}\n[server]\nport = 0\n${
    channels.join("")
  }${more}`;
  await Deno.writeTextFile(dir.at("aircheck.toml"), settings);
  const server = stack.use(await spawnAircheck(["start", "--config", dir.at("aircheck.toml")]));
  const coverage = async (id: string, fromMs: number, toMs: number) => {
    const [from, to] = [fromMs, toMs].map((ms) => new Date(ms).toISOString());
    return await (await fetch(`${server.url}/api/channels/${id}/coverage?from=${from}&to=${to}`)).json();
  };
  for (const id of ids) {
    await until(
      `${id} to record`,
      async () => (await coverage(id, Date.now() - 60_000, Date.now())).spans.length,
    );
  }
  const running = stack.move();
  return {
    url: server.url,
    pid: server.child.pid,
    ids,
    /** The frames missing from the files of all channels, between two times that are past. */
    async lostFrames(fromMs: number, toMs: number) {
      const reports = await Promise.all(ids.map((id) => coverage(id, fromMs, toMs)));
      const gaps: { from: string; to: string }[] = reports.flatMap((report) => report.gaps);
      return Math.ceil(sum(gaps.map(({ from, to }) => Date.parse(to) - Date.parse(from))) / 24);
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
