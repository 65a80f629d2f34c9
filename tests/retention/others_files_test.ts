import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { startAsrun } from "../../src/station/asrun.ts";
import { addNote } from "../../src/archive/notes/note_book.ts";
import { noteBookOf } from "../../src/station/notes.ts";
import { NOON } from "../support/archive.ts";
import { nameAt, record } from "../support/replicas.ts";
import { scratch, until } from "../support/tools.ts";
import { channel, daysAgo, names, stationWith } from "./rig.ts";

Deno.test("no rule deletes what a channel with no source plays, from the same folder, above it or by a link", async () => {
  for (const folder of ["rec/a", "rec", "link"]) {
    using dir = scratch();
    const watcher = `[channels.b]\nfolders = ["${folder}"]\npattern = "fm_%Y%m%d%H%M%S"\n`;
    const rules = 'keep_days = 1\nkeep_files = 1\nkeep_free = "1GB"';
    await using rig = await stationWith(dir, channel("a", rules, ["rec/a", "own"]) + watcher);
    rig.put("rec/a", 9);
    rig.put("own", 8, 0.5);
    await Deno.rename(dir.at("rec/a", ...names(9)), dir.at("rec/a", `fm_${names(9)}`));
    await Deno.symlink(dir.at("rec/a"), dir.at("link"));
    await rig.expire();
    await rig.free(100);
    assert.deepEqual([rig.left("rec/a"), rig.left("own"), rig.standing()], [
      [`fm_${names(9)}`],
      names(0.5),
      [],
    ]);
  }
});

Deno.test("when that keeps the recorder's own recordings too, an alarm says so", async () => {
  using dir = scratch();
  await using rig = await stationWith(dir, `${channel("a", "keep_days = 1")}[channels.b]\nfolders = ["a"]\n`);
  await record(dir.at("a"), [0, 1], [3, 4]);
  await rig.expire();
  assert.equal(rig.left("a").length, 2);
  assert.match(rig.alarms.standing()[0].message, /of a are not deleted, because b plays them too/);
});

Deno.test("a recorder deletes its own files beside a channel with another pattern, unless that one holds them", async () => {
  using dir = scratch();
  const watcher = '[channels.b]\nfolders = ["a"]\npattern = "fm_%Y%m%d%H%M%S"\noffset = "1h"\n';
  await using rig = await stationWith(dir, channel("a", "keep_days = 1") + watcher);
  await record(dir.at("a"), [0, 1], [5, 6], [10, 11], [15, 16]);
  await Deno.rename(dir.at("a", nameAt(5)), dir.at("a", `fm_${nameAt(5)}`));
  rig.put("a", 9, 0.5);
  const fromMs = NOON + 3_610_000;
  const draft = { fromMs, toMs: fromMs + 500, text: "", by: "ann", createdMs: NOON };
  await addNote(noteBookOf(rig.station, "b"), "hold", draft);
  await rig.expire();
  assert.deepEqual(rig.left("a"), [nameAt(10), ...names(9, 0.5), `fm_${nameAt(5)}`]);
});

Deno.test("a log that was written lately stays, however old a date it holds", async () => {
  using dir = scratch();
  await Deno.mkdir(dir.at("logs"));
  for (const [name, days] of [["a.txt", 1 / 3], ["b.txt", 20]] as const) {
    await Deno.writeTextFile(dir.at("logs", name), "Playout log 2019-04-01\n10:00:00 Acme\n10:00:30 News\n");
    await Deno.utime(dir.at("logs", name), new Date(daysAgo(days)), new Date(daysAgo(days)));
  }
  const logs = '[[channels.a.logs]]\nname = "CM"\nfolder = "logs"\nkeep_days = 10\n';
  await using rig = await stationWith(dir, channel("a") + logs);
  await using _service = await startAsrun(rig.station);
  await until("the old log to go", () => !existsSync(dir.at("logs/b.txt")));
  assert.deepEqual(rig.left("logs"), ["a.txt"]);
});
