import assert from "node:assert/strict";
import { parseEnd, parseTime } from "../../src/time/parse.ts";
import { fixStart, fixTime } from "../../src/time/relative.ts";
import { readTypedTime } from "../../static/player/typed_time.ts";

const TOKYO = { timeZone: "Asia/Tokyo", dayStartMs: 5 * 3_600_000 };
const at = (text) => Date.parse(`2015-01-${text}+09:00`);

Deno.test("twelve-hour, Japanese and spaced spellings mean the same as the plain one", () => {
  for (
    const [text, time] of [
      ["2015-01-01 12:00 PM", "01T12:00"],
      ["2015-01-01 12:30:15 a.m.", "01T00:30:15"],
      ["2015/1/1 1pm", "01T13:00"],
      ["2015年1月1日 12:00", "01T12:00"],
      ["２０１５年１月１日（木）１２時５分", "01T12:05"],
      ["2015年1月1日午後1時", "01T13:00"],
      ["2015年1月1日", "01T05:00"],
      ["2015-01-01 12:00:00 +0900", "01T12:00"],
      ["2015-01-01 12:00:00  0900", "01T12:00"],
      ["2015-01-01 10:00 PM -05:00", "02T12:00"],
      ["2015-01-01 03:00 UTC", "01T12:00"],
      ["2015-01-01 04:00 GMT+0100", "01T12:00"],
    ]
  ) assert.equal(parseTime(text, TOKYO), at(time), text);
  for (const text of ["2015-01-01 13:00 PM", "2015年1月1日 午前12時"]) {
    assert.throws(() => parseTime(text, TOKYO), /is not a time/, text);
  }
  assert.equal(parseEnd("1:00 PM", at("01T12:00"), TOKYO), at("01T13:00"));
  assert.equal(parseEnd("04:00:00 +0000", at("01T12:00"), TOKYO), at("01T13:00"));
  assert.equal(parseEnd("03:00Z", at("01T12:00"), TOKYO), at("02T12:00"));
});

Deno.test("relative times count from now, in broadcast days", () => {
  for (
    const [text, now, fixed] of [
      ["now", "02T12:00", "2015-01-02T12:00:00"],
      ["-5m", "02T12:00", "2015-01-02T11:55:00"],
      ["now-1h30m", "02T12:00", "2015-01-02T10:30:00"],
      ["90 s ago", "02T12:00", "2015-01-02T11:58:30"],
      ["Today", "02T12:00", "2015-01-02"],
      ["today", "02T04:00", "2015-01-01"],
      ["yesterday 10:06", "02T12:00", "2015-01-01T10:06:00"],
      ["yesterdayT1:06 pm", "02T12:00", "2015-01-01T13:06:00"],
      ["yesterday 03:00", "02T12:00", "2015-01-02T03:00:00"],
      ["昨日10時6分", "02T12:00", "2015-01-01T10:06:00"],
      ["12:00 PM", "02T15:00", "2015-01-02T12:00:00"],
      ["12:00:00 +0900", "02T15:00", "2015-01-02T12:00:00"],
      ["22:00Z", "02T15:00", "2015-01-02T07:00:00"],
      ["2015-01-01T12:00", "02T15:00", "2015-01-01T12:00"],
      ["2015", "02T15:00", "2015"],
    ]
  ) assert.equal(fixStart(text, TOKYO, at(now)), fixed, text);
  assert.equal(fixTime("12:00", TOKYO, at("02T15:00")), "12:00");
});

Deno.test("the player reads the same spellings, with a time of day on the day that it shows", () => {
  for (
    const [text, time] of [
      ["-5m", "09T11:55"],
      ["ー５ｍ", "09T11:55"],
      ["yesterday 10:06", "08T10:06"],
      ["1 PM", "01T13:00"],
      ["12:00:00 +0900", "01T12:00"],
      ["2015年1月3日 12:00", "03T12:00"],
    ]
  ) assert.equal(readTypedTime(text, "2015-01-01", TOKYO, at("09T12:00")), at(time), text);
});

Deno.test("a span, or seconds after a space, is not taken for an offset from UTC", () => {
  for (const text of ["10:00-11:00", "10:06 15"]) {
    assert.throws(() => fixStart(text, TOKYO, at("02T12:00")), /is not one time of day/);
    assert.throws(() => readTypedTime(text, "2015-01-02", TOKYO, at("02T12:00")), /is not one time of day/);
  }
  assert.equal(fixStart("10:00 -05:00", TOKYO, at("02T12:00")), "2015-01-03T00:00:00");
});
