import assert from "node:assert/strict";
import { openStore } from "../../src/archive/stores/open_store.ts";
import { ClockHistory } from "../../src/retention/age_guard.ts";
import { keepShipping } from "../../src/replicate/auto_ship.ts";
import { ship } from "../../src/replicate/ship.ts";
import { verify } from "../../src/replicate/verify.ts";
import { NOON } from "../support/archive.ts";
import { fetchBytes } from "../support/audio.ts";
import {
  clipOf,
  fakeAlarms,
  HeldClock,
  nameAt,
  namesIn,
  playsSignal,
  record,
  recordFinished,
  running,
} from "../support/replicas.ts";
import { startS3 } from "../support/s3.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

/** Three finished recordings and a growing one, half a minute after noon. */
async function setUp(keepLocalMs?: number) {
  const stack = new AsyncDisposableStack();
  const dir = stack.use(scratch());
  const s3 = stack.use(await startS3(dir.at("s3")));
  const rec = dir.at("rec");
  await recordFinished(rec, [0, 9], [9, 18], [18, 27]);
  await record(rec, [27, 30]);
  const clock = new HeldClock(NOON + 30_000);
  const toml =
    `timezone = "UTC"\n[channels.ch1]\nfolders = ["rec"]\nsource = { tone = true }\nship = { to = "s3://logs/ch1" }`;
  const station = await stationIn(dir.path, `${toml}${s3.toml}retries = 0`, clock);
  const channel = station.channel("ch1");
  const [local, dest] = channel.catalog.stores;
  const shipping = { channel, dest, keepLocalMs, guard: new ClockHistory(clock) };
  const shipNow = () => ship(shipping, new AbortController().signal);
  return Object.assign(stack, { dir, s3, rec, clock, station, channel, local, dest, shipping, shipNow });
}

testWith(
  ["ffmpeg"],
  "a clip is the same from the disk, from both, from the bucket and from a server with only the bucket",
  async () => {
    await using it = await setUp(20_000);
    const before = await clipOf(it.channel, 1.234, 26);
    assert.deepEqual((await it.shipNow()).problems, []);
    assert.deepEqual(namesIn(it.rec), [9, 18, 27].map((at) => nameAt(at)));
    assert.deepEqual(await clipOf(it.channel, 1.234, 26), before);
    it.clock.advance(20_000);
    await it.shipNow();
    assert.deepEqual(namesIn(it.rec), [nameAt(27)]);
    assert.deepEqual(await clipOf(it.channel, 1.234, 26), before);
    assert.deepEqual([
      (await verify(it.local)).findings,
      (await verify(it.dest)).findings,
      (await verify(it.dest)).intact,
    ], [[], [], 3]);

    using elsewhere = scratch();
    await using server = await serverIn(
      elsewhere.path,
      `timezone = "UTC"\n[channels.ch1]\nfolders = ["s3://logs/ch1"]${it.s3.toml}`,
    );
    it.s3.requests.length = 0;
    assert.ok(before.equals(await fetchBytes(`${server.url}/ch1/2015-01-01T12:00:01.234?to=12:00:26`)));
    const reads = it.s3.requests.filter((request) => request.includes(".mp3"));
    assert.ok(
      reads.length > 0 && reads.every((request) => /^GET \S+ bytes=\d+-\d+$/.test(request)),
      reads.join("\n"),
    );
  },
);

testWith(
  ["ffmpeg"],
  "nothing is dropped whose upload reads back wrong, that is being played, or that has changed",
  async () => {
    await using it = await setUp(0);
    it.s3.meddle = async ({ method, url }, forward) => {
      if (method !== "GET" || !url.endsWith(nameAt(0))) return undefined;
      const response = await forward();
      return new Response((await response.bytes()).with(5000, 0x55), response);
    };
    await Deno.writeFile(`${it.rec}/${nameAt(18)}`, Uint8Array.of(0), { append: true });
    using _ = it.channel.catalog.hold({ fromMs: NOON + 10_000, toMs: NOON + 11_000 });
    assert.deepEqual((await it.shipNow()).problems, [
      `${nameAt(0)}: s3://logs/ch1/${nameAt(0)} did not read back as it was written`,
      `${nameAt(18)}: it has changed since it was recorded`,
    ]);
    assert.equal(namesIn(it.rec).length, 4);
    assert.equal(await it.dest.stat(nameAt(0)), undefined);
  },
);

testWith(
  ["ffmpeg"],
  "an upload that has since gone is made again, and one whose name is taken gets another",
  async () => {
    await using it = await setUp(60_000);
    await it.dest.add(nameAt(9), "something else", 14);
    await it.shipNow();
    await it.dest.remove(nameAt(0));
    it.clock.advance(60_000);
    await it.shipNow();
    assert.deepEqual(namesIn(it.rec), [nameAt(27)]);
    assert.equal((await it.dest.stat(nameAt(9)))?.size, 14);
    assert.ok(await playsSignal(it.channel, 0, 30));
  },
);

testWith(
  ["ffmpeg"],
  "shipping goes on by itself, takes older files too, and is an alarm while the bucket is down",
  async () => {
    await using it = await setUp();
    await record(it.rec, [-60, -57]);
    await Deno.utime(`${it.rec}/${nameAt(-60)}`, 1e9, 1e9);
    it.s3.meddle = () => new Response("", { status: 503 });
    const alarms = fakeAlarms();
    await using _ = running((signal) => keepShipping(it.shipping, alarms, signal));
    assert.match(
      await until("the alarm", () => alarms.standing.get("replication-failed ch1 ship")) ?? "",
      /answered 503/,
    );
    it.s3.meddle = undefined;
    await until("it to clear", () => (it.clock.advance(10_000), alarms.standing.size === 0));
    await recordFinished(it.rec, [27, 36]);
    const bucket = openStore("s3://logs/ch1", it.station.settings);
    await until("the next recording", () => bucket.stat(nameAt(27)));
    assert.ok(await bucket.stat(nameAt(-60)));
    assert.equal(namesIn(it.rec).length, 5);
  },
);
