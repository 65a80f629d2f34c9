import assert from "node:assert/strict";
import * as fc from "fast-check";
import { daySpan } from "../../src/time/broadcast_day.ts";
import { broadcastTime, formatTimeOfDay } from "../../src/time/format.ts";
import { readTypedEnd, readTypedTime } from "../../static/player/typed_time.ts";
import { placeView } from "../../static/player/view.ts";

const TOKYO = { timeZone: "Asia/Tokyo", dayStartMs: 5 * 3_600_000 };
const at = (local: string) => Date.parse(`2015-01-${local}+09:00`);

Deno.test("a time is read however it is typed", () => {
  const typed = {
    "120000": "06T12:00:00",
    "１２００００": "06T12:00:00",
    "１２：００：０５。３": "06T12:00:05.3",
    " 1006 ": "06T10:06:00",
    "90000": "06T09:00:00",
    "90000.5": "06T09:00:00.5",
    "906": "06T09:06:00",
    "9:06": "06T09:06:00",
    "9": "06T09:00:00",
    "17": "06T17:00:00",
    "250000": "07T01:00:00",
    "010000": "07T01:00:00",
    "20150102120000": "02T12:00:00",
    "2015/1/2  12:00": "02T12:00:00",
    "２０１５ー０１ー０２　２５００００": "03T01:00:00",
    "2015-01-02": "02T05:00:00",
  };
  for (const [text, local] of Object.entries(typed)) {
    assert.equal(readTypedTime(text, "2015-01-06", TOKYO), at(local), text);
  }
});

Deno.test("what is not a time is refused with the reason", () => {
  const berlin = { timeZone: "Europe/Berlin", dayStartMs: 0 };
  const refused = {
    "126000": /minutes/,
    "480000": /hours/,
    "noon": /not a time/,
    "1200000": /not a time/,
    "023000": /skipped/,
  };
  for (const [text, reason] of Object.entries(refused)) {
    assert.throws(() => readTypedTime(text, "2026-03-29", berlin), reason, text);
  }
});

Deno.test("typing what the clock shows comes back to the same moment", async () => {
  const property = fc.property(fc.integer({ min: 0, max: 863_999 }), (tenths) => {
    const timeMs = daySpan("2015-01-06", TOKYO).fromMs + tenths * 100;
    const shown = `${formatTimeOfDay(broadcastTime(timeMs, TOKYO).timeOfDayMs)}.${tenths % 10}`;
    return readTypedTime(shown, "2015-01-06", TOKYO) === timeMs;
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("an OUT just after the day's end is on the next day, and a slip is not", () => {
  assert.equal(readTypedEnd("050010", at("07T04:59:50"), TOKYO), at("07T05:00:10"));
  assert.equal(readTypedEnd("290010", at("07T04:59:50"), TOKYO), at("07T05:00:10"));
  assert.equal(readTypedEnd("110000", at("06T12:00:00"), TOKYO), at("06T11:00:00"));
});

Deno.test("a view always holds the time it was placed on, from two seconds to the whole day", async () => {
  const day = daySpan("2015-01-06", TOKYO);
  const property = fc.property(
    fc.integer({ min: day.fromMs, max: day.toMs - 1 }),
    fc.nat(1e8),
    (timeMs, zoomMs) => {
      const { fromMs, toMs } = placeView(day, timeMs, zoomMs);
      return fromMs <= timeMs && timeMs < toMs && toMs - fromMs >= 2000 && toMs - fromMs <= 86_400_000;
    },
  );
  await fc.assert(property, { seed: 1 });
  assert.deepEqual(placeView(day, day.fromMs + 1000, Infinity), day);
});
