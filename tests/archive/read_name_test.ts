import assert from "node:assert/strict";
import { compilePattern } from "../../src/archive/names/name_pattern.ts";
import { readName } from "../../src/archive/names/read_name.ts";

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
      ["20150102130000.flac", /only MP3, MP2 and WAV/],
      ["jingle.mp3", /no date and time/],
      ["2015-01-02.mp3", /no date and time/],
      ["02-01-2015 13-00.mp3", /no date and time/],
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
