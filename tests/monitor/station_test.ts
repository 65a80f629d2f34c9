import assert from "node:assert/strict";
import { join } from "node:path";
import { readChecksums } from "../../src/archive/checksums/lists.ts";
import { ROOT } from "../support/aircheck.ts";
import { serverIn } from "../support/server.ts";
import { run, scratch, testWith, until } from "../support/tools.ts";
import { story } from "./book.ts";
import { putRecording } from "./recordings.ts";

testWith(
  ["ffmpeg"],
  "a running station tells of dead air, a lost source and a stop, and deletes what is old",
  async () => {
    using dir = scratch();
    const old = putRecording(dir.at("tone"), Date.UTC(2015, 0, 1));
    const toml = (sound: string) => `
    timezone = "UTC"
    file_length = "5s"
    [channels]
    tone = { folders = ["tone"], source = { tone = true }, keep_days = 30, source_timeout = "10m" }
    gone = { folders = ["gone"], source = { command = ["./no-such-program"] } }
    [channels.quiet]
    folders = ["quiet"]
    source = { command = ["ffmpeg", "-v", "error", "-re", "-f", "lavfi", "-i", "${sound}", "-ac", "2", "-f", "s16le", "-"] }
    source_timeout = "10m"
    dead_air_after = "1s"`;
    await using server = await serverIn(dir.path, toml("anullsrc=r=48000"));
    const { station, alarms, recording } = server.services;
    const failing = async () => {
      const { failing } = await (await fetch(`${server.url}/healthz`)).json();
      return failing.map(({ channel, problems }: never) => `${channel} ${problems}`).join(", ");
    };
    await until("both faults", async () => await failing() === "gone source-lost, quiet dead-air");
    await until("the tone", () => recording.status()[0].framesWritten > 0);

    const metrics = await (await fetch(`${server.url}/metrics`)).text();
    for (
      const line of [
        /^aircheck_channel_healthy\{channel="tone"\} 1\naircheck_channel_healthy\{channel="gone"\} 0$/m,
        /^aircheck_alarm\{kind="dead-air",subject="quiet",acknowledged="false"\} 1$/m,
        /^# TYPE aircheck_written_frames_total counter\naircheck_written_frames_total\{channel="tone"\} [1-9]/m,
        /^aircheck_disk_free_bytes\{folder=".*tone"\} [1-9]/m,
      ]
    ) assert.match(metrics, line);
    const { disks } = await (await fetch(`${server.url}/api/status`)).json();
    assert.partialDeepStrictEqual(disks, [{
      channels: ["tone", "gone", "quiet"],
      bytes_per_day: 3 * 1_382_400_000,
    }]);

    await Deno.writeTextFile(dir.at("aircheck.toml"), toml("sine=r=48000"));
    await station.reload();
    await recording.stop("tone");
    await until("the sound and the stop", async () => await failing() === "tone stopped, gone source-lost");
    assert.deepEqual(story(alarms).filter((line) => line.includes("dead-air")), [
      "raised dead-air quiet",
      "cleared dead-air quiet",
    ]);

    const [store] = station.channel("tone").catalog.stores;
    await until("retention", async () => (await readChecksums(store)).removedSpans.length === 1);
    assert.equal(await store.stat(old), undefined);
  },
);

testWith(["systemd-analyze"], "systemd finds no fault in the unit", async () => {
  const { code, stderr } = await run("systemd-analyze", ["verify", join(ROOT, "deploy/aircheck.service")]);
  // It only warns of a key that it does not know, and also speaks of the machine's other units.
  assert.deepEqual([code, stderr.split("\n").filter((line) => line.includes("aircheck"))], [0, []]);
});

testWith(["xmllint"], "the launchd and WinSW files are well-formed", async () => {
  const files = ["aircheck.plist", "aircheck-service.xml"].map((name) => join(ROOT, "deploy", name));
  assert.partialDeepStrictEqual(await run("xmllint", ["--noout", "--nonet", ...files]), { code: 0 });
});
