import assert from "node:assert/strict";
import { loadEncoder } from "../../src/audio/codecs/encoder.ts";
import { NOON, scratchChannel } from "../support/archive.ts";
import { decodeWithFfmpeg } from "../support/audio.ts";
import { scratch, testWith } from "../support/tools.ts";
import { assertBeeps, beepSamples } from "./support/beeps.ts";
import { recordingsIn, rig, specFor } from "./support/rig.ts";
import { beepSource, recorderIn, writeSettings } from "./support/station.ts";

const RATES = [44100, 48000];

testWith(
  ["ffmpeg"],
  "a command's beep on each second is found within 50 ms of it, at both rates",
  async () => {
    using dir = scratch();
    const channels = RATES.map((rate) => [`at${rate}`, `${beepSource(rate)}\nsample_rate = ${rate}`]);
    writeSettings(dir.path, Object.fromEntries(channels), `file_length = "5s"\nencoder = "libmp3lame"`);
    await using recorder = await recorderIn(dir.path);
    await recorder.logs(/Encoding MP3 with libmp3lame/);
    const fromMs = Math.max(
      ...await Promise.all(RATES.map((rate) => recorder.reaches(`at${rate}`, "recording"))),
    );
    for (const rate of RATES) {
      await recorder.records(`at${rate}`, fromMs + 5400);
      assert.ok((await recorder.assertOnTime(`at${rate}`, [[fromMs, fromMs + 5400]], rate)).length >= 5);
      assert.deepEqual(await recorder.gaps(`at${rate}`, fromMs, fromMs + 5400), []);
      assert.ok(recordingsIn(dir.at(`at${rate}`)).length >= 2);
    }
    assert.equal((await recorder.stop("SIGINT")).code, 0);
  },
);

// lamejs falls behind real time on a busy machine, so its beeps are on a simulated clock.
testWith(["ffmpeg"], "lamejs puts each beep on its second too", async () => {
  for (const sampleRate of RATES) {
    using archive = await scratchChannel();
    const bench = rig(
      specFor([archive.at("rec")], { encoder: "lamejs", sampleRate }),
      await loadEncoder("lamejs"),
    );
    bench.track.open(NOON, false);
    bench.play(beepSamples(NOON / 1000 * sampleRate, 7 * sampleRate, sampleRate));
    await bench.written();
    await bench.close();
    const samples = await decodeWithFfmpeg((await archive.cut(500, 6500)).path);
    assert.equal(assertBeeps(samples, sampleRate, NOON + 500, [NOON + 500, NOON + 6500]).length, 6);
  }
});

testWith(["ffmpeg"], "the recorder uses lamejs when the settings ask for it", async () => {
  using dir = scratch();
  writeSettings(dir.path, { ch1: "source = { tone = true }" }, `encoder = "lamejs"`);
  await using recorder = await recorderIn(dir.path);
  await recorder.logs(/Encoding MP3 with lamejs/);
});
