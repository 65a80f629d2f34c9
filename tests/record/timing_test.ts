import assert from "node:assert/strict";
import { scratch, testWith } from "../support/tools.ts";
import { recordingsIn } from "./support/rig.ts";
import { beepSource, recorderIn, writeSettings } from "./support/station.ts";

for (const encoder of ["libmp3lame", "lamejs"]) {
  testWith(
    ["ffmpeg"],
    `with ${encoder}, a command's beep on each second is found within 50 ms of it, at both rates`,
    async () => {
      using dir = scratch();
      const rates = [44100, 48000];
      const channels = rates.map((rate) => [`at${rate}`, `${beepSource(rate)}\nsample_rate = ${rate}`]);
      writeSettings(dir.path, Object.fromEntries(channels), `file_length = "5s"\nencoder = "${encoder}"`);
      await using recorder = await recorderIn(dir.path);
      assert.match(recorder.output(), new RegExp(`Encoding MP3 with ${encoder}`));
      const fromMs = Math.max(
        ...await Promise.all(rates.map((rate) => recorder.reaches(`at${rate}`, "recording"))),
      );
      for (const rate of rates) {
        await recorder.records(`at${rate}`, fromMs + 5400);
        assert.ok((await recorder.assertOnTime(`at${rate}`, [[fromMs, fromMs + 5400]], rate)).length >= 5);
        assert.deepEqual(await recorder.gaps(`at${rate}`, fromMs, fromMs + 5400), []);
        assert.ok(recordingsIn(dir.at(`at${rate}`)).length >= 2);
      }
      assert.equal((await recorder.stop("SIGINT")).code, 0);
    },
  );
}
