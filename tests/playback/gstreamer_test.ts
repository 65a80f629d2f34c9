import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { NOON, ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { gridFrames, writeOwn } from "../support/audio.ts";
import { OUTSIDE_TOOLS } from "../support/outside_tools.ts";
import { serverIn } from "../support/server.ts";
import { runOk, testWith } from "../support/tools.ts";

const SCRIPT = fileURLToPath(new URL("../support/gstreamer_seek.ts", import.meta.url));

testWith(
  ["ffmpeg", { GStreamer: OUTSIDE_TOOLS["gstreamer1.0-plugins-good"]() }],
  "GStreamer lands on the right second when it seeks in a day's stream",
  async () => {
    using archive = await scratchChannel();
    const frames = await gridFrames(3);
    for (const seconds of [0, 30_000, 61_200, 86_394]) {
      await writeOwn(archive.named(seconds), NOON + seconds * 1000, frames);
    }
    await using server = await serverIn(archive.path, ONE_CHANNEL);
    for (const seconds of [30_000, 61_200]) {
      const [url, file] = [`${server.url}/ch1/2015-01-01T12:00:00`, archive.at(`${seconds}.raw`)];
      await runOk(Deno.execPath(), [
        "run",
        "-A",
        "--no-config",
        SCRIPT,
        url,
        `${seconds - 2}`,
        `${seconds + 2}`,
        file,
      ]);
      const samples = new Int16Array((await Deno.readFile(file)).buffer);
      const onsetSeconds = samples.findIndex((sample) => Math.abs(sample) > 1000) / 96_000;
      assert.ok(Math.abs(onsetSeconds - 2) < 0.15, `the audio came after ${onsetSeconds} s`);
    }
  },
);
