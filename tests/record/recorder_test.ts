import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { sampleAt } from "../../src/audio/grid.ts";
import { findOverload } from "../../src/record/encoder_load.ts";
import { Recorder } from "../../src/record/recorder.ts";
import { toneSamples, toneVoice } from "../../src/record/tone.ts";
import { StationClock } from "../../src/time/clock.ts";
import { NOON, scratchChannel } from "../support/archive.ts";
import { decodeWithFfmpeg, signal, worstDifference } from "../support/audio.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { reservePort } from "../support/listening.ts";
import { alarmBoard, checkedBySha256sum, recordingsIn, specFor } from "./support/rig.ts";
import { recorderIn, writeSettings } from "./support/station.ts";

const IS_LINUX = { Linux: Deno.build.os === "linux" };

const reaches = (recorder: Recorder, index: number, state: string) =>
  until(`channel ${index} to be ${state}`, () => recorder.status()[index].state === state);

testWith(
  ["sha256sum"],
  "a crashed worker is started again, and the other channel never notices",
  async () => {
    using dir = scratch();
    const alarms = alarmBoard();
    const [one, other] = ["one", "other"].map((id) => ({
      ...specFor([dir.at(id)], {}, { fileLengthMs: 86_400_000 }),
      id,
    }));
    {
      await using recorder = new Recorder(
        new StationClock(),
        alarms,
        new URL("./support/fragile_worker.ts", import.meta.url),
      );
      await recorder.apply([one, other]);
      await reaches(recorder, 0, "recording");
      const before = recorder.status()[0].framesWritten;
      await recorder.apply([{ ...one, tuning: { ...one.tuning, gainDb: -1 } }, other]);
      await until("the alarm", () => alarms.raised.length > 0);
      await until("the alarm to clear", () => alarms.standing.size === 0);
      const [crashed, calm] = recorder.status();
      assert.match(crashed.lastError!, /A made-up crash/);
      assert.ok(crashed.state === "recording" && crashed.framesWritten > before);
      assert.deepEqual([alarms.raised, calm.lastError, calm.reconnects], [["source-lost one"], undefined, 0]);
    }
    assert.ok(recordingsIn(dir.at("one")).length >= 2);
    assert.deepEqual(await checkedBySha256sum(dir.at("one")), recordingsIn(dir.at("one")));
  },
);

testWith(
  ["ffmpeg"],
  "the tone is stored sample for sample at the station clock's time, before and after a step",
  async () => {
    using archive = await scratchChannel();
    const clock = new StationClock();
    const starts = [];
    clock.offsetMs = NOON + 3_600_000 - Date.now();
    {
      await using recorder = new Recorder(clock, alarmBoard());
      await recorder.apply([specFor([archive.at("rec")])]);
      for (const stepMs of [0, -3_600_000]) {
        clock.offsetMs += stepMs;
        const writtenToMs = () => Math.round(recorder.status()[0].writtenToMs!);
        await until("audio at the clock's time", () => Math.abs(writtenToMs() - clock.nowMs()) < 600_000);
        const fromMs = writtenToMs() + 100;
        starts.push(fromMs);
        await until("half a second", () => writtenToMs() > fromMs + 500);
      }
    }
    for (const fromMs of starts) {
      const { path } = await archive.cut(fromMs - NOON, fromMs - NOON + 500);
      const expected = toneSamples(sampleAt(fromMs, 48000), 24000, 48000, toneVoice("ch1"));
      assert.equal(worstDifference(await decodeWithFfmpeg(path), expected), 0);
    }
  },
);

testWith(
  ["sh", IS_LINUX],
  "a command is ended with all that it started, even if it ignores SIGTERM",
  async () => {
    using dir = scratch();
    const command = ["sh", "-c", "trap '' TERM; sleep 600 & echo $! > pid; wait"];
    {
      await using recorder = new Recorder(new StationClock(), alarmBoard());
      await recorder.apply([{ ...specFor([dir.at("rec")]), source: { command }, baseDir: dir.path }]);
      await until(
        "the command",
        () => existsSync(dir.at("pid")) && readFileSync(dir.at("pid"), "utf8").endsWith("\n"),
      );
    }
    const stat = `/proc/${readFileSync(dir.at("pid"), "utf8").trim()}/stat`;
    await until(
      "its child to end",
      () => Deno.readTextFile(stat).then((text) => / Z /.test(text), () => true),
    );
  },
);

testWith(
  ["ffmpeg"],
  "RTP is recorded through ffmpeg, and a command with no pace of its own keeps to the clock",
  async () => {
    using dir = scratch();
    using reserved = reservePort();
    const url = `rtp://127.0.0.1:${reserved.port}`;
    await using recorder = new Recorder(new StationClock(), alarmBoard());
    await recorder.apply([
      { ...specFor([dir.at("rtp")]), id: "rtp", source: { url } },
      {
        ...specFor([dir.at("fast")]),
        id: "fast",
        source: { command: ["ffmpeg", "-f", "lavfi", "-i", "sine=r=48000", "-ac", "2", "-f", "s16le", "-"] },
      },
    ]);
    await using _sender = new Deno.Command("ffmpeg", {
      args: ["-v", "error", "-nostdin", "-re", ...signal(120), "-c:a", "mp2", "-f", "rtp", url],
      stdout: "null",
    }).spawn();
    await reaches(recorder, 0, "recording");
    await reaches(recorder, 1, "recording");
    assert.ok(recorder.status()[1].writtenToMs! < Date.now() + 31_000);
  },
);

Deno.test("a missing program or ffmpeg, and a folder that cannot be made, are each named with no stack trace", async () => {
  using dir = scratch();
  await Deno.writeTextFile(dir.at("blocked"), "a file where the folder should be");
  writeSettings(dir.path, {
    program: `source = { command = ["no-such-program"] }`,
    srt: `source = { url = "srt://127.0.0.1:0?passphrase=secret" }`,
    blocked: "source = { tone = true }",
  });
  await using recorder = await recorderIn(dir.path, { PATH: dir.path });
  await recorder.wait("three alarms", async () => (await recorder.alarms()).length >= 3);
  await recorder.logs(/program is lost: Cannot run no-such-program: there is no such program/);
  await recorder.logs(/srt is lost: .*needs ffmpeg, which is not installed/);
  await recorder.logs(/No folder takes the audio of blocked.*blocked: \w/);
  assert.doesNotMatch(recorder.output(), /secret|\.ts:\d/);
});

Deno.test("an encoder is too slow when the cores cannot carry the channels, or one core a card's", () => {
  const channels = (count: number, source = {}, format = {}) =>
    Array(count).fill({ ...specFor([], { encoder: "lamejs", ...format }), source });
  assert.equal(findOverload(channels(9), 7, 2), undefined);
  assert.equal(findOverload(channels(18, {}, { channels: 1 }), 7, 2), undefined);
  assert.equal(findOverload(channels(40, {}, { encoder: "pcm" }), 7, 2), undefined);
  assert.match(findOverload(channels(10), 7, 2)!, /about 9 stereo channels here, and 10 are set/);
  assert.match(
    findOverload(channels(8, { device: "MADI" }), 7, 16)!,
    /about 4 stereo channels of the card "MADI"/,
  );
});
