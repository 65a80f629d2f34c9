import assert from "node:assert/strict";
import { existsSync, globSync } from "node:fs";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { type FileContent, writeWhole } from "../../src/files/write_whole.ts";
import { BackupHistory } from "../../src/replicate/backup/history.ts";
import { BackupJobs } from "../../src/replicate/backup/jobs.ts";
import { planBackup } from "../../src/replicate/backup/plan.ts";
import { runBackup } from "../../src/replicate/backup/run.ts";
import { keepBackingUp } from "../../src/replicate/backup/schedule.ts";
import { verify } from "../../src/replicate/verify.ts";
import { type BackupOrder, requestOf, scheduleOf } from "../../src/station/backups.ts";
import { aircheck, spawnAircheck } from "../support/aircheck.ts";
import { NOON } from "../support/archive.ts";
import { fetchBytes } from "../support/audio.ts";
import {
  clipOf,
  fakeAlarms,
  HeldClock,
  nameAt,
  namesIn,
  record,
  recordFinished,
  running,
} from "../support/replicas.ts";
import { startS3 } from "../support/s3.ts";
import { stationIn } from "../support/server.ts";
import { SMALL_DISK, smallDisk } from "../support/small_disk.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const DAY = 86400;
const LOG = "Start,Title\r\n12:00:01,Morning news\r\n";
const SETTINGS = `timezone = "UTC"
day_start = "05:00:00"
[channels.ch1]
title = "On air"
folders = ["rec"]
[[channels.ch1.logs]]
name = "APS"
folder = "logs"
`;
/** The broadcast day of 1 January 2015 has one recording at noon and one at 04:00 the next morning. */
const STARTS = [-2 * DAY, -DAY, 0, 16 * 3600, DAY, 2 * DAY];
const [, BEFORE, FIRST, SECOND, AFTER] = STARTS.map((at) => nameAt(at));

async function setUp(more = "", nowMs = NOON + 9 * DAY * 1000) {
  const dir = scratch();
  await recordFinished(dir.at("rec"), ...STARTS.map((at): [number, number] => [at, at + 3]));
  for (const day of [1, 2]) await writeWhole(dir.at("logs", `2015010${day}.csv`), LOG);
  const clock = new HeldClock(nowMs);
  const station = await stationIn(dir.path, SETTINGS + more, clock);
  const dest = dir.at("usb");
  const request = (order: Partial<BackupOrder> = {}) =>
    requestOf(station, { channel: "ch1", from: "2015-01-01", to: "2015-01-01", dest, ...order });
  const plan = async (order?: Partial<BackupOrder>) => planBackup(await request(order));
  return {
    ...dir,
    ...{ station, clock, dest, request, plan },
    backUp: async (order?: Partial<BackupOrder>) => runBackup(await plan(order)),
    command: (...args: string[]) => aircheck(["backup", ...args], { cwd: dir.path }),
    [Symbol.dispose]() {
      station.close();
      dir[Symbol.dispose]();
    },
  };
}

testWith(
  ["ffmpeg"],
  "the command makes a backup that verifies, and that serve plays with its logs and nothing else",
  async () => {
    using it = await setUp();
    const args = ["ch1", "--from", "2015-01-01", "--to", "2015-01-01", "--dest", "usb"];
    assert.match(
      (await it.command(...args, "--dry-run")).stdout,
      new RegExp(`^new +\\d+  ${FIRST}\n.*${SECOND}\n.*log/APS/20150101.csv\n`),
    );
    assert.ok(!existsSync(it.dest));
    const { code, stderr } = await it.command(...args);
    assert.deepEqual([code, stderr, namesIn(it.dest)], [0, "", [FIRST, SECOND]]);
    assert.match(
      await Deno.readTextFile(it.at("usb", "index.txt")),
      new RegExp(`On air \\(ch1\\).*\r\n.*\r\n${FIRST}\t2015-01-01T12:00:00\\+00:00\t3s\t`),
    );
    const { findings, unlisted } = await verify(new FolderStore(it.dest));
    assert.deepEqual([findings, unlisted], [[], []]);
    assert.deepEqual(
      new BackupHistory(it.station.database).list().map(({ dest, trigger }) => [dest, trigger]),
      [[it.dest, "command"]],
    );

    const clip = await clipOf(it.station.channel("ch1"), 0.5, 2.5);
    for (const folder of ["rec", "logs", "aircheck.toml"]) {
      await Deno.remove(it.at(folder), {
        recursive: true,
      });
    }
    const env = { TZ: "America/New_York" };
    await using served = await spawnAircheck(
      ["serve", it.dest, "--port", "0", "--state-dir", it.at("cache")],
      { env },
    );
    assert.ok(clip.equals(await fetchBytes(`${served.url}/ch1/2015-01-01T12:00:00.5?duration=2`)));
    assert.match(
      await (await fetch(`${served.url}/api/channels/ch1/logs/2015-01-01`)).text(),
      /Morning news/,
    );
  },
);

testWith(
  ["ffmpeg"],
  "a plan adds neighbours, leaves out what is excluded or still growing, and refuses mistakes",
  async () => {
    using it = await setUp();
    const names = async (order: Partial<BackupOrder>) =>
      (await it.plan({ logs: false, ...order })).items.map(({ name }) => name);
    assert.deepEqual(await names({ neighbours: true }), [BEFORE, FIRST, SECOND, AFTER]);
    assert.deepEqual(await names({ neighbours: true, exclude: ["20150102*", BEFORE] }), [FIRST]);
    await assert.rejects(names({ exclude: ["2014.mp3"] }), /no file of these days has that name/);
    await assert.rejects(names({ to: "2014-12-31" }), /is before the first/);
    await assert.rejects(names({ dest: it.at("rec") }), /aircheck records into/);
    await assert.rejects(names({ dest: it.at("rec", "inner") }), /which is a folder of ch1/);
    await assert.rejects(it.backUp({ from: "2016-01-01", to: "2016-01-01" }), /no finished recordings/);
    await assert.rejects(runBackup({ ...await it.plan(), freeBytes: 50_000 }), /97.1 kB are needed/);
    assert.ok(!existsSync(it.dest));
    it.clock.step(-9 * DAY * 1000 + 6000);
    assert.deepEqual((await it.plan({ logs: false })).warnings, []);
    await record(it.at("rec"), [3, 6]);
    assert.deepEqual((await it.plan({ logs: false })).warnings, [
      `${nameAt(3)} is left out: it is still being recorded`,
    ]);
  },
);

testWith(
  ["ffmpeg"],
  "an interrupted backup leaves only whole files, and the next run copies the rest",
  async () => {
    using it = await setUp('[channels.ch2]\nfolders = ["rec"]');
    const stop = new AbortController();
    await assert.rejects(
      runBackup(
        await it.plan({ logs: false }),
        stop.signal,
        ({ doneBytes, totalBytes }) => 2 * doneBytes >= totalBytes && stop.abort(),
      ),
    );
    assert.deepEqual(namesIn(it.dest), [FIRST]);
    await Deno.writeTextFile(it.at("usb", `.${SECOND}.0123abcd.part`), "left by a kill");
    const { copied, present, problems } = await it.backUp({ logs: false });
    assert.deepEqual([copied, present, problems, globSync(".*.part", { cwd: it.dest })], [1, 1, [], []]);
    await it.backUp({ logs: false });
    assert.equal((await Deno.readTextFile(it.at("usb", "index.txt"))).match(/\.mp3/g)?.length, 2);
    await assert.rejects(it.backUp({ channel: "ch2" }), /holds a backup of ch1/);
  },
);

testWith(
  ["ffmpeg", SMALL_DISK],
  "a full disk is refused before anything is copied, but what a killed backup left there counts as room",
  async () => {
    using it = await setUp();
    await using disk = await smallDisk(it.dest, 200);
    await disk.fill();
    await assert.rejects(it.backUp(), /not enough room .* 97.1 kB are needed and 0 B are free/);
    await Deno.rename(it.at("usb", ".ballast"), it.at("usb", `.${FIRST}.0123abcd.part`));
    await Deno.truncate(it.at("usb", `.${FIRST}.0123abcd.part`), 150_000);
    assert.deepEqual((await it.backUp()).problems, []);
    assert.deepEqual(namesIn(it.dest), [FIRST, SECOND]);
  },
);

testWith(
  ["ffmpeg"],
  "a different file is never replaced silently, and only its hash can tell one of the same size",
  async () => {
    using it = await setUp();
    await Deno.utime(it.at("rec", FIRST), 1e9, 1e9);
    await it.backUp();
    assert.equal((await Deno.stat(it.at("usb", FIRST))).mtime?.getTime(), 1e12);
    const other = (await Deno.readFile(it.at("usb", FIRST))).with(5000, 0x55);
    await Deno.writeFile(it.at("usb", FIRST), other);
    assert.deepEqual((await it.backUp({ compare: "size" })).problems, []);
    const { code, stderr } = await it.command("ch1", "--from", "2015-01-01", "--dest", "usb");
    assert.equal(code, 1);
    assert.match(stderr, new RegExp(`${FIRST}: a different file of that name is there`));
    assert.deepEqual([
      await Deno.readFile(it.at("usb", FIRST)),
      new BackupHistory(it.station.database).list(),
    ], [other, []]);
    await Deno.writeTextFile(it.at("logs", "20150101.csv"), "12:00:02,Weather\r\n", { append: true });
    const { warnings } = await it.backUp({ force: true });
    assert.deepEqual(await Deno.readFile(it.at("usb", warnings[0].split(" ").at(-1)!)), other);
    assert.equal(warnings[1], "log/APS/20150101.csv has grown, and is copied again");
    assert.deepEqual((await verify(new FolderStore(it.dest))).findings, []);
  },
);

testWith(
  ["ffmpeg"],
  "a copy that reads back wrong is removed, and a recording that has changed is reported",
  async () => {
    using it = await setUp();
    class BadDisk extends FolderStore {
      override async add(path: string, content: FileContent) {
        await super.add(path, content);
        if (path === FIRST) {
          await Deno.writeFile(
            it.at("usb", path),
            (await Deno.readFile(it.at("usb", path))).reverse(),
          );
        }
      }
    }
    await Deno.truncate(it.at("rec", SECOND), 9000);
    const { problems } = await runBackup(
      await planBackup({ ...await it.request(), dest: new BadDisk(it.dest) }),
    );
    assert.deepEqual(problems, [
      `${FIRST}: ${it.dest}/${FIRST} did not read back as it was written`,
      `${SECOND}: it is copied, but has changed since it was recorded`,
    ]);
    assert.deepEqual(namesIn(it.dest), [SECOND]);
    assert.deepEqual((await verify(new FolderStore(it.dest))).findings.map(({ path }) => path), [SECOND]);
  },
);

testWith(["ffmpeg"], "a backup to a bucket verifies there, and a second run sends nothing", async () => {
  using dir = scratch();
  await using s3 = await startS3(dir.path);
  using it = await setUp(s3.toml);
  const order = { dest: "s3://logs/backup" };
  const { copied } = await it.backUp(order);
  const { intact, findings } = await verify((await it.request(order)).dest);
  assert.deepEqual([intact, findings], [copied, []]);
  s3.requests.length = 0;
  assert.equal((await it.backUp(order)).present, copied);
  assert.deepEqual(s3.requests.filter((request) => /^PUT .*\.(mp3|csv|sha256)/.test(request)), []);
});

testWith(["ffmpeg"], "a dry run fails for a bucket that does not exist", async () => {
  using dir = scratch();
  await using s3 = await startS3(dir.path);
  using it = await setUp(s3.toml);
  const dryRun = (dest: string) =>
    aircheck(["backup", "ch1", "--from", "2015-01-01", "--dest", dest, "--dry-run"], { cwd: it.path });
  const { code, stderr } = await dryRun("s3://nowhere/ch1");
  assert.equal(code, 1);
  assert.match(stderr, /s3:\/\/nowhere\/ch1.*bucket does not exist/);
  assert.equal((await dryRun("s3://logs/new")).code, 0);
});

function startSchedule({ station }: Awaited<ReturnType<typeof setUp>>) {
  const alarms = fakeAlarms();
  const jobs = new BackupJobs(new BackupHistory(station.database), station.clock);
  const done = () => jobs.history.list().map(({ from, to }) => `${from} ${to}`).reverse();
  return { alarms, done, ...running((signal) => keepBackingUp(scheduleOf(station, jobs)!, alarms, signal)) };
}

testWith(
  ["ffmpeg"],
  "automatic backups take N days at a time, are an alarm while the disk is away, and miss no day",
  async () => {
    using it = await setUp('[backup]\ndest = "usb"\nevery_days = 2', NOON);
    await using schedule = startSchedule(it);
    const { alarms, done } = schedule;
    assert.match(
      await until("the alarm", () => alarms.standing.get("backup-failed ch1")) ?? "",
      /2014-12-30 to 2014-12-31 failed: .*Is its disk connected/,
    );
    await Deno.mkdir(it.dest);
    it.clock.advance((2 * DAY - 7 * 3600) * 1000);
    await until("the first", () => alarms.standing.size === 0);
    assert.deepEqual(done(), ["2014-12-30 2014-12-31"]);
    it.clock.advance((4 * DAY + 300) * 1000);
    await until("the days that were missed", () => alarms.notes.length === 4);
    assert.deepEqual(done(), ["2014-12-30 2014-12-31", "2015-01-01 2015-01-02", "2015-01-03 2015-01-04"]);
    assert.match(alarms.notes[3], /no finished recordings from 2015-01-05 to 2015-01-06/);
    assert.deepEqual(namesIn(it.at("usb", "ch1")), namesIn(it.at("rec")));
    // The clock turns out to have been ahead, so the days that seemed empty are still to come.
    it.clock.step(-2 * DAY * 1000);
    await until("the latest days to be done again", () => done().length === 4);
    assert.equal(done()[3], "2015-01-03 2015-01-04");
  },
);

testWith(["ffmpeg"], "an automatic backup can be a PTBurn data disc", async () => {
  using it = await setUp(
    '[backup]\ndisc = true\nevery_days = 1\n[ptburn]\nfolder = "hot"',
    NOON + DAY * 1000,
  );
  await Deno.mkdir(it.at("hot"));
  await using schedule = startSchedule(it);
  await until("the disc", () => schedule.done().length === 1);
  const [job] = globSync(it.at("hot", "*.JRQ"));
  const folder = /^Data ?= ?(.*?)\r?$/m.exec(await Deno.readTextFile(job))![1];
  assert.deepEqual([namesIn(folder), (await verify(new FolderStore(folder))).findings], [
    [FIRST, SECOND],
    [],
  ]);
});
