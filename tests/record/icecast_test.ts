// The real process, recording from a real Icecast.
import assert from "node:assert/strict";
import { concatBytes } from "../../src/audio/bytes.ts";
import { ffmpeg, signal, splitFrames } from "../support/audio.ts";
import { scratch, testWith } from "../support/tools.ts";
import { adtsFrames, startIcecast } from "./support/icecast.ts";
import { rmsOf } from "./support/listener.ts";
import { recorderIn, writeSettings } from "./support/station.ts";
import { beepFrames } from "./support/stream_server.ts";

const MP3 = ["-f", "mp3", "-write_xing", "0", "-id3v2_version", "0", "-"];

testWith(
  ["ffmpeg", "icecast2"],
  "Icecast's links, intros, fallbacks and stalls put nothing at a wrong time",
  async (t) => {
    using dir = scratch();
    const [beeps, quiet, aac, noise] = await Promise.all([
      beepFrames(),
      ffmpeg([...signal(2), "-af", "volume=0.05", ...MP3]),
      ffmpeg([...signal(2), "-f", "adts", "-"]),
      ffmpeg(["-f", "lavfi", "-i", "anoisesrc=d=30:seed=1", "-ac", "2", "-compression_level", "9", ...MP3]),
    ]);
    await Deno.writeFile(dir.at("quiet.mp3"), concatBytes(splitFrames(quiet.bytes)));
    await using icecast = await startIcecast(
      dir.path,
      `<mount><mount-name>/jingle</mount-name><intro>/quiet.mp3</intro></mount>
    <mount><mount-name>/air</mount-name><fallback-mount>/quiet.mp3</fallback-mount>
    <fallback-override>1</fallback-override></mount>`,
    );
    using studios = new DisposableStack();
    const sendAir = async () => studios.use(await icecast.send("/air", "audio/mpeg", beeps, 24));
    const air = await sendAir();
    const stalling = studios.use(await icecast.send("/stall", "audio/mpeg", splitFrames(noise.bytes), 24));
    studios.use(await icecast.send("/jingle", "audio/aac", adtsFrames(aac.bytes), 1024 / 48));
    const source = (path: string) => `source = { url = "${icecast.url}${path}" }\nformat = "wav"`;
    writeSettings(dir.path, {
      air: source("/air"),
      jingle: source("/jingle.xspf"),
      stall: `${source("/stall")}\nsource_timeout = "3s"`,
    }, "");
    await icecast.carries("/air", "/stall", "/jingle");
    await using recorder = await recorderIn(dir.path);
    const startMs = Math.max(
      ...await Promise.all(["air", "jingle", "stall"].map((id) => recorder.reaches(id, "recording"))),
    );
    const storedMs = await recorder.records("air", startMs + 2500);

    const lostMs = Date.now();
    air[Symbol.dispose]();
    stalling.isMute = true;
    await recorder.wait(
      "the fallback to run ahead",
      () => /does not fit is left out/.test(recorder.output()),
    );
    await sendAir();
    const backMs = Date.now();
    const endMs = backMs + 6000;
    await recorder.records("air", endMs);

    await t.step("a fast fallback file stays in the outage, as doubtful", async () => {
      // Icecast's blocks end in mid-frame, so it delays the audio by a frame of 24 ms.
      await recorder.assertOnTime("air", [[startMs, storedMs]], 48000, 50 + 24);
      // The studio returns at any point of the fallback, and an error under a third of a second is corrected as drift.
      assert.ok((await recorder.assertOnTime("air", [[backMs + 3000, endMs]], 48000, 333)).length > 0);
      const span = `from=${new Date(startMs).toISOString()}&to=${new Date(endMs).toISOString()}`;
      const { doubtful } = await (await fetch(`${recorder.url}/api/channels/air/coverage?${span}`)).json();
      const middleMs = (lostMs + backMs) / 2;
      assert.ok(doubtful.some(({ from, to }) => Date.parse(from) < middleMs && Date.parse(to) > middleMs));
    });

    await t.step("an AAC mount is recorded through its XSPF link and past its MP3 intro", async () => {
      await recorder.records("jingle", endMs);
      assert.deepEqual(await recorder.gaps("jingle", startMs, endMs), []);
      assert.ok(rmsOf(await recorder.decode("jingle", endMs - 2000, endMs)) > 0.15);
      assert.equal((await recorder.status("jingle")).reconnects, 0, recorder.output());
    });

    await t.step("a stalled mount's last seconds are not stored again at a reconnect", async () => {
      await recorder.wait("two reconnects", async () => (await recorder.status("stall")).reconnects >= 2);
      const { state, written_to: writtenTo } = await recorder.status("stall");
      assert.equal(state, "source-lost");
      assert.ok(Date.parse(writtenTo) < lostMs + 1000, `${Date.parse(writtenTo) - lostMs} ms`);
    });
    assert.equal((await recorder.stop("SIGTERM")).code, 0);
  },
);
