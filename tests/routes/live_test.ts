import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { recordingName } from "../../src/archive/names/recording_name.ts";
import { concatBytes } from "../../src/audio/bytes.ts";
import { frameAtOrAfter, timeOfFrame } from "../../src/audio/grid.ts";
import { openAnswer } from "../../src/playback/open_answer.ts";
import { readAnswer } from "../../src/playback/read_answer.ts";
import { ONE_CHANNEL } from "../support/archive.ts";
import {
  decodeWithFfmpeg,
  fetchBytes,
  ffmpeg,
  gridFrames,
  probe,
  signal,
  splitFrames,
  worstDifference,
  writeOwn,
} from "../support/audio.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, testWith } from "../support/tools.ts";

const UTC = { timeZone: "UTC", dayStartMs: 0 };
const pathAt = (dir, timeMs) => dir.at("rec", recordingName(timeMs, UTC, "mp3"));

/** A recorded channel whose time passes only while a listener waits, `step` being run at each wait. */
async function simulatedChannel(dir, startMs, step, hasSource = true) {
  const clock = new SimulatedClock(startMs);
  const channel = { ...(await stationIn(dir.path, ONE_CHANNEL, clock)).channel("ch1"), hasSource };
  clock.sleep = async (ms) => {
    clock.advance(ms);
    await step(clock.nowMs());
    channel.catalog.invalidate();
  };
  return channel;
}

async function bytesOf(channel, answer, range) {
  return Buffer.from(concatBytes(await Array.fromAsync(readAnswer(channel, answer, range))));
}

for (const rate of [48000, 44100]) {
  testWith(
    ["ffmpeg"],
    `a listener at ${rate} Hz goes through the live edge, new files and an outage, and hears what is stored`,
    async () => {
      using dir = scratch();
      const startMs = Date.UTC(2026, 0, 1);
      const first = frameAtOrAfter(startMs, rate);
      const frames = await gridFrames(10, rate);
      const record = async (nowMs) => {
        for (const [from, to] of [[0, 5], [5, 10], [25, 30], [30, 35]]) {
          const [a, b] = [from * 1000, Math.min(to * 1000, nowMs - startMs)].map((ms) =>
            frameAtOrAfter(startMs + ms, rate)
          );
          const offset = from < 25 ? first : frameAtOrAfter(startMs + 25_000, rate);
          if (b > a) {
            await writeOwn(
              pathAt(dir, startMs + from * 1000),
              timeOfFrame(a, rate),
              frames.slice(a - offset, b - offset),
            );
          }
        }
      };
      await record(startMs + 3000);
      const channel = await simulatedChannel(dir, startMs + 3000, record);
      const request = { fromMs: startMs + 1000, toMs: startMs + 33_000, follow: true };
      const live = await openAnswer(channel, request);
      assert.equal(live.etag, undefined);
      const heard = await bytesOf(channel, live);
      assert.equal(heard.length, live.byteLength);
      const settled = await openAnswer(channel, request);
      assert.ok(settled.etag);
      await Deno.writeFile(dir.at("heard.mp3"), heard);
      await Deno.writeFile(dir.at("settled.mp3"), await bytesOf(channel, settled));
      const [a, b] = await Promise.all(
        ["heard.mp3", "settled.mp3"].map((name) => decodeWithFfmpeg(dir.at(name))),
      );
      assert.equal(a.length, 32 * rate * 2);
      assert.equal(worstDifference(a, b), 0);
    },
  );
}

testWith(
  ["ffmpeg"],
  "files that another program is writing are followed with no frame dropped or added",
  async () => {
    using dir = scratch();
    await Deno.mkdir(dir.at("rec"));
    const startMs = Math.floor(Date.now() / 1000) * 1000;
    const stream =
      (await ffmpeg([...signal(20), "-write_xing", "0", "-id3v2_version", "0", "-f", "mp3", "-"])).bytes;
    const frames = splitFrames(stream);
    const record = async (nowMs) => {
      for (const [seconds, from, to] of [[0, 0, 230], [5, 230, 410], [10, 410, 625], [15, 625, 800]]) {
        const whole = concatBytes(frames.slice(from, to));
        // It writes in blocks, which end in mid-frame.
        const written = Math.floor((nowMs - startMs - from * 24) * 16 / 4000) * 4000;
        if (written > 0) {
          await Deno.writeFile(
            pathAt(dir, startMs + seconds * 1000),
            whole.subarray(0, written),
          );
        }
      }
    };
    await record(startMs + 3000);
    const channel = await simulatedChannel(dir, startMs + 3000, record, false);
    const answer = await openAnswer(channel, { fromMs: startMs, follow: true });
    const wanted = concatBytes(frames.slice(0, 780));
    const heard = await bytesOf(channel, answer, { start: 768, end: 768 + wanted.length });
    assert.ok(heard.equals(wanted));
  },
);

testWith(
  ["ffmpeg"],
  "a growing stream keeps its 24-hour length, answers a probe of its tail at once, and is never cached",
  async () => {
    using dir = scratch();
    const startMs = Math.floor(Date.now() / 3000) * 3000 - 6000;
    const frames = await gridFrames(9);
    await writeOwn(pathAt(dir, startMs), startMs, frames.slice(0, 250));
    const clock = new SimulatedClock(startMs + 6000);
    await using server = await serverIn(dir.path, ONE_CHANNEL, clock);
    const url = `${server.url}/ch1/${new Date(startMs).toISOString()}`;
    const { headers } = await fetch(url, { method: "HEAD" });
    assert.deepEqual(
      ["Content-Length", "Cache-Control", "ETag"].map((name) => headers.get(name)),
      [`${(3_600_000 + 2) * 384}`, "no-store", null],
    );
    assert.deepEqual(await fetchBytes(url, { headers: { Range: "bytes=-128" } }), new Uint8Array(128));
    assert.ok(Math.abs((await probe(url)).seconds - 86_400) < 0.1);
    const live = await fetch(`${server.url}/ch1/live`, { method: "HEAD" });
    assert.equal(
      live.headers.get("Content-Location"),
      `/ch1/${new Date(startMs + 4000).toISOString().slice(0, 19)}`,
    );
  },
);
