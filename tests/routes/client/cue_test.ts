import assert from "node:assert/strict";
import { ONE_CHANNEL } from "../../support/archive.ts";
import { decodeWithFfmpeg, probe, writeForeign } from "../../support/audio.ts";
import { serverIn } from "../../support/server.ts";
import { scratch, testWith, until } from "../../support/tools.ts";

testWith(["ffmpeg"], "cues lead through an archive, one stored format at a time", async (t) => {
  using dir = scratch();
  const files = { "120000.mp3": 2.5, "120003.mp3": 2, "120010.mp2": 2, "180000.wav": 1 };
  await Promise.all(
    Object.entries(files).map(([name, seconds]) => writeForeign(dir.at("rec", `20150101${name}`), seconds)),
  );
  await using server = await serverIn(dir.path, ONE_CHANNEL);
  const ask = async (query: string) => (await fetch(`${server.url}/api/channels/ch1/cue?${query}`)).json();
  const secondsOf = (time: string) => (Date.parse(time) - Date.UTC(2015, 0, 1, 12)) / 1000;

  await t.step("following `next` plays every recording once, and passes over a gap of hours", async () => {
    const heard = [];
    let cue = await ask("from=20150101120001");
    for (; cue.url; cue = await ask(`from=${encodeURIComponent(cue.next)}`)) {
      const { stream } = await probe(server.url + cue.url);
      assert.equal((await decodeWithFfmpeg(server.url + cue.url)).length / 2 / 48, cue.duration_ms);
      heard.push([
        stream.codec_name,
        Math.round(secondsOf(cue.clock[0].time)),
        Math.round(secondsOf(cue.next)),
      ]);
    }
    assert.deepEqual(heard, [["mp3", 1, 5], ["pcm_s16le", 5, 12], ["pcm_s16le", 21600, 21601]]);
    assert.equal(cue.status, 404);
    assert.equal(cue.nearest.after, null);
  });

  await t.step("the clock jumps where files that miss each other are joined", async () => {
    const [, join] = (await ask("from=20150101120001")).clock;
    assert.ok(Math.abs(join.position_ms - 1500) < 60 && Math.abs(secondsOf(join.time) - 3) < 0.03);
  });

  await t.step("a range keeps its length though it ends in a gap, and has no next", async () => {
    const { duration_ms, next } = await ask("from=20150101120004&to=120008.5");
    assert.deepEqual([duration_ms, next], [4500, null]);
  });

  await t.step("a range with no audio and a wrong time are refused", async () => {
    assert.equal((await ask("from=20150101130000&to=170000")).status, 404);
    assert.match((await ask("from=noon")).detail, /is not a time/);
    assert.match((await ask("")).detail, /Give from/);
  });
});

Deno.test("a player's buffer is recorded before it is told to start", async (t) => {
  using dir = scratch();
  const settings =
    `timezone = "UTC"\nchannels.ch1 = { folders = ["rec"], bitrate = 64, source = { tone = true } }`;
  await using server = await serverIn(dir.path, settings);
  const get = async (path: string) => (await fetch(`${server.url}/api/channels/ch1${path}`)).json();
  const startOf = (cue) => Date.parse(cue.clock[0].time);
  await until("live audio", async () => (await get("/cue?from=live")).url);

  await t.step("live starts earlier by the time that the bytes take, up to 30 s", async () => {
    for (const [bytes, bufferMs] of [[80_000, 10_000], [999_999_999, 30_000]]) {
      const before = startOf(await get("/cue?from=live"));
      const cue = await get(`/cue?from=live&buffer=${bytes}`);
      assert.equal(cue.buffer_ms, bufferMs);
      assert.ok(startOf(cue) >= before - bufferMs && startOf(cue) < Date.now() - bufferMs);
    }
  });

  await t.step("any other time is kept, and waits for them", async () => {
    const from = new Date();
    const cue = await get(`/cue?from=${from.toISOString()}&buffer=12000`);
    assert.equal(startOf(cue), from.getTime());
    assert.ok(Date.now() > from.getTime() + 1400);
  });

  await t.step("a buffer that is not a number of bytes is refused", async () => {
    assert.match((await get("/cue?from=live&buffer=-1")).detail, /whole number of bytes/);
  });
});
