import assert from "node:assert/strict";
import * as fc from "fast-check";
import { episodePath, fieldsInName, readEpisodeName } from "../../src/deliver/episode_name.ts";
import { runsEndingIn, runsOnDays } from "../../src/deliver/programmes/schedule.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { formatInstant } from "../../src/time/format.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { AWKWARD, programme, STATION } from "./studio.ts";

function timetable(toml: string, timeZone = "UTC", weekStart = 1) {
  const { merge, day_start } = parseSettings(STATION + toml, "/station/aircheck.toml");
  return { merge, weekStart, calendar: { timeZone, dayStartMs: day_start } };
}

function cuts(table, from: string, to: string) {
  const time = (ms: number) => formatInstant(ms, table.calendar.timeZone).slice(5).replace("+00:00", "");
  return runsOnDays(table, from, to).map((run) =>
    run.cuts.map((cut) => `${time(cut.fromMs)} ${time(cut.toMs)}`).join(", ")
  );
}

Deno.test("a slot runs on its broadcast days, across the day's end, but not on an excepted day", () => {
  const slot = `days = ["mon", "Thursday"], from = "28:50:00", to = "05:10:00", except = [2015-01-08]`;
  assert.deepEqual(cuts(timetable(programme(["Show"], slot)), "2015-01-04", "2015-01-15"), [
    "01-06T04:50:00 01-06T05:10:00",
    "01-13T04:50:00 01-13T05:10:00",
    "01-16T04:50:00 01-16T05:10:00",
  ]);
});

Deno.test("small hours, midnight, whole days and padding are all counted from the broadcast day", () => {
  const monday = (times: string, more = "") =>
    cuts(timetable(programme(["Show"], `days = ["mon"], ${times}`, more)), "2015-01-05", "2015-01-05")[0];
  assert.equal(monday(`from = "01:00", to = "02:00"`), "01-06T01:00:00 01-06T02:00:00");
  assert.equal(monday(`from = "23:30", to = "00:30"`), "01-05T23:30:00 01-06T00:30:00");
  assert.equal(monday(`from = "233000", to = "243000"`), "01-05T23:30:00 01-06T00:30:00");
  assert.equal(monday(`from = "05:00", to = "29:00"`), "01-05T05:00:00 01-06T05:00:00");
  assert.equal(
    monday(`from = "05:00", to = "05:30"`, `pad_before = "10s"\npad_after = 60`),
    "01-05T04:59:50 01-05T05:31:00",
  );
});

Deno.test("a slot keeps its times on the wall when the clocks change", () => {
  const night = (from: string, to: string, date: string) =>
    cuts(timetable(programme(["Show"], `from = "${from}", to = "${to}"`), "Europe/Berlin"), date, date);
  assert.deepEqual(night("01:00", "04:00", "2026-03-28"), ["03-29T01:00:00+01:00 03-29T04:00:00+02:00"]);
  assert.deepEqual(night("01:00", "04:00", "2026-10-24"), ["10-25T01:00:00+02:00 10-25T04:00:00+01:00"]);
  assert.deepEqual(night("02:30", "03:00", "2026-03-28"), []);
});

Deno.test("a weekly disc holds its week's slots in order, whichever of its days is asked for", () => {
  const toml = programme(
    ["Show"],
    `days = ["sun", "tue"], from = "11:00", to = "11:10"`,
    `output = "audio_disc"\nweekly = true`,
  );
  assert.deepEqual(cuts(timetable(toml), "2015-01-06", "2015-01-06"), [
    "01-06T11:00:00 01-06T11:10:00, 01-11T11:00:00 01-11T11:10:00",
  ]);
  assert.deepEqual(cuts(timetable(toml, "UTC", 0), "2015-01-06", "2015-01-06"), [
    "01-04T11:00:00 01-04T11:10:00, 01-06T11:00:00 01-06T11:10:00",
  ]);
  assert.deepEqual(cuts(timetable(toml), "2015-01-07", "2015-01-08"), []);
});

Deno.test("however time is divided, each run ends in exactly one part", async () => {
  const hour = fc.integer({ min: 0, max: 47 });
  const startMs = Date.UTC(2026, 9, 20);
  const steps = fc.array(fc.integer({ min: 1, max: 3 * DAY_MS }), { minLength: 1, maxLength: 8 });
  await fc.assert(
    fc.property(hour, hour, fc.boolean(), steps, (from, to, weekly, lengths) => {
      const more = `output = "data_disc"\nweekly = ${weekly}\npad_after = "1h"`;
      const table = timetable(
        programme(["Show"], `from = "${from}:30", to = "${to}:15"`, more),
        "Europe/Berlin",
      );
      let toMs = startMs;
      const parts = lengths.flatMap((ms) => runsEndingIn(table, { fromMs: toMs, toMs: toMs += ms }));
      const whole = runsOnDays(table, "2026-10-01", "2026-11-30").filter(({ endMs }) =>
        endMs > startMs && endMs <= toMs
      );
      assert.deepEqual(parts, whole);
    }),
    { seed: 7, numRuns: 40 },
  );
});

Deno.test("names are AirPlay's, and are read back", () => {
  const calendar = { timeZone: "Asia/Tokyo", dayStartMs: 0 };
  assert.deepEqual(episodePath(["Morning Show", "Acme Inc.", "North Agency"], "2018-05-18", 11 * 3600_000), [
    "Morning Show",
    "2018-05-18 11_00_00[Morning Show][Acme Inc.][North Agency]",
  ]);
  assert.deepEqual(
    readEpisodeName("2018-05-18 25_00_00[番組 [再]][][代理店].MP3".normalize("NFD"), calendar),
    {
      fields: ["番組 [再]", "", "代理店"],
      time: "2018-05-18 25:00:00",
      startMs: Date.parse("2018-05-19T01:00:00+09:00"),
      extension: "mp3",
    },
  );
  for (const name of ["2018-02-30 11_00_00[a][b][c].mp3", "2018-05-18 11_00_00[a][b][c].txt", "notes.mp3"]) {
    assert.equal(readEpisodeName(name, calendar), undefined);
  }
});

Deno.test("no field gives a name that Windows refuses, that leaves its folder, or that reads back otherwise", async () => {
  const field = fc.oneof(
    fc.string({ unit: "grapheme", maxLength: 200, size: "max" }),
    fc.constantFrom(AWKWARD, "..", "CON", "a][b", "nul.", ""),
  );
  await fc.assert(
    fc.property(fc.array(field, { minLength: 1, maxLength: 3 }), (fields) => {
      const [folder, stem] = episodePath(fields, "2018-05-18", 0);
      for (const name of [folder, `${stem}.audio`]) {
        assert.doesNotMatch(name, /[\p{Cc}<>:"/\\|?*]|^\.|[. ]$|^(con|nul)(\.|$)/iu);
        assert(new TextEncoder().encode(name).length <= 255);
      }
      assert.deepEqual(
        readEpisodeName(`${stem}.mp3`, { timeZone: "UTC", dayStartMs: 0 })?.fields,
        fieldsInName(fields),
      );
    }),
    { seed: 7, numRuns: 100 },
  );
});

Deno.test("a schedule that cannot work is refused with its key", () => {
  const slot = `from = "11:00", to = "12:00"`;
  const refusals = [
    [
      programme(["Show"], slot).replace("ch1", "ch9"),
      /programmes\[0\]\.slots\[0\]\.channel: is not a channel. Channels: ch1/,
    ],
    [programme([" "], slot), /fields: must begin with the programme's name/],
    [programme(["Show"], `days = ["monkey"], ${slot}`), /days\[0\]: must be one of "sun"/],
    [programme(["Show"], `from = "11:00", to = "11:00"`), /to: must not be the same time/],
    [programme(["Show"], `from = "nine", to = "11:00"`), /from: "nine" is not a time of day/],
    [programme(["Show"], slot, "weekly = true"), /weekly: goes only with/],
    [
      programme(["Show"], slot, `output = "audio_disc"\nweekly = true`),
      /80 minutes at most, and this one takes 7h/,
    ],
    [
      programme(["Show", "A/B"], slot) + programme(["Show", "a:b"], slot),
      /\[1\]\.fields: would give the same file names/,
    ],
    [
      programme(["Show"], slot) + programme(["Show"], `from = "11:00", to = "11:30"`),
      /both would get one file name/,
    ],
    [
      `[merge]\nfolder = "rec/merged"\n${programme(["Show"], slot)}`,
      /merge\.folder: lies in a folder of ch1/,
    ],
    [`[dist]\nfolder = "."`, /dist\.folder: holds a merge folder/],
    [`[dist]\nfolder = "site"\naudio_folder = "../x"`, /audio_folder: must be a name/],
    [`[ptburn]\nfolder = "jobs, new"`, /ptburn\.folder: must have no comma/],
  ];
  for (const [toml, message] of refusals) assert.throws(() => timetable(toml), message);
});
