import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { recordingName } from "../../src/archive/names/recording_name.ts";
import { concatBytes } from "../../src/audio/bytes.ts";
import { frameAtOrAfter } from "../../src/audio/grid.ts";
import { adminOf } from "../support/admin.ts";
import { NOON, ONE_CHANNEL } from "../support/archive.ts";
import {
  decodeWithFfmpeg,
  fetchBytes,
  ffmpeg,
  gridFrames,
  signal,
  splitFrames,
  worstDifference,
  writeForeign,
  writeOwn,
} from "../support/audio.ts";
import { channelOf, expression, frequencyOf, peakOf } from "../support/measure.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, testWith } from "../support/tools.ts";

const TAG_BYTES = 73;
const pathAt = (dir, timeMs, extension = "mp3") =>
  dir.at("rec", recordingName(timeMs, { timeZone: "UTC", dayStartMs: 0 }, extension));

async function playlistAt(url) {
  const text = new TextDecoder().decode(await fetchBytes(url));
  const urls = text.split("\n").filter((line) => /^[^#]/.test(line)).map((line) => new URL(line, url).href);
  return { text, urls };
}

/** Each segment's frames and timestamp. */
async function segmentsAt(urls) {
  const segments = [];
  for (const url of urls) {
    const bytes = Buffer.from(await fetchBytes(url));
    assert.equal(bytes.toString("latin1", 20, 65), "com.apple.streaming.transportStreamTimestamp\0");
    segments.push({
      ticks: Number(bytes.readBigUInt64BE(65)),
      frames: splitFrames(bytes.subarray(TAG_BYTES)),
    });
  }
  return segments;
}

function assertTimestampsFollowOn(segments, rate) {
  for (const [index, { ticks, frames }] of segments.slice(0, -1).entries()) {
    assert.ok(
      Math.abs(segments[index + 1].ticks - ticks - frames.length * 1152 / rate * 90_000) < 2,
      `segment ${index}`,
    );
  }
}

testWith(
  ["ffmpeg"],
  "ffmpeg plays a span's playlist with the samples of its MP3, through joins and a gap",
  async () => {
    using dir = scratch();
    await writeForeign(pathAt(dir, NOON), 8, ["-q:a", "5"], 44100);
    await writeForeign(pathAt(dir, NOON + 10_000), 6, ["-b:a", "96k"], 44100);
    await using server = await serverIn(dir.path, ONE_CHANNEL);
    for (const query of ["to=12:00:15", "duration=14&gaps=skip"]) {
      const url = (extension) => `${server.url}/ch1/2015-01-01T12:00:01.2.${extension}?${query}`;
      const [clip, played] = [await decodeWithFfmpeg(url("mp3")), await decodeWithFfmpeg(url("m3u8"))];
      const [whole, part] = [played, clip].map((samples) => Buffer.from(samples.buffer));
      const leadMs = whole.indexOf(part) / 4 / 44.1;
      assert.ok(leadMs >= 0 && leadMs < 110, `it starts ${leadMs} ms early`);
      assert.ok((played.length - clip.length) / 2 / 44.1 < leadMs + 27);
      const { text, urls } = await playlistAt(url("m3u8"));
      assert.match(text, /#EXT-X-ENDLIST\n$/);
      assert.equal(
        text.includes("#EXT-X-PROGRAM-DATE-TIME:2015-01-01T12:00:01.200+00:00"),
        !query.includes("skip"),
      );
      assertTimestampsFollowOn(await segmentsAt(urls), 44100);
    }
  },
);

testWith(["ffmpeg"], "a WAV archive plays as HLS, with the options of the playlist's address", async () => {
  using dir = scratch();
  await Deno.mkdir(dir.at("rec"));
  await ffmpeg([...expression("0.5*sin(2*PI*440*t)", 16, 32000), pathAt(dir, NOON, "wav")]);
  await using server = await serverIn(dir.path, ONE_CHANNEL);
  const samples = await decodeWithFfmpeg(`${server.url}/ch1/20150101120000.m3u8?speed=2&gain=-6`);
  assert.ok(Math.abs(samples.length / 32000 - 8) < 0.04);
  const tone = samples.subarray(3200, -3200);
  assert.ok(Math.abs(frequencyOf(tone, 32000) - 440) < 0.5);
  for (let at = 0; at + 80 < tone.length; at += 80) {
    assert.ok(Math.abs(peakOf(tone.subarray(at, at + 80)) - 8211) < 200);
  }
});

testWith(["ffmpeg"], "a signed link's token is carried to its segments, and opens no others", async () => {
  using dir = scratch();
  await writeOwn(pathAt(dir, NOON), NOON, await gridFrames(9));
  await using server = await serverIn(dir.path, `${ONE_CHANNEL}[server]\naccess = "users"\n`);
  const link = { channel: "ch1", from: "2015-01-01T12:00:00", to: "2015-01-01T12:00:07" };
  const { token } = await (await adminOf(server).send("POST", "/api/links", link)).json();
  const base = `${server.url}/ch1/2015-01-01T12:00:00`;
  const samples = await decodeWithFfmpeg(`${base}.m3u8?duration=7&token=${token}`);
  assert.ok(Math.abs(samples.length / 96_000 - 7) < 0.06);
  const statusOf = async (url) => (await fetch(url, { method: "HEAD" })).status;
  assert.equal(await statusOf(`${base}/1.mp3?duration=7`), 401);
  assert.equal(await statusOf(`${base}/1.mp3?duration=9&token=${token}`), 403);
  assert.equal(await statusOf(`${base}/2.mp3?duration=7&token=${token}`), 404);
});

testWith(["ffmpeg"], "a playlist that cannot be made is refused with the cause", async () => {
  using dir = scratch();
  await writeOwn(pathAt(dir, NOON), NOON, await gridFrames(1));
  await using server = await serverIn(dir.path, ONE_CHANNEL);
  for (
    const [path, status, cause] of [
      ["noon.m3u8", 400, /not a time/],
      ["20150101120000.m3u8?duration=3d", 400, /48 hours at most/],
      ["20160101120000.m3u8", 404, /nearest before/],
      ["live.m3u8", 404, /no audio/],
      ["live.m3u8?speed=2", 400, /live cannot/],
    ]
  ) {
    const response = await fetch(`${server.url}/ch1/${path}`);
    assert.equal(response.status, status, path);
    assert.match((await response.json()).detail, cause);
  }
});

testWith(["ffmpeg"], "live moves on with the recording, and ffmpeg plays it", async () => {
  using dir = scratch();
  const startMs = Math.floor(Date.now() / 2000) * 2000 - 10_000;
  const frames = await gridFrames(16, 44100);
  const countTo = (seconds) =>
    frameAtOrAfter(startMs + seconds * 1000, 44100) - frameAtOrAfter(startMs, 44100);
  await writeOwn(pathAt(dir, startMs), startMs, frames.slice(0, countTo(11)));
  const clock = new SimulatedClock(startMs + 11_000);
  await using server = await serverIn(dir.path, ONE_CHANNEL, clock);
  const url = `${server.url}/ch1/live.m3u8`;
  const before = await playlistAt(url);
  assert.doesNotMatch(before.text, /ENDLIST/);
  const played = await decodeWithFfmpeg(url, ["-t", "3"]);
  const stored = Buffer.from((await decodeWithFfmpeg(pathAt(dir, startMs))).buffer);
  assert.ok(Math.abs(stored.indexOf(Buffer.from(played.buffer, 44100 * 4)) / 4 / 44100 - 5) < 0.06);
  const next = before.urls.at(-1).replace(/\d+(?=\.mp3)/, (sequence) => Number(sequence) + 1);
  assert.equal((await fetch(next, { method: "HEAD" })).status, 404);

  await writeOwn(pathAt(dir, startMs + 11_000), startMs + 11_000, frames.slice(countTo(11), countTo(15)));
  clock.advance(4000);
  server.services.station.channel("ch1").catalog.invalidate();
  const after = await playlistAt(url);
  assert.deepEqual(after.urls.slice(0, -2), before.urls.slice(2));
  const segments = await segmentsAt(after.urls);
  const heard = Buffer.concat(segments.flatMap((segment) => segment.frames));
  assert.ok(heard.includes(concatBytes(frames.slice(0, countTo(14) - 1))));
  assertTimestampsFollowOn(
    segments.map((each) => ({ ...each, ticks: (each.ticks - segments[0].ticks + 2 ** 33) % 2 ** 33 })),
    44100,
  );
});

testWith(
  ["ffmpeg"],
  "live segments of another program's files drop and repeat no frame at their joins",
  async () => {
    using dir = scratch();
    await Deno.mkdir(dir.at("rec"));
    const startMs = Math.floor(Date.now() / 2000) * 2000 - 16_000;
    const frames = splitFrames(
      (await ffmpeg([...signal(17), "-write_xing", "0", "-id3v2_version", "0", "-f", "mp3", "-"])).bytes,
    );
    for (const [seconds, from, to] of [[0, 0, 190], [4, 190, 380], [9, 380, 490], [12, 490, 700]]) {
      await Deno.writeFile(pathAt(dir, startMs + seconds * 1000), concatBytes(frames.slice(from, to)));
    }
    const clock = new SimulatedClock(startMs + 17_000);
    await using server = await serverIn(dir.path, ONE_CHANNEL, clock);
    await playlistAt(`${server.url}/ch1/live.m3u8`);
    clock.advance(21_000);
    const segments = await segmentsAt((await playlistAt(`${server.url}/ch1/live.m3u8`)).urls);
    assert.ok(
      Buffer.concat(segments.flatMap((segment) => segment.frames)).includes(
        concatBytes(frames.slice(0, 650)),
      ),
    );
  },
);

testWith(
  ["ffmpeg"],
  "past the live edge, a segment waits for its audio, and gain follows on as WAV and MP3",
  async () => {
    using dir = scratch();
    const startMs = Math.floor(Date.now() / 3000) * 3000 - 3000;
    const frames = await gridFrames(14);
    const clock = new SimulatedClock(startMs);
    await using server = await serverIn(dir.path, ONE_CHANNEL, clock);
    // Time passes only while a listener waits for the next look at the live edge.
    const recordUntil = async (ms) => {
      clock.advance(startMs + ms - clock.nowMs());
      await writeOwn(pathAt(dir, startMs), startMs, frames.slice(0, ms / 24));
      server.services.station.channel("ch1").catalog.invalidate();
    };
    const sleep = clock.sleep.bind(clock);
    clock.sleep = (ms, signal) =>
      ms === 200 && !signal ? recordUntil(clock.nowMs() - startMs + 1200) : sleep(ms, signal);
    const base = `${server.url}/ch1/${new Date(startMs).toISOString()}`;
    await recordUntil(3000);
    const { urls } = await playlistAt(`${base}.m3u8`);
    assert.equal(urls.length, 14_400);
    const [second, last] = await segmentsAt([urls[1], urls.at(-1)]);
    assert.ok(Buffer.concat(second.frames).equals(concatBytes(frames.slice(250, 500))));
    assert.equal(last.frames.length, 250);

    for (const [extension, tolerance] of [["wav", 0], ["mp3", 1500]]) {
      const url = `${base}.${extension}?duration=7&maximize=15`;
      await recordUntil(3000);
      await Deno.writeFile(dir.at("heard"), await fetchBytes(url));
      await recordUntil(12_000);
      const [heard, settled] = [
        await decodeWithFfmpeg(dir.at("heard")),
        await decodeWithFfmpeg(`${url}&gaps=silence`),
      ];
      assert.equal(heard.length, 7 * 96_000);
      assert.ok(peakOf(channelOf(heard).subarray(-48_000)) > 20_000);
      // The limiter of the settled clip cannot see past its end.
      assert.ok(
        worstDifference(heard.subarray(0, -9600), settled.subarray(0, -9600)) <= tolerance + 1,
        extension,
      );
    }
  },
);

testWith(
  ["ffmpeg"],
  "live moves on every 2 s over a file that another program writes every 15 s",
  async () => {
    using dir = scratch();
    await Deno.mkdir(dir.at("rec"));
    const startMs = Math.floor(Date.now() / 2000) * 2000 - 30_000;
    const [frame] = splitFrames(
      (await ffmpeg([
        ...signal(1),
        "-ar",
        "48000",
        "-write_xing",
        "0",
        "-id3v2_version",
        "0",
        "-f",
        "mp3",
        "-",
      ])).bytes,
    );
    const block = concatBytes(Array(625).fill(frame));
    const clock = new SimulatedClock(startMs + 30_000);
    await using server = await serverIn(dir.path, ONE_CHANNEL, clock);
    // The file's real age shortens the playlist's delay, so the time that the server takes to start must not count.
    await Deno.writeFile(pathAt(dir, startMs), concatBytes([block, block]));
    server.services.station.channel("ch1").catalog.invalidate();
    const newest: string[] = [];
    for (let second = 1; second <= 47; second++) {
      newest.push((await playlistAt(`${server.url}/ch1/live.m3u8`)).urls.at(-1));
      clock.advance(1000);
      if (second % 15 > 0) continue;
      await Deno.writeFile(pathAt(dir, startMs), block, { append: true });
      server.services.station.channel("ch1").catalog.invalidate();
    }
    const numbers = newest.map((url) => Number(/(\d+)\.mp3/.exec(url)[1]));
    const steps = numbers.slice(1).map((number, index) => number - numbers[index]).join("");
    assert.match(steps, /^(0?1)+0?$/);
    assert.ok((await segmentsAt(newest.slice(-1)))[0].frames.length > 80);
  },
);
