import assert from "node:assert/strict";
import { Listing } from "../../src/archive/listing.ts";
import { compilePattern } from "../../src/archive/names/name_pattern.ts";
import { readName } from "../../src/archive/names/read_name.ts";
import { portableNames } from "../../src/archive/names/portable_name.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { scratch } from "../support/tools.ts";

const ZONE = "Asia/Tokyo";
const at = (time) => ({ timeMs: Date.parse(`2015-01-02T${time}+09:00`) });

Deno.test("the names that AirRec, rotter, ffmpeg and Liquidsoap write are all read", () => {
  for (
    const [path, time] of [
      ["20150102130000.mp3", "13:00:00"],
      ["20150101270000.MP2", "03:00:00"],
      ["20150102130000_2.wav", "13:00:00"],
      ["2015-01-02-13.mp3", "13:00:00"],
      ["2015-01-02/2015-01-02-13.mp3", "13:00:00"],
      ["2015/01/02/13/2015-01-02-13.mp2", "13:00:00"],
      ["2015/01/02/13/radio1-2015-01-02-13.mp3", "13:00:00"],
      ["2015/01/02/13/archive.mp3", "13:00:00"],
      ["2015/01/02/13/fm802.mp3", "13:00:00"],
      ["2015-01-02/2015-01-02-13-04-05-67.mp3", "13:04:05.670"],
      ["2015-01-02_13-04-05.mp3", "13:04:05"],
      ["2015-01-02 13.04.05.Mp3", "13:04:05"],
      ["2015-01-02t13:04:05.mp3", "13:04:05"],
      ["2015_01_02_13_04.WAV", "13:04:00"],
      ["20150102-1304.mp3", "13:04:00"],
      ["20150102T040405Z.mp3", "13:04:05"],
      ["air_20150102_130405.mp3", "13:04:05"],
      ["FM2000-2015-01-02-13h04m05s.mp3", "13:04:05"],
      ["ch1_2015-01-02_13-04-05.500.mp3", "13:04:05.500"],
      ["ch1_2015-01-01_23-04-05-0500.mp3", "13:04:05"],
      ["2015-01-02_1300-1400.mp3", "13:00:00"],
      ["20150102130000-0001.mp3", "13:00:00"],
      ["2015-01-02 1.04.05 PM.mp3", "13:04:05"],
      ["2015-01-02 12.04.05 AM.mp3", "00:04:05"],
      ["20150102_120405_AM.mp3", "12:04:05"],
      ["2015年1月2日13時04分05秒.mp3", "13:04:05"],
      ["2015-01-02 13_04_05[Morning Show][Acme][North].mp3", "13:04:05"],
      ["2015-01-02/130405.mp3", "13:04:05"],
      ["2015/01/02/13.mp3", "13:00:00"],
      ["2015/01-02/13h04.mp3", "13:04:00"],
      ["2015/01/02/air-1304.mp3", "13:04:00"],
      ["2015/01/02/802fm_130405.mp3", "13:04:05"],
      ["2015/01/02/13/130405.mp3", "13:04:05"],
      ["2015/01/02/13/04-05.mp3", "13:04:05"],
      ["copied 2020-05-05-10/20150102130405.mp3", "13:04:05"],
    ]
  ) assert.deepEqual(readName(path, ZONE), at(time), path);
});

Deno.test("what is not a recording is passed over with the reason", () => {
  for (
    const [path, reason] of [
      ["Thumbs.db", /not an audio file/],
      ["._20150102130000.mp3", /hidden/],
      ["20150102130000.txt", /not an audio file/],
      ["20150102130000.mp3.part", /not an audio file/],
      ["20150102130000.wma", /only MP3, MP2, WAV/],
      ["jingle.mp3", /no date and time/],
      ["2015-01-02.mp3", /no date and time/],
      ["02-01-2015 13-00.mp3", /pattern to "%d-%m-%Y %H-%M" or "%m-%d-%Y %H-%M"/],
      ["2015-01-02_13-00_CST.mp3", /CST in its name can mean several time zones/],
      ["20150230130000.mp3", /does not exist/],
      ["20150102136000.mp3", /does not exist/],
    ]
  ) assert.match(readName(path, ZONE).reason ?? "read as a time", reason, path);
});

Deno.test("a strftime pattern reads the rest", () => {
  for (
    const [pattern, path, time] of [
      ["%d.%m.%y/%H%M", "old/02.01.15/1304.mp3", "13:04:00"],
      ["%m-%d-%Y %I%M%p.mp3", "01-02-2015 0104PM.MP3", "13:04:00"],
      ["*_%s", "air (1)_1420171445.mp3", "13:04:05"],
      ["%Y\\%j\\%a %H", "2015/002/Fri 13.mp3", "13:00:00"],
      ["%Y/%B/%d-%b-%Y", "2015/January/02-jan-2015.wav", "00:00:00"],
      ["%F", "2015-01-02.mp3", "00:00:00"],
      ["%d.%m.%y/%H%M", "20150102130405.mp3", "13:04:05"],
    ]
  ) assert.deepEqual(readName(path, ZONE, compilePattern(pattern)), at(time), pattern);
  assert.throws(() => compilePattern("%H%M"), /must give the year, month and day/);
  assert.throws(() => compilePattern("%F %Q"), /unknown code %Q/);
  assert.throws(() => compilePattern("%F %I"), /needs %p/);
});

const march = (time) => Date.parse(`2015-03-${time}+09:00`);

Deno.test("day-first dates, month names, Unix times, twelve-hour clocks and zones are read", () => {
  for (
    const [path, time] of [
      ["dump[03-25-2015-09-15-30].mp3", "25T09:15:30"],
      ["dump[03-03-2015-09-15-30].ogg", "03T09:15:30"],
      ["25.03.2015_091500.mp3", "25T09:15:00"],
      ["3-25-2015 1.00 PM.mp3", "25T13:00:00"],
      ["25032015101500.mp3", "25T10:15:00"],
      ["20032015_1000.mp3", "20T10:00:00"],
      ["25-03-2015/10.mp3", "25T10:00:00"],
      ["25-03-2015/news 1015.mp3", "25T10:15:00"],
      ["10-1-2015-03-04-13-00-00.mp3", "04T13:00:00"],
      ["backup 01-02-2020/2015/03/04/13.mp3", "04T13:00:00"],
      ["2015-03-04-2015.mp3", "04T20:15:00"],
      ["04-Mar-2015-09-15-30.mp3", "04T09:15:30"],
      ["04MAR2015_1300.mp3", "04T13:00:00"],
      ["Wed 4th March 2015 13.00.mp3", "04T13:00:00"],
      ["March 4, 2015 at 1.00.00 PM.m4a", "04T13:00:00"],
      ["2015-Mar-04_2015.mp3", "04T20:15:00"],
      ["2015/March/04/13.mp3", "04T13:00:00"],
      ["2015/03 March/04/1300.mp3", "04T13:00:00"],
      ["2015-03-04_Wednesday_1300.mp3", "04T13:00:00"],
      ["2015年3月4日(水)午後1時30分.mp3", "04T13:30:00"],
      ["２０１５０３０４１３００.mp3", "04T13:00:00"],
      ["2015-03-04/9.mp3", "04T09:00:00"],
      ["2015-03-04/Studio 1300-1400.mp3", "04T13:00:00"],
      ["2015-03-04 13.00-14.00.mp3", "04T13:00:00"],
      ["2015-03-04_12-00-00_AM.mp3", "04T00:00:00"],
      ["20150304_120000AM.mp3", "04T00:00:00"],
      ["2015-03-04 01.00.00 p.m..mp3", "04T13:00:00"],
      ["2015-03-04_1PM.mp3", "04T13:00:00"],
      ["2015-03-04_PM01-00.mp3", "04T13:00:00"],
      ["20150304T0400Z.mp3", "04T13:00:00"],
      ["2015-03-04_04-00-00_UTC.mp3", "04T13:00:00"],
      ["2015-03-04-04 (gmt).mp3", "04T13:00:00"],
      ["2015-03-04_05-00 UTC+1.mp3", "04T13:00:00"],
      ["20150304T0500+0100.mp3", "04T13:00:00"],
      ["2015-03-03_23-00_EST.mp3", "04T13:00:00"],
      ["2015-03-04_13-00_JST.mp3", "04T13:00:00"],
      ["2015-03-04_13-00_test.mp3", "04T13:00:00"],
      ["radio4_1425441600.mp3", "04T13:00:00"],
      ["1425441600250.mp3", "04T13:00:00.250"],
      ["2015-03-04/1425441600.mp3", "04T13:00:00"],
      ["2015/03/2015-03-04/13.mp3", "04T13:00:00"],
      ["2015/2015-03/2015-03-04/1300.mp3", "04T13:00:00"],
      ["201503/20150304/13.mp3", "04T13:00:00"],
      ["UTC_2015-03-04_04-00-00.mp3", "04T13:00:00"],
      ["2015-03-04_0400-0500_UTC.mp3", "04T13:00:00"],
      ["WUTC_2015-03-04_13-00.mp3", "04T13:00:00"],
      ["2015-03-04T04_00_00+00_00.mp3", "04T13:00:00"],
      ["2015-03-04T05-00-00+01.mp3", "04T13:00:00"],
      ["2015-03-03 23-00-00 -0500.mp3", "04T13:00:00"],
      ["2015-03-04_0500_MEZ.mp3", "04T13:00:00"],
      ["2015-03-04 01.00-02.00 PM.mp3", "04T13:00:00"],
      ["2015-03-04 01-00-00 (PM).mp3", "04T13:00:00"],
      ["2015-03-04_0100P.mp3", "04T13:00:00"],
      ["2015-03-04_13-00_48kHz.mp3", "04T13:00:00"],
      ["2015-03-04_1300_30min.mp3", "04T13:00:00"],
      ["2015-03-04 11.00-01.00 PM.mp3", "04T11:00:00"],
      ["10-30-00_25-03-2015.mp3", "25T10:30:00"],
      ["Wed Mar 25 10-30-00 2015.mp3", "25T10:30:00"],
      ["2015年3月4日9時5分7秒.mp3", "04T09:05:07"],
    ]
  ) assert.deepEqual(readName(path, ZONE), { timeMs: march(time) }, path);
});

Deno.test("a zone's word tells the passes through a repeated hour apart, and shifts nothing else", () => {
  const read = (path) => new Date(readName(path, "America/New_York").timeMs).toISOString();
  assert.equal(read("2015-11-01_01-30_EDT.mp3"), "2015-11-01T05:30:00.000Z");
  assert.equal(read("2015-11-01_01-30_EST.mp3"), "2015-11-01T06:30:00.000Z");
  assert.equal(read("2015-07-01_12-00_EST.mp3"), "2015-07-01T16:00:00.000Z");
});

Deno.test("an ambiguous name is refused with patterns, one of which reads it right", () => {
  for (
    const path of [
      "dump[03-04-2015-13-00-00].mp3",
      "old/04.03.2015/Studio B 1300.mp3",
      "03-04-2015 01-00-00 PM.mp3",
      "150304130000.mp3",
      "1503041300.mp3",
      "fm_04-03-15_13h00.mp3",
    ]
  ) {
    const patterns = [...readName(path, ZONE).reason.matchAll(/"(.+?)"/g)].map(([, text]) =>
      compilePattern(text)
    );
    const times = patterns.map((pattern) => readName(path, ZONE, pattern).timeMs);
    assert.equal(new Set(times).size, patterns.length, path);
    assert.ok(times.includes(march("04T13:00:00")), path);
  }
});

Deno.test("other names settle an ambiguous one: those in its folder first, then those in the store", async () => {
  for (
    const [path, others, time] of [
      ["04-03-2015_13.mp3", ["13-03-2015_13.mp3"], "2015-03-04T13:00"],
      ["04-03-2015_13.mp3", ["4-13-2015_13.mp3"], "2015-04-03T13:00"],
      ["04-03-2015/13.mp3", ["25-03-2015/13.mp3"], "2015-03-04T13:00"],
      ["uk/04-03-2015_13.mp3", ["uk/25-03-2015_13.mp3", "us/03-25-2015_13.mp3"], "2015-03-04T13:00"],
      ["04-03-2015_13.mp3", ["25-03-2015_13.mp3", "03-25-2015_13.mp3"], undefined],
      ["04-03-2015_13.mp3", ["25.03.2015_13.mp3"], undefined],
      ["2015-03-04_12-00-00_AM.mp3", ["2015-03-04_13-00-00_AM.mp3"], "2015-03-04T12:00"],
      ["20150304_120000_AM.mp3", ["20150304_010000_PM.mp3"], "2015-03-04T00:00"],
      ["1403012000.mp3", ["1403015600.mp3", "1403019200.mp3"], "2014-06-17T22:33:20"],
      ["200112130000.mp3", [], "2001-12-13T00:00"],
      ["200112130000.mp3", ["200125000000.mp3"], undefined],
    ]
  ) {
    using dir = scratch();
    const listing = new Listing(new FolderStore(dir.path), { timeZone: ZONE, offsetMs: 0 });
    // The others come later, as they do in a folder that is being recorded into.
    for (const names of [[path], others]) {
      for (const name of names) {
        await Deno.mkdir(dir.at(name, ".."), { recursive: true });
        await Deno.writeTextFile(dir.at(name), "");
      }
      await listing.update();
    }
    const file = listing.files().find((each) => each.path === path);
    assert.equal(file?.namedMs, time && Date.parse(`${time}+09:00`), `${path} among ${others}`);
    assert.equal(listing.ignored().some((each) => each.path === path), !time);
  }
});

Deno.test("a copy keeps its name only if every release and every folder reads it the same", () => {
  const nameOf = (path) => portableNames(path, march("25T13:00:00"), ZONE).next().value;
  assert.equal(nameOf("air_2015-03-25_13-00.mp3"), "air_2015-03-25_13-00.mp3");
  for (const name of ["UTC_2015-03-25_04-00", "2015-03-25_0100P", "13-00-00_2015-03-25"]) {
    assert.equal(nameOf(`${name}.mp3`), "20150325130000.mp3");
  }
  assert.equal(nameOf("25-03-2015_13-00.mp3"), "20150325130000.mp3");
  assert.equal(nameOf("2015-03-25_04-00_UTC.flac"), "20150325130000.flac");
});
