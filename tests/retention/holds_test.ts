import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import {
  addNote,
  type NoteBook,
  removeNote,
  spreadNotes,
  surveyHolds,
} from "../../src/archive/notes/note_book.ts";
import { planBackup } from "../../src/replicate/backup/plan.ts";
import { runBackup } from "../../src/replicate/backup/run.ts";
import { requestOf } from "../../src/station/backups.ts";
import { startAsrun } from "../../src/station/asrun.ts";
import { noteBookOf } from "../../src/station/notes.ts";
import type { Station } from "../../src/station/station.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { nameAt as nameOf, putRecording } from "../monitor/recordings.ts";
import { aircheck } from "../support/aircheck.ts";
import { NOON } from "../support/archive.ts";
import { nameAt, namesIn, recordFinished } from "../support/replicas.ts";
import { stationIn } from "../support/server.ts";
import { startReplication } from "../../src/station/replication.ts";
import { readEntries } from "../../src/access/audit_table.ts";
import { scratch, until } from "../support/tools.ts";
import { channel, daysAgo, names, NOW, stationWith } from "./rig.ts";

function hold(station: Station, fromMs: number, id = "a") {
  const draft = { fromMs: fromMs + 400, toMs: fromMs + 500, text: "Case 7", by: "ann", createdMs: NOW };
  return addNote(noteBookOf(station, id), "hold", draft);
}
const readHolds = async (book: NoteBook) => (await surveyHolds(book)).holds;
const release = (station: Station, id: string) =>
  removeNote(noteBookOf(station, "a"), "hold", id, { by: "ann", timeMs: NOW });

Deno.test("no rule deletes held audio, even with state_dir lost or the offset changed, until the hold is removed", async () => {
  for (const rule of ["keep_days = 2", "keep_files = 1", 'keep_free = "1GB"']) {
    using dir = scratch();
    {
      await using rig = await stationWith(dir, channel("a"));
      rig.put("a", 9, 8, 7, 1);
      await hold(rig.station, daysAgo(8));
    }
    await Deno.remove(dir.at("state"), { recursive: true });
    await using rig = await stationWith(dir, channel("a", `${rule}\noffset = "-1h"`));
    const apply = () => rig.expire().then(() => rig.free(100));
    await apply();
    assert.deepEqual(rig.left("a"), names(8, 1), rule);
    await release(rig.station, (await readHolds(noteBookOf(rig.station, "a")))[0].id);
    await apply();
    assert.deepEqual(rig.left("a"), names(1), rule);
  }
});

Deno.test("with a holds file that cannot be read, nothing is deleted and the file is left as it is", async () => {
  using dir = scratch();
  await using rig = await stationWith(dir, channel("a", 'keep_days = 2\nkeep_free = "1GB"'));
  rig.put("a", 9, 8, 1);
  await hold(rig.station, daysAgo(8));
  const path = dir.at("a/.aircheck/holds.json");
  const good = await Deno.readTextFile(path);
  const bad = [
    "",
    "null",
    "{}",
    good.slice(0, -9),
    good.replace('"version": 1', '"version": 2'),
    good.replace("2026", "x"),
  ];
  for (const text of bad) {
    await Deno.writeTextFile(path, text);
    await rig.expire();
    await rig.free(100);
    await spreadNotes(noteBookOf(rig.station, "a"));
    assert.deepEqual([rig.left("a"), await Deno.readTextFile(path)], [names(9, 8, 1), text]);
    assert.match(rig.alarms.standing()[0].message, /Nothing of a is deleted.*holds\.json/);
  }
  await Deno.remove(path);
  await rig.expire();
  assert.deepEqual([rig.left("a"), rig.alarms.isStanding("retention-failed", "a")], [names(8, 1), false]);
});

Deno.test("a disk that was away learns of new holds, and brings back no removed one", async () => {
  using dir = scratch();
  await using rig = await stationWith(dir, channel("a", "", ["a", "spare"]));
  rig.put("a", 1);
  rig.put("spare", 9);
  const old = await hold(rig.station, daysAgo(9));
  await Deno.rename(dir.at("spare"), dir.at("away"));
  await release(rig.station, old.id);
  const fresh = await hold(rig.station, daysAgo(1));
  assert(!existsSync(dir.at("spare")));
  await Deno.rename(dir.at("away"), dir.at("spare"));
  await spreadNotes(noteBookOf(rig.station, "a"));
  for (const lost of ["a", "state/notes"]) await Deno.remove(dir.at(lost), { recursive: true });
  assert.deepEqual(await readHolds(noteBookOf(rig.station, "a")), [fresh]);
});

Deno.test("a hold keeps the log of its day, also when it is on another channel that reads that log", async () => {
  using dir = scratch();
  await Deno.mkdir(dir.at("logs"));
  const logNames = names(22, 21, 20).map((name) => `${name.slice(0, 8)}.csv`);
  for (const name of logNames) {
    await Deno.writeTextFile(dir.at("logs", name), "10:00:00,Acme");
    await Deno.utime(dir.at("logs", name), new Date(daysAgo(15)), new Date(daysAgo(15)));
  }
  const logs = (id: string) => `[[channels.${id}.logs]]\nname = "CM"\nfolder = "logs"\nkeep_days = 10\n`;
  await using rig = await stationWith(dir, channel("a") + logs("a") + channel("b") + logs("b"));
  await hold(rig.station, daysAgo(22));
  await hold(rig.station, daysAgo(21), "b");
  await using _service = await startAsrun(rig.station);
  await until("the last log to go", () => !existsSync(dir.at("logs", logNames[2])));
  assert.deepEqual(rig.left("logs"), logNames.slice(0, 2));
});

Deno.test("shipping uploads held audio, and leaves it on the disk", async () => {
  using dir = scratch();
  await recordFinished(dir.at("a"), [0, 1], [9, 10], [18, 19]);
  await Deno.mkdir(dir.at("far"));
  await using rig = await stationWith(dir, channel("a", 'ship = { to = "far", keep_local = "1h" }'));
  await hold(rig.station, NOON + 9000);
  await using _service = await startReplication(rig.station, rig.alarms);
  await until(
    "the last to be dropped",
    () => (rig.clock.advance(1000), !existsSync(dir.at("a", nameAt(18)))),
  );
  assert.deepEqual([namesIn(dir.at("a")), namesIn(dir.at("far")).length], [[nameAt(9)], 3]);
});

Deno.test("the commands put on hold, show what would go, and carry the hold into a backup", async () => {
  using dir = scratch();
  const days = [9, 8, 1].map((each) => Math.floor(Date.now() / DAY_MS - each) * DAY_MS + DAY_MS / 2);
  for (const timeMs of days) putRecording(dir.at("a"), timeMs);
  const toml = `timezone = "UTC"\n${channel("a", "keep_days = 5")}[channels.usb]\nfolders = ["usb"]\n`;
  const station = await stationIn(dir.path, toml);
  using _open = { [Symbol.dispose]: () => station.close() };
  const run = (...args: string[]) => aircheck(args, { cwd: dir.path });
  const date = new Date(days[1]).toISOString().slice(0, 10);
  const id = (await run("hold", "add", "a", date, date, "--note", "苦情 %s\u001b[2J")).stdout.trim();
  const [outlook, listed, wrong] = await Promise.all([
    run("retention"),
    run("hold", "list", "a"),
    run("hold", "add", "a", date, "2001-01-01"),
    run("backup", "a", "--from", date, "--dest", "usb"),
  ]);
  const [old, held, young] = days.map((timeMs) => dir.at("a", nameOf(timeMs)));
  assert.deepEqual(outlook.stdout.split("\n").slice(0, 7), [
    "a",
    "  Would go now, by keep_days: 1 file",
    `    ${old}`,
    `  Kept despite keep_days, because it is on hold ${id}: 1 file`,
    `    ${held}`,
    `  Next, by keep_days, at about ${
      new Date(days[2] + 5 * DAY_MS + 1000).toISOString().slice(0, 19)
    }+00:00`,
    `    ${young}`,
  ]);
  assert.equal(namesIn(dir.at("a")).length, 3);
  assert.match(listed.stdout, new RegExp(`^a  ${id}  ${date}T00:00:00.* 苦情 %s \\[2J\n$`));
  assert.equal(wrong.code, 2);
  assert.deepEqual((await readHolds(noteBookOf(station, "usb"))).map((each) => each.id), [id]);
  assert.equal((await run("hold", "remove", "a", id)).code, 0);
  assert.deepEqual(await readHolds(noteBookOf(station, "a")), []);
  assert.deepEqual(
    readEntries(station.database, { limit: 9 }).map(({ action, via, span }) => [action, via, span?.fromMs]),
    ["hold-remove", "hold-add"].map((action) => [action, "command", Date.parse(date)]),
  );
});

Deno.test("a damaged holds file does not stop recording: at the last, the other copies decide", async () => {
  using dir = scratch();
  await using rig = await stationWith(dir, channel("a", 'keep_free = "1MB"'));
  rig.put("a", 9, 8, 7, 1);
  await hold(rig.station, daysAgo(8));
  const copies = ["a", "state/notes/a"].map((folder) => dir.at(folder, ".aircheck/holds.json"));
  const good = await Deno.readTextFile(copies[1]);
  for (const copy of copies) await Deno.writeTextFile(copy, "{");
  await rig.free(62);
  assert.deepEqual(rig.left("a"), names(9, 8, 7, 1));
  await Deno.writeTextFile(copies[1], good);
  await rig.free(62);
  assert.deepEqual(rig.left("a"), names(8, 1));
});

Deno.test("a dead spare disk does not stop retention on the others, and holds still apply", async () => {
  using dir = scratch();
  await Deno.symlink(dir.at("dead"), dir.at("dead"));
  await using rig = await stationWith(dir, channel("a", "keep_days = 2", ["a", "dead/a"]));
  rig.put("a", 9, 8, 1);
  await hold(rig.station, daysAgo(8));
  await rig.expire();
  assert.deepEqual([rig.left("a"), rig.standing()], [names(8, 1), []]);
});

Deno.test("a hold on a channel with no source survives the loss of state_dir, and reaches an earlier backup", async () => {
  using dir = scratch();
  const toml = '[backup]\ndest = "usb"\n[channels.a]\nfolders = ["a"]\n';
  await Deno.mkdir(dir.at("usb"));
  {
    await using rig = await stationWith(dir, toml);
    rig.put("a", 9, 5, 1);
    await hold(rig.station, daysAgo(9));
  }
  await Deno.remove(dir.at("state"), { recursive: true });
  await using rig = await stationWith(dir, toml);
  const day = new Date(daysAgo(5)).toISOString().slice(0, 10);
  await runBackup(await planBackup(await requestOf(rig.station, { channel: "a", from: day, to: day })));
  assert.match(await Deno.readTextFile(dir.at("usb/a/.aircheck/holds.json")), /Case 7/);
});
