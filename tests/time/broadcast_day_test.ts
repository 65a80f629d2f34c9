import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readName } from "../../src/archive/names/read_name.ts";
import { recordingName } from "../../src/archive/names/recording_name.ts";
import { broadcastDate, daySpan, nextBoundary, timeOnDay } from "../../src/time/broadcast_day.ts";
import { formatLocal } from "../../src/time/format.ts";
import { parseTime } from "../../src/time/parse.ts";

const HOUR = 3_600_000;
const SEEDED = { seed: 20150101, numRuns: 3000 };

/** Whole seconds in any zone and with any day start, most of them within a day of a clock change. */
const moments = fc.record({
  timeZone: fc.constantFrom(...Intl.supportedValuesOf("timeZone")),
  dayStartMs: fc.oneof(fc.nat(47).map((n) => n * HOUR / 2), fc.nat(86399).map((n) => n * 1000)),
  year: fc.integer({ min: 1995, max: 2035 }),
  month: fc.constantFrom(1, 6),
  seconds: fc.oneof(fc.integer({ min: -7200, max: 7200 }), fc.integer({ min: -90_000, max: 90_000 })),
}).map(({ timeZone, dayStartMs, year, month, seconds }) => {
  const start = Temporal.ZonedDateTime.from({ timeZone, year, month, day: 15 });
  const timeMs = (start.getTimeZoneTransition("next") ?? start).epochMilliseconds + seconds * 1000;
  return { calendar: { timeZone, dayStartMs }, timeMs };
});

Deno.test("time → name → time round-trips in any zone and with any day start", async () => {
  await fc.assert(
    fc.property(moments, ({ calendar, timeMs }) => {
      for (const copy of [1, 2, 12]) {
        assert.deepEqual(readName(recordingName(timeMs, calendar, "mp3", copy), calendar.timeZone), {
          timeMs,
        });
      }
      assert.equal(parseTime(formatLocal(timeMs, calendar.timeZone), calendar), timeMs);
    }),
    SEEDED,
  );
});

Deno.test("every instant lies in its broadcast day, and the next file boundary is ahead of it", async () => {
  await fc.assert(
    fc.property(moments, ({ calendar, timeMs }) => {
      const day = daySpan(broadcastDate(timeMs, calendar), calendar);
      assert.ok(day.fromMs <= timeMs && timeMs < day.toMs);
      const boundary = nextBoundary(timeMs, HOUR, calendar);
      assert.ok(boundary > timeMs && boundary <= Math.min(day.toMs, timeMs + HOUR));
    }),
    SEEDED,
  );
});

function namesOfDay(date, calendar) {
  const { fromMs, toMs } = daySpan(date, calendar);
  const names = [];
  for (let at = fromMs; at < toMs; at = nextBoundary(at, HOUR, calendar)) {
    names.push(recordingName(at, calendar, "mp3"));
  }
  return names;
}

Deno.test("the night the clocks go back has 25 different names, and the night they go forward 23", () => {
  const berlin = { timeZone: "Europe/Berlin", dayStartMs: 0 };
  const back = namesOfDay("2026-10-25", berlin);
  assert.equal(new Set(back).size, 25);
  assert.deepEqual(back.slice(2, 5), ["20261025020000.mp3", "20261025020000+0100.mp3", "20261025030000.mp3"]);
  assert.equal(namesOfDay("2026-03-29", berlin).length, 23);
});

Deno.test("the small hours belong to the end of the day before", () => {
  const tokyo = { timeZone: "Asia/Tokyo", dayStartMs: 5 * HOUR };
  assert.equal(namesOfDay("2015-01-01", tokyo).at(-1), "20150101280000.mp3");
  assert.equal(timeOnDay("2015-01-01", 3 * HOUR, tokyo), Date.parse("2015-01-02T03:00:00+09:00"));
});
