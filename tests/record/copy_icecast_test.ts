// The real process, copying from a real Icecast.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { aircheck } from "../support/aircheck.ts";
import { ffmpeg, signal } from "../support/audio.ts";
import { scratch, testWith } from "../support/tools.ts";
import { storedFrames, streamFrames } from "./support/copy_rig.ts";
import { adtsFrames, startIcecast } from "./support/icecast.ts";
import { rmsOf } from "./support/listener.ts";
import { checkedBySha256sum, recordingsIn } from "./support/rig.ts";
import { recorderIn, writeSettings } from "./support/station.ts";

testWith(
  ["ffmpeg", "icecast2"],
  "a copy has the bytes and titles sent, and keeps an AAC fallback",
  async () => {
    using dir = scratch();
    const [frames, aac] = await Promise.all([streamFrames(6), ffmpeg([...signal(2), "-f", "adts", "-"])]);
    const cycle = frames.slice(0, 196);
    await using icecast = await startIcecast(
      dir.path,
      "<mount><mount-name>/air</mount-name><fallback-mount>/spare</fallback-mount></mount>",
    );
    using studios = new DisposableStack();
    const air = studios.use(await icecast.send("/air", "audio/mpeg", cycle, 1152 / 44.1));
    studios.use(await icecast.send("/spare", "audio/aac", adtsFrames(aac.bytes), 1024 / 48));
    writeSettings(dir.path, { air: `source = { url = "${icecast.url}/air" }\nformat = "copy"` });
    await icecast.carries("/air", "/spare");
    {
      await using recorder = await recorderIn(dir.path);
      await recorder.reaches("air", "recording");
      await fetch(`${icecast.url}/admin/metadata?mount=/air&mode=updinfo&song=News`, {
        headers: { Authorization: `Basic ${btoa("source:studio")}` },
      }).then((response) => response.text());
      await recorder.wait("the title", async () => (await recorder.status("air")).stream_title === "News");
      assert.equal((await recorder.status("air")).encoder, "copy");
      await recorder.records("air", Date.now() + 1500);
      const copied = Buffer.concat(storedFrames(dir.at("air")).slice(4, 64));
      assert.ok(copied.length > 20_000 && Buffer.concat([...cycle, ...cycle]).includes(copied));

      air[Symbol.dispose]();
      await recorder.wait("the warning", () => recorder.output().includes("so it is encoded as MP3"));
      const fallbackMs = Date.now();
      await recorder.records("air", fallbackMs + 3000);
      assert.ok(rmsOf(await recorder.decode("air", fallbackMs + 2000, fallbackMs + 3000)) > 0.1);
    }
    assert.deepEqual(await checkedBySha256sum(dir.at("air")), recordingsIn(dir.at("air")));

    writeSettings(dir.path, {
      air: `source = { url = "${icecast.url}/air" }`,
      spare: `source = { url = "${icecast.url}/spare.aac" }\nformat = "copy"`,
    });
    const { stdout } = await aircheck(["doctor"], { cwd: dir.path });
    assert.match(stdout, /air.*set format = "copy"/);
    assert.match(stdout, /spare.*cannot be copied/);
  },
);
