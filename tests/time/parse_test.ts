import assert from "node:assert/strict";
import { formatDuration, formatInstant, formatLocal } from "../../src/time/format.ts";
import { parseDuration, parseEnd, parseTime } from "../../src/time/parse.ts";

const tokyo = { timeZone: "Asia/Tokyo", dayStartMs: 5 * 3_600_000 };
const berlin = { timeZone: "Europe/Berlin", dayStartMs: 0 };
const NOON = Date.parse("2015-01-01T12:00:00+09:00");

Deno.test("every spelling of a time means the same instant", () => {
  for (
    const text of [
      "2015-01-01T12:00:00",
      "2015-01-01t12:00",
      "2015-01-01 12:00:00",
      "2015-01-01_12:00:00.000",
      "20150101120000",
      "201501011200",
      "20150101T120000",
      "2015/1/1 12:00",
      "2015-01-01T03:00:00Z",
      "2015-01-01T12:00:00+09:00",
      "2015-01-01T12:00:00 09:00",
      "2015-01-01T12:00+0900",
      "2014-12-31T22:00:00-05:00",
      "2014-12-31T36:00:00",
      "２０１５０１０１１２００００",
    ]
  ) assert.equal(parseTime(text, tokyo), NOON, text);
  assert.equal(parseTime("2015-01-01T12:00:00.25", tokyo), NOON + 250);
});

Deno.test("a bare date is its broadcast day, from its start as a start and to its end as an end", () => {
  const fromMs = parseTime("2015-01-01", tokyo);
  assert.equal(formatInstant(fromMs, tokyo.timeZone), "2015-01-01T05:00:00+09:00");
  assert.equal(
    formatInstant(parseEnd("2015-01-01", fromMs, tokyo), tokyo.timeZone),
    "2015-01-02T05:00:00+09:00",
  );
});

Deno.test("a time of day as an end is the next such time", () => {
  for (
    const [text, hours] of [["12:30:00", 0.5], ["1230", 0.5], ["110000", 23], ["12:00", 24], ["25:00", 13]]
  ) {
    assert.equal(parseEnd(text, NOON, tokyo), NOON + hours * 3_600_000, text);
  }
  const firstPass = parseTime("2026-10-25T02:50:00", berlin);
  assert.equal(parseEnd("02:10", firstPass, berlin) - firstPass, 20 * 60_000);
});

Deno.test("a repeated time is its first occurrence, and the second is written with its offset", () => {
  const first = parseTime("2026-10-25T02:30:00", berlin);
  assert.equal(first, Date.parse("2026-10-25T00:30:00Z"));
  assert.equal(formatLocal(first, berlin.timeZone), "2026-10-25T02:30:00");
  assert.equal(formatLocal(first + 3_600_000, berlin.timeZone), "2026-10-25T02:30:00+01:00");
});

Deno.test("a wrong time is refused with its cause", () => {
  for (
    const [text, cause] of [
      ["2026-03-29T02:30:00", /does not exist in Europe\/Berlin: the clocks went forward/],
      ["2015-02-30T12:00:00", /not a day of the calendar/],
      ["2015-01-01T48:00:00", /hours run from 0 to 47/],
      ["2015-01-01T12:60:00", /0 to 59/],
      ["2015-01-01T12:00:00+25:00", /not an offset/],
      ["9999-12-31T47:00:00", /years run/],
      ["noon", /write it like 2015-01-01T12:00:00/],
      ["", /is not a time/],
    ]
  ) assert.throws(() => parseTime(text, berlin), cause, text);
  assert.throws(() => parseEnd("2015-01-01T11:00:00", NOON, tokyo), /not after the start/);
});

Deno.test("durations are read in every form, and written in one that reads back", () => {
  for (
    const [text, ms] of [
      ["90", 90e3],
      ["1.5", 1500],
      ["90s", 90e3],
      ["1h30m", 5400e3],
      ["01:30:00", 5400e3],
      ["1H 30 min", 5400e3],
      ["250ms", 250],
      ["1.1", 1100],
      ["31d", 31 * 86400e3],
    ]
  ) {
    assert.equal(parseDuration(text), ms, text);
    assert.equal(parseDuration(formatDuration(ms)), ms);
  }
  for (const text of ["", "-5", "1e9", "1:30", "5 fortnights", "1.2.3"]) {
    assert.throws(() => parseDuration(text), /is not a duration/, text);
  }
});
