import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { logsOfBackup } from "../../src/asrun/backup.ts";
import { LogLibrary } from "../../src/asrun/library.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { validate } from "../../src/schema/validate.ts";
import { channelLogs, findLogBackup, startAsrun } from "../../src/station/asrun.ts";
import { Station } from "../../src/station/station.ts";
import { passUntil } from "../monitor/book.ts";
import { ONE_LOG, writeFiles } from "../support/logs.ts";
import { stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, until } from "../support/tools.ts";

async function find(station: Station, from: string, to = from, text?: string) {
  using library = new LogLibrary();
  const found = await library.find(channelLogs(station, "ch1"), { from, to, text });
  return { ...found, texts: found.entries.map(({ text }) => text) };
}

Deno.test("a search ignores case, width, kana type and accents, and wants every word", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), {
    "20150101.csv": "10:00:00,ｷﾔﾝﾍﾟｰﾝ ＡＢＣ\n11:00:00,Café Größe\n,second line\n12:00:00,がっこう 100%",
    "20150301.csv": "10:00:00,春のキャンペーン\n11:00:00,かっこう",
  });
  const station = await stationIn(dir.path, ONE_LOG);
  const search = async (text: string) => (await find(station, "2015-01-01", "2015-12-31", text)).texts;
  assert.deepEqual(await search("きゃんぺーん"), ["ｷﾔﾝﾍﾟｰﾝ ＡＢＣ", "春のキャンペーン"]);
  assert.deepEqual(await search("abc　キャンペーン"), ["ｷﾔﾝﾍﾟｰﾝ ＡＢＣ"]);
  assert.deepEqual(await search("SECOND cafe GRÖSSE"), ["Café Größe\nsecond line"]);
  assert.deepEqual(await search('"line second"'), []);
  assert.deepEqual(await search("ｶｯｺｳ"), ["かっこう"]);
  assert.deepEqual(await search("%"), ["がっこう 100%"]);
  assert.deepEqual((await find(station, "2015-01-02", "2015-03-01", "キャンペーン")).texts, [
    "春のキャンペーン",
  ]);
});

Deno.test("files that grow, change and go are noticed, and so are new settings", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), { "20150101.csv": "10:00:00,10:00:30,A\n" });
  const station = await stationIn(dir.path, ONE_LOG);
  assert.deepEqual((await find(station, "2015-01-01")).texts, ["A"]);
  await Deno.writeTextFile(dir.at("logs/20150101.csv"), "11:00:00,11:00:30,B\n", { append: true });
  assert.deepEqual((await find(station, "2015-01-01")).texts, ["A", "B"]);
  const changed = await stationIn(dir.path, `${ONE_LOG}end = false\n`);
  assert.deepEqual((await find(changed, "2015-01-01")).texts, ["10:00:30 A", "11:00:30 B"]);
  await Deno.remove(dir.at("logs/20150101.csv"));
  assert.deepEqual((await find(station, "2015-01-01")).texts, []);
});

Deno.test("a day is found in files named for other days, and an overlap counts once", async () => {
  using dir = scratch();
  const exports = ["01", "02", "03", "04", "05", "06"].map((month) => [
    `export_2015${month}28.csv`,
    `2015-${month}-02 10:00:00,${month}\n2015-01-02 11:00:00,in all`,
  ]);
  await writeFiles(dir.at("logs"), {
    ...Object.fromEntries(exports),
    "export_20151231.csv": "2015-01-02 12:00:00,late",
  });
  assert.deepEqual((await find(await stationIn(dir.path, ONE_LOG), "2015-01-02")).texts, [
    "01",
    "in all",
    "late",
  ]);
});

Deno.test("the other names in the folder show whether the day or the month is first", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), { "01-02-2015.txt": "10:00:00 A", "01-13-2015.txt": "10:00:00 B" });
  const { texts, problems } = await find(await stationIn(dir.path, ONE_LOG), "2015-01-02");
  assert.deepEqual([texts, problems], [["A"], []]);
});

Deno.test("patterns choose the files, in any case and in subfolders", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), {
    "CM20150101.TXT": "10:00:00 A",
    "PG20150101.txt": "11:00:00 B",
    "2015/01/01.log": "12:00:00 C",
    "CM20150101.bak": "13:00:00 D",
    "~$20150101.csv": "14:00:00 E",
  });
  const texts = async (more: string) =>
    (await find(await stationIn(dir.path, ONE_LOG + more), "2015-01-01")).texts;
  assert.deepEqual(await texts(""), ["A", "B", "C"]);
  assert.deepEqual(await texts('patterns = ["cm*.txt", "**/*.log"]'), ["A", "C"]);
  assert.deepEqual(await texts('patterns = ["PG"]'), ["B"]);
});

Deno.test("a file over 50 MB is refused by name, and the others are read", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), { "20150101.csv": "10:00:00,A", "huge.csv": "" });
  await Deno.truncate(dir.at("logs/huge.csv"), 50_000_001);
  const { texts, problems: [problem] } = await find(await stationIn(dir.path, ONE_LOG), "2015-01-01");
  assert.deepEqual([texts, problem.file, problem.level], [["A"], "huge.csv", "error"]);
  assert.match(problem.message, /50 MB at most/);
});

Deno.test("a folder that has gone is reported, and what was read from it stays", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), { "20150101.csv": "10:00:00,A" });
  const station = await stationIn(dir.path, ONE_LOG);
  await find(station, "2015-01-01");
  await Deno.rename(dir.at("logs"), dir.at("elsewhere"));
  const { texts, problems } = await find(station, "2015-01-01");
  assert.deepEqual(texts, ["A"]);
  assert.match(problems[0].message, /logs cannot be read: it does not exist/);
});

Deno.test("a damaged index, or nowhere to keep one, does not keep the logs from being read", async () => {
  using dir = scratch();
  await writeFiles(dir.path, {
    "logs/20150101.csv": "10:00:00,A",
    "state/cache/ch1/logs-4.db": "x".repeat(9000),
    "file": "",
  });
  assert.deepEqual((await find(await stationIn(dir.path, ONE_LOG), "2015-01-01")).texts, ["A"]);
  assert.deepEqual(
    (await find(await stationIn(dir.path, `state_dir = "file"\n${ONE_LOG}`), "2015-01-01")).texts,
    ["A"],
  );
});

Deno.test("keep_days deletes old logs as time passes, and nothing else", async () => {
  using dir = scratch();
  const kept = {
    "20150110.csv": "10:00:00,young",
    "20150101 notes.txt": "not a log 1\nat all 2",
    "history.csv": "2014-01-01 10:00:00,old\n2015-01-19 10:00:00,new",
    "PG20150101.csv": "10:00:00,another log wants it",
    "2014/20140101.csv": "10:00:00,put aside",
  };
  await writeFiles(dir.at("logs"), { ...kept, "20150109.csv": "10:00:00,old" });
  const written = new Date("2015-01-02");
  for (const { name } of Deno.readDirSync(dir.at("logs"))) {
    await Deno.utime(dir.at("logs", name), written, written);
  }
  const clock = new SimulatedClock("2015-01-20T12:00:00+09:00");
  const other = '[[channels.ch1.logs]]\nname = "PG"\nfolder = "logs"\npatterns = ["PG*"]\n';
  const station = await stationIn(dir.path, `${ONE_LOG}keep_days = 10\n${other}`, clock);
  {
    await using _service = await startAsrun(station);
    await until("the old log to go", () => !existsSync(dir.at("logs/20150109.csv")));
    assert(existsSync(dir.at("logs/20150110.csv")));
    // A wrong date on the machine ages nothing.
    clock.step(400 * 86_400_000);
    clock.advance(86_400_000);
    // The first round may have ended only now, and then rests for half an hour from here.
    await passUntil(clock, 1_800_000, "the next log to go", () => !existsSync(dir.at("logs/20150110.csv")));
  }
  station.close();
  assert(existsSync(dir.at("logs/2014/20140101.csv")));
  assert.deepEqual(
    [...Deno.readDirSync(dir.at("logs"))].map(({ name }) => name).sort(),
    Object.keys(kept).slice(1).map((path) => path.split("/")[0]).sort(),
  );
});

Deno.test("a backup's logs read the same elsewhere, with the settings made by hand", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), {
    "01-02-2015.csv": "10:00:00,9:59:58,A\n11:00:00,11:00:02,B",
    "01-13-2015.csv": "10:00:00,10:00:01,C",
    "readme.txt": "Logs of studio 1",
  });
  const station = await stationIn(
    dir.path,
    `${ONE_LOG.replace('"CM"', '"CM/ローカル"')}start = { column = 2 }\nkeep_days = 1\n`,
  );
  const { files, notes, warnings } = await findLogBackup(station, "ch1", {
    from: "2015-01-02",
    to: "2015-01-03",
  });
  assert.deepEqual([files.map(({ backupPath }) => backupPath), warnings], [
    ["log/CM_ローカル/01-02-2015.csv"],
    [],
  ]);
  await writeFiles(dir.at("usb"), {
    [files[0].backupPath]: await Deno.readFile(files[0].path),
    [notes[0].backupPath]: notes[0].text,
    "log/20150102.txt": "120000 loose",
  });

  const channels = { ch1: { folders: ["usb"], logs: await logsOfBackup(dir.at("usb")) } };
  const served = new Station(
    validate(settingsSchema(dir.path), { timezone: "UTC", state_dir: "other", channels }, "It"),
  );
  const { entries } = await find(served, "2015-01-02");
  assert.deepEqual(entries.map(({ log, fromMs }) => [log, new Date(fromMs!).toISOString().slice(11, 19)]), [
    ["CM/ローカル", "09:59:58"],
    ["CM/ローカル", "11:00:02"],
    ["log", "12:00:00"],
  ]);
  assert.equal(served.settings.channels.ch1.logs[0].keep_days, undefined);
  assert.deepEqual(await logsOfBackup(dir.at("logs")), []);
});

Deno.test("wrong log settings are refused with what would be right", async () => {
  using dir = scratch();
  const wrong = {
    "start = 15": /start: must be one of .*character = 15/,
    "start = { column = 1, byte = 2 }": /start: must be one of/,
    'encoding = "klingon"': /encoding: must be an encoding/,
    "date = { name = 1, line = 2 }": /date: must be like/,
    '[[channels.ch1.logs]]\nname = "cm"\nfolder = "x"': /a name of their own/,
  };
  for (const [toml, message] of Object.entries(wrong)) {
    await assert.rejects(stationIn(dir.path, ONE_LOG + toml), message);
  }
});

Deno.test("a folder in which no file is read says why", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), {
    "Studio A/20150101.csv": "10:00:00,A",
    "2015/January/01.txt": "11:00:00,B",
  });
  const found = async (more: string) => await find(await stationIn(dir.path, ONE_LOG + more), "2015-01-01");
  assert.deepEqual((await found("")).texts, ["B"]);
  assert.match(
    (await found('patterns = ["*.log"]')).problems[0].message,
    /such as 2015\/January\/01.txt. Check patterns/,
  );
  await Deno.remove(dir.at("logs/2015"), { recursive: true });
  assert.match((await found("")).problems[0].message, /such as Studio A\/. To read subfolders, set patterns/);
});

Deno.test("an index that an older reader made is not believed", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), { "20150101.csv": "10:00:00,A,Skipped" });
  const station = await stationIn(dir.path, ONE_LOG);
  await find(station, "2015-01-01");
  const old = dir.at("state/cache/ch1/logs-3.db");
  await Deno.rename(dir.at("state/cache/ch1/logs-4.db"), old);
  const database = new DatabaseSync(old);
  database.exec(`UPDATE blocks SET entries = '[[1420074000000,null,"A Skipped",1]]'`);
  database.close();
  assert.deepEqual([(await find(station, "2015-01-01")).entries[0].aired, existsSync(old)], [false, false]);
});
