import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { checkDisks } from "../../src/station/doctor/capacity.ts";
import { checkClock } from "../../src/station/doctor/clock.ts";
import type { Finding } from "../../src/station/doctor/finding.ts";
import { putRecording } from "../monitor/recordings.ts";
import { aircheck } from "../support/aircheck.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { runOk, scratch, testWith } from "../support/tools.ts";

const HEAD = 'timezone = "UTC"\n[server]\nport = 0\n';
const TONE = `${HEAD}[channels.a]\nfolders = ["a"]\nsource = { tone = true }\n`;

async function doctor(dir: ReturnType<typeof scratch>, toml: string, ...flags: string[]) {
  await Deno.writeTextFile(dir.at("aircheck.toml"), toml);
  return await aircheck(["doctor", "--config", dir.at("aircheck.toml"), ...flags]);
}

Deno.test("doctor passes a sound station, says how many days fit, and leaves nothing behind", async () => {
  using dir = scratch();
  const { code, stdout } = await doctor(dir, `${TONE}keep_files = 1`);
  assert.equal(code, 0, stdout);
  assert.match(stdout, /^ok +encoder +mp3: \w+ encodes at \d+ times real time/m);
  assert.match(stdout, /disk .* At 1.38 GB a day \(a\), [\d.]+ days fit/);
  assert.match(stdout, /^WARN +alarms +none: Alarms reach only the log/m);
  assert.deepEqual(readdirSync(dir.path), ["aircheck.toml"]);
});

Deno.test("doctor names each thing that is wrong, and what is ignored and why, with no password", async () => {
  using dir = scratch();
  // It takes connections and ends them, as a server of another kind would.
  using rude = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  void (async () => {
    for await (const connection of rude) connection.close();
  })();
  const { port } = rude.addr;
  putRecording(dir.at("old"), Date.UTC(2015, 0, 1));
  for (const name of ["old/20150101010000.mp3", "old/jingle.mp3", "file"]) {
    await Deno.writeTextFile(dir.at(name), "text");
  }
  const { code, stdout } = await doctor(
    dir,
    `
    [server]
    port = ${port}
    [channels]
    old = { folders = ["old", "unmounted"], keep_days = 3 }
    card = { folders = ["file/rec"], source = { device = "No such card" } }
    pipe = { folders = ["pipe"], source = { command = ["./no-such-program"] } }
    web = { folders = ["web"], source = { url = "http://me:hunter2@127.0.0.1:${port}/air.mp3" } }
    copy = { folders = ["copy"], source = { mirror = ["old", "gone"] } }
    [ptburn]
    folder = "robot"
    [master_clock]
    type = "bcd"
    port = "${dir.at("tty")}"
    [alarms]
    email = { host = "127.0.0.1", port = ${port}, from = "a@example.org", to = "b@example.org" }
    relay = { box = "none" }
  `,
    "--json",
  );
  const { ok, findings }: { ok: boolean; findings: Finding[] } = JSON.parse(stdout);
  const lines = findings.map((each) => `${each.status} ${each.check} ${each.subject}: ${each.message}`).join(
    "\n",
  )
    .replaceAll(`${dir.path}/`, "");
  for (
    const expected of [
      /^warn settings old: It has no source/m,
      /^warn server .* in use/m,
      /^fail source card: .*(No such card|PortAudio)/m,
      /^fail source pipe: There is no program .\/no-such-program/m,
      /^ok source web: 127.0.0.1:\d+ takes connections/m,
      /^warn source copy: Cannot mirror gone/m,
      /^fail folder unmounted: .*no such folder/m,
      /^fail folder file\/rec: Cannot write to file/m,
      /^fail folder robot: No such file/m,
      /^ok folder pipe: It is not there yet/m,
      /^jingle.mp3: .*time/m,
      /^20150101010000.mp3: ./m,
      /^fail clock master: Cannot open the serial port tty: No such file/m,
      /^fail alarms email: /m,
      /^fail alarms relay: No USB box "none"/m,
    ]
  ) assert.match(lines, expected);
  assert.doesNotMatch(stdout, /hunter2/);
  assert.deepEqual([code, ok], [1, false]);
});

Deno.test("doctor exits 2 on wrong settings, and says so in JSON too", async () => {
  using dir = scratch();
  const { code, stdout } = await doctor(dir, `${TONE}keep_day = 3`, "--json");
  assert.equal(code, 2);
  assert.match(JSON.parse(stdout).findings[0].message, /keep_day: is not known. Did you mean keep_days/);
});

Deno.test("doctor fails a clock that is earlier than at the last run", async () => {
  using dir = scratch();
  await (await serverIn(dir.path, HEAD, new SimulatedClock("2026-06-01T12:00:00Z")))[Symbol.asyncDispose]();
  const station = await stationIn(dir.path, HEAD, new SimulatedClock("2000-01-01T00:00:00Z"));
  const [{ status, message }] = await checkClock(station).finally(() => station.close());
  assert.equal(status, "fail");
  assert.match(message, /reads 2000-01-01T00:00:00.*but read 2026-06-01T12:00:00/);
});

const isRoot = { "root on Linux": Deno.build.os === "linux" && Deno.uid() === 0 };

testWith(
  ["mount", isRoot],
  "the days that fit count every channel on a disk, and are held against what is kept",
  async () => {
    using dir = scratch();
    // Only what is written to a tmpfs takes memory.
    await runOk("mount", [
      "-t",
      "tmpfs",
      "-o",
      `size=${(1_382_400_000 + 16_588_800_000) * 10}`,
      "tmpfs",
      dir.path,
    ]);
    await using _mounted = {
      [Symbol.asyncDispose]: async () => void await runOk("umount", ["-l", dir.path]),
    };
    const check = async (rules: string) => {
      const wav = '[channels.b]\nfolders = ["b"]\nsource = { tone = true }\nformat = "wav"\n';
      const [{ status, data }] = await checkDisks(
        await stationIn(dir.path, `${TONE}${rules}\n${wav}${rules}`),
      );
      return [status, Math.round(Number(data!.days_fit))];
    };
    assert.deepEqual(await check(""), ["warn", 10]);
    assert.deepEqual(await check("keep_days = 9"), ["ok", 10]);
    assert.deepEqual(await check("keep_days = 11"), ["fail", 10]);
    assert.deepEqual(await check("keep_files = 264"), ["fail", 10]);
    assert.deepEqual(await check('keep_free = "20%"'), ["ok", 8]);
    assert.deepEqual(await check('keep_free = "20%"\nkeep_days = 9'), ["warn", 8]);
    assert.deepEqual(await check('keep_free = "20%"\nkeep_min_days = 9'), ["fail", 8]);
  },
);
