import assert from "node:assert/strict";
import { connect, createServer } from "node:net";
import { toneSamples, toneVoice } from "../../src/record/tone.ts";
import { spawnAircheck } from "../support/aircheck.ts";
import { decodeWithFfmpeg } from "../support/audio.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const TOKEN = "the-token-of-all-three";
const SHARED = `timezone = "UTC"\nfile_length = "5s"\n[peers]\ntoken = "${TOKEN}"\n`;
const headers = { Authorization: `Bearer ${TOKEN}` };

/** A server with an address that outlasts its process, which takes a new port at each start. */
async function machine(folder: string) {
  let running: Awaited<ReturnType<typeof spawnAircheck>> | undefined;
  const relay = createServer((client) => {
    if (!running) return client.destroy();
    const server = connect(Number(new URL(running.url).port), "127.0.0.1");
    for (const [from, to] of [[client, server], [server, client]]) {
      from.setNoDelay().on("error", () => to.destroy()).on("close", () => to.destroy()).pipe(to);
    }
  });
  await new Promise<void>((resolve) => relay.listen(0, "127.0.0.1", resolve));
  const origin = `http://127.0.0.1:${(relay.address() as { port: number }).port}`;
  const coverage = async (fromMs: number, toMs: number) => {
    const [from, to] = [fromMs, toMs].map((ms) => new Date(ms).toISOString());
    return await (await fetch(`${origin}/api/channels/ch1/coverage?from=${from}&to=${to}`, { headers }))
      .json();
  };
  return {
    url: `${origin}/ch1`,
    gaps: async (fromMs: number, toMs: number) => (await coverage(fromMs, toMs)).gaps,
    output: () => running?.output() ?? "",
    signal: (signal: Deno.Signal) => running!.child.kill(signal),
    async start(channel?: string) {
      const server = `[server]\nport = 0\naccess = "users"\npeer_tokens = ["${TOKEN}"]\n`;
      await Deno.mkdir(folder, { recursive: true });
      if (channel) {
        await Deno.writeTextFile(
          `${folder}/aircheck.toml`,
          `${SHARED}${server}[channels.ch1]\nfolders = ["rec"]\n${channel}`,
        );
      }
      running = await spawnAircheck(["start"], { cwd: folder });
    },
    async kill() {
      await running?.stop("SIGKILL");
      running = undefined;
    },
    /** Waits until it has audio from so long after the present. */
    async passes(afterMs: number) {
      const fromMs = Date.now() + afterMs;
      await until(
        `${folder} to have new audio`,
        async () => Date.now() > fromMs && (await coverage(fromMs, fromMs + 60_000)).spans.length,
      );
    },
    async [Symbol.asyncDispose]() {
      await this.kill();
      relay.close();
    },
  };
}

/** The seconds in which a channel's audio is not the tone of that very second. */
async function wrongSeconds(url: string, fromMs: number, toMs: number) {
  const clip = `${url}/${new Date(fromMs).toISOString()}?duration=${(toMs - fromMs) / 1000}`;
  using dir = scratch();
  await Deno.writeFile(dir.at("clip.mp3"), await (await fetch(clip, { headers })).bytes());
  const heard = await decodeWithFfmpeg(dir.at("clip.mp3"));
  const tone = toneSamples(fromMs * 48, (toMs - fromMs) * 48, 48000, toneVoice("ch1"));
  assert.equal(heard.length, tone.length);
  return Array.from({ length: tone.length / 96000 }, (_, second) => second).filter((second) => {
    let [error, power] = [0, 0];
    for (let at = second * 96000; at < (second + 1) * 96000; at++) {
      error += (heard[at] - tone[at]) ** 2;
      power += tone[at] ** 2;
    }
    // Silence gives 1, and audio that is one frame out gives more. Where two encoders meet, part of a frame differs.
    return error / power > 0.3;
  });
}

testWith(
  ["ffmpeg", { "SIGSTOP": Deno.build.os !== "windows" }],
  "with each recorder killed in turn and one frozen, the mirror misses no second, and after healing neither do they",
  async () => {
    using dir = scratch();
    await using a = await machine(dir.at("a"));
    await using b = await machine(dir.at("b"));
    await using mirror = await machine(dir.at("mirror"));
    await Promise.all([
      a.start(`source = { tone = true }\nheal_from = ["${b.url}"]`),
      b.start(`source = { tone = true }\nheal_from = ["${a.url}"]`),
      mirror.start(`source = { mirror = ["${a.url}", "${b.url}"] }`),
    ]);
    await Promise.all([a.passes(0), b.passes(0)]);
    const fromMs = Math.ceil(Date.now() / 1000) * 1000;
    await mirror.passes(1000);

    for (const recorder of [a, b]) {
      await recorder.kill();
      await mirror.passes(1000);
      await recorder.start();
      await recorder.passes(0);
      // A kill takes what is not written yet, so the other must have written up to where this one began.
      await (recorder === a ? b : a).passes(0);
    }
    a.signal("SIGSTOP");
    await mirror.passes(2000);
    a.signal("SIGCONT");
    await until(
      "the mirror to return",
      () => mirror.output().match(/Now copying from \S+/g)?.at(-1)?.includes(a.url),
    );
    const toMs = Math.ceil(Date.now() / 1000) * 1000;
    await mirror.passes(1000);

    for (const each of [mirror, a, b]) {
      await until(
        `${each.url} to have no gap`,
        async () => (await each.gaps(fromMs, toMs)).length === 0,
        120_000,
      );
      assert.deepEqual(await wrongSeconds(each.url, fromMs, toMs), []);
    }
    for (const recorder of [a, b]) {
      await until("the note of it", () => /Filled [\d.ms]+ between/.test(recorder.output()));
    }
  },
);
