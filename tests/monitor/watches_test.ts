import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { watchArrivals } from "../../src/monitor/arrivals.ts";
import { spanToExport, startContactExport } from "../../src/monitor/contact_export.ts";
import { DeadAirWatch } from "../../src/monitor/dead_air.ts";
import { judgeDisks } from "../../src/monitor/disk_alarm.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { HOUR_MS, MINUTE_MS } from "../../src/time/span.ts";
import { decodeWithFfmpeg, gridFrames, writeOwn } from "../support/audio.ts";
import { stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { bookIn, passUntil, story } from "./book.ts";
import { fakeBoxes } from "./fake_boxes.ts";
import { nameAt, putRecording } from "./recordings.ts";

const NOON = Date.UTC(2026, 5, 1, 12);
const CHANNEL = 'timezone = "UTC"\n[channels.ch1]\nfolders = ["rec"]\n';

Deno.test("dead air needs the whole duration below the threshold on both sides, and a click does not end it", () => {
  using dir = scratch();
  using opened = bookIn(dir.path, new SimulatedClock(NOON));
  const watch = new DeadAirWatch(opened.book);
  const hear = (seconds: number, ...db: number[]) => {
    const reading = { id: "ch1", durationMs: 250, peak: [], rms: db.map((each) => 10 ** (each / 20)) };
    for (let left = seconds; left > 0; left -= 0.25) {
      watch.hear(reading, { dead_air_db: -50, dead_air_after: 30_000 });
    }
    return opened.book.isStanding("dead-air", "ch1");
  };
  assert.deepEqual([hear(29.75, -51, -90), hear(60, -90, -49), hear(29.75, -51), hear(0.25, -51)], [
    false,
    false,
    false,
    true,
  ]);
  for (let click = 0; click < 9; click++) assert.deepEqual([hear(0.25, -6), hear(5, -90)], [true, true]);
  assert.deepEqual([hear(0.5, -20), hear(0.5, -70), hear(0.5, -20)], [true, true, false]);
  assert.deepEqual(story(opened.book), ["raised dead-air ch1", "cleared dead-air ch1"]);
});

Deno.test("a disk that hovers at its mark is one alarm, which stands while the disk does not answer", () => {
  using dir = scratch();
  using opened = bookIn(dir.path, new SimulatedClock(NOON));
  const disk = {
    folders: ["/rec"],
    channelIds: [],
    totalBytes: 2e12,
    bytesPerDay: 2e9,
    keepFreeBytes: 0,
    lowBytes: 1e9,
  };
  const judge = (freeBytes: number) =>
    judgeDisks({ disks: [{ ...disk, freeBytes }], unreachable: [] }, opened.book);
  [1.01e9, 0.5e9, 1.05e9, 0.99e9].forEach(judge);
  judgeDisks({ disks: [], unreachable: [{ folder: "/rec", reason: "hung" }] }, opened.book);
  assert.equal(opened.book.standing()[0].message, "The disk of /rec has 500 MB free of 2 TB, enough for 6h");
  judge(1.2e9);
  assert.deepEqual(story(opened.book), ["raised disk-low /rec", "cleared disk-low /rec"]);
});

Deno.test("a watched folder raises an alarm when audio stops arriving, and a clock step does not", async () => {
  using dir = scratch();
  const clock = new SimulatedClock(NOON);
  using opened = bookIn(dir.path, clock);
  const { book } = opened;
  const channel = (await stationIn(dir.path, CHANNEL, clock)).channel("ch1");
  const isStalled = () => book.isStanding("files-stalled", "ch1");
  putRecording(dir.at("rec"), NOON - HOUR_MS);
  putRecording(dir.at("rec"), NOON + 999 * HOUR_MS);
  {
    await using _watch = watchArrivals(channel, 20 * MINUTE_MS, book);
    await passUntil(clock, 20_000, "the alarm", () => isStalled());
  }
  await using _watch = watchArrivals(channel, 20 * MINUTE_MS, book);
  putRecording(dir.at("rec"), NOON);
  await passUntil(clock, 10_000, "a new file to clear it", () => !isStalled());
  clock.step(48 * HOUR_MS);
  await passUntil(clock, 2 * MINUTE_MS, "the second alarm", () => isStalled());
  assert.ok(clock.monotonicMs() > 20 * MINUTE_MS);
  assert.match(
    book.standing()[0].message,
    /^No audio has arrived for ch1 in 20m. Its audio ends at 2026-06-01T12:00:01/,
  );
  putRecording(dir.at("rec"), NOON);
  await passUntil(clock, 10_000, "a growing file to clear it", () => !isStalled());
  await Deno.remove(dir.at("rec"), { recursive: true });
  await until("the folder to be missed", async () => (await channel.catalog.unreachable()).length);
  // Time must not pass while a slow listing keeps the watch from seeing the fault.
  await passUntil(clock, 2 * MINUTE_MS, "the third alarm", () => channel.catalog.files().then(isStalled));
  assert.match(book.standing()[0].message, /rec: there is no such folder/);
});

Deno.test("an export by time of day is the latest that has begun, also across the day's start", () => {
  const calendar = { timeZone: "UTC", dayStartMs: 5 * HOUR_MS };
  const hours = (from: number, to: number) =>
    Object.values(spanToExport({ from: from * HOUR_MS, to: to * HOUR_MS }, NOON, calendar)).map((ms) =>
      12 + (ms - NOON) / HOUR_MS
    );
  assert.deepEqual([hours(7, 9), hours(11, 13), hours(18, 19), hours(4, 6), hours(25, 26)], [
    [7, 9],
    [11, 13],
    [-6, -5],
    [4, 6],
    [1, 2],
  ]);
  for (const span of ["", 'from = "07:00"', 'before = "1m"\nto = "07:00"']) {
    const toml = `${CHANNEL}[[channels.ch1.contact_exports]]\nfolder = "out"\n${span}`;
    assert.throws(() => parseSettings(toml, "/a.toml"), /contact_exports\[0\]: must give its span/);
  }
});

testWith(["ffmpeg"], "a contact exports its span once it is recorded, once however it bounces", async () => {
  using dir = scratch();
  const clock = new SimulatedClock(NOON + 3200);
  using opened = bookIn(dir.path, clock);
  const { book } = opened;
  const exports =
    '[[channels.ch1.contact_exports]]\ninput = 2\nfolder = "out"\nbefore = 3\nafter = 1\nformat = "mp3"';
  const station = await stationIn(dir.path, `${CHANNEL}source = { tone = true }\n${exports}`, clock);
  const frames = await gridFrames(6);
  const recording = dir.at("rec", nameAt(NOON));
  await writeOwn(recording, NOON, frames.slice(0, 125));
  const { state, driver } = fakeBoxes();
  const [settings] = station.settings.channels.ch1.contact_exports;
  const hold = async (j2: number) => {
    const { polls } = Object.assign(state, { j2 });
    await passUntil(clock, 5, "a look at the contact", () => state.polls > polls + 1);
  };
  await using _export = startContactExport(station.channel("ch1"), settings, book, driver);
  for (const j2 of [0b1111, 0b1110, 0b1101, 0b1111, 0b1101, 0b1111]) await hold(j2);
  assert.deepEqual(story(book), []);
  for (const frame of frames.slice(125)) Deno.writeFileSync(recording, frame, { append: true });
  station.channel("ch1").catalog.invalidate();
  await passUntil(clock, 100, "the export", () => story(book).length > 0);
  assert.deepEqual(readdirSync(dir.at("out")), ["ch1_2026-06-01_12-00-01.mp3"]);
  assert.equal((await decodeWithFfmpeg(dir.at("out/ch1_2026-06-01_12-00-01.mp3"))).length, 4 * 48000 * 2);

  clock.advance(HOUR_MS);
  await hold(0b1101);
  await passUntil(clock, 5000, "a span with no audio to fail", () => book.isStanding("export-failed", "ch1"));
  state.isPlugged = false;
  await passUntil(clock, 5, "the box to be missed", () => book.isStanding("contact-lost", "ch1 input 2"));
});
