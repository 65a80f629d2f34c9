import assert from "node:assert/strict";
import { askRedo } from "../../src/deliver/programmes/work.ts";
import { DAY_MS, MINUTE_MS } from "../../src/time/span.ts";
import { decodeWithFfmpeg, probe, worstDifference } from "../support/audio.ts";
import { testWith } from "../support/tools.ts";
import { programme, put, studio } from "./studio.ts";

const SLOT = `from = "11:00:02", to = "11:00:08"`;
const SHOW = programme(["Morning Show", "Acme", "North Agency"], SLOT);
const named = (day: string) => `Morning Show/2015-01-${day} 11_00_02[Morning Show][Acme][North Agency].mp3`;

testWith(
  ["ffmpeg"],
  "a programme is made once, soon after its slot, from the recording's own frames",
  async () => {
    using s = await studio(SHOW);
    const recording = await s.record("2015-01-05T11:00:00");
    await s.round();
    assert.equal(await s.round("2015-01-05T11:00:05"), 3000, "it rests until the slot's end");
    await s.round("2015-01-05T11:00:09");
    assert.deepEqual(s.files(), []);
    await s.round("2015-01-05T11:30:00");
    assert.deepEqual(s.files(), [named("05")]);

    const path = s.at("merged", named("05"));
    const { title, album, artist } = (await probe(path)).tags;
    assert.deepEqual([title, album, artist], ["Morning Show 2015-01-05 11:00:02", "Morning Show", "On air"]);
    const wanted = (await decodeWithFfmpeg(recording)).subarray(2 * 96000, 8 * 96000);
    assert.equal(worstDifference(await decodeWithFfmpeg(path), wanted), 0);

    await Deno.remove(path);
    await s.restart();
    await s.round("2015-01-05T12:00:00");
    assert.deepEqual([s.made, s.files()], [1, []]);
  },
);

testWith(
  ["ffmpeg"],
  "downtime is made up for, but a new programme or slot does not reach into the past",
  async () => {
    using s = await studio(SHOW, "2015-01-05T12:00:00Z");
    for (const day of ["04", "05", "06", "07"]) await s.record(`2015-01-${day}T11:00:00`);
    await s.round();
    await s.restart(SHOW + programme(["New"], SLOT));
    await s.round("2015-01-07T12:00:00");
    assert.deepEqual(s.files(), [named("06"), named("07")]);

    askRedo(s.context(), s.ledger, { from: "2015-01-05", to: "2015-01-09", programme: "Morning Show" });
    await s.round();
    assert.deepEqual([s.made, s.files()], [5, [named("05"), named("06"), named("07")]]);
  },
);

testWith(["ffmpeg"], "a wrong clock neither repeats a programme nor stops the schedule", async () => {
  using s = await studio(SHOW);
  for (const day of ["04", "05", "06"]) await s.record(`2015-01-${day}T11:00:00`);
  await s.round();
  await s.round("2015-01-05T12:00:00");
  for (const days of [-3000, 3000, 3, -3, -2, 2]) {
    s.clock.step(days * DAY_MS);
    if (days === 3) await Deno.rename(s.at("rec"), s.at("away"));
    await s.round();
    if (days === 3) await Deno.rename(s.at("away"), s.at("rec"));
  }
  await s.round("2015-01-06T12:00:00");
  assert.deepEqual([s.made, s.states(), s.alarms.size], [2, ["2015-01-05 done", "2015-01-06 done"], 0]);
});

testWith(["ffmpeg"], "a cut with a gap is flagged, and made again only when the gap is healed", async () => {
  using s = await studio(SHOW);
  await s.record("2015-01-05T11:00:00", 6);
  await s.round();
  await s.round("2015-01-05T11:30:00");
  await s.round("2015-01-05T12:00:00");
  assert.deepEqual([s.made, s.states(), s.ledger.history(1)[0].gapMs], [1, ["2015-01-05 gap"], 2000]);
  const lastSecond = async () => (await decodeWithFfmpeg(s.at("merged", named("05")))).subarray(5 * 96000);
  assert((await lastSecond()).every((sample) => sample === 0));

  await s.record("2015-01-05T11:00:06");
  await s.round("2015-01-05T12:05:00");
  assert.deepEqual([s.made, s.states()], [2, ["2015-01-05 done"]]);
  assert((await lastSecond()).some((sample) => sample > 5000));
});

testWith(
  ["ffmpeg"],
  "a failure raises an alarm that stands until the programme is made or given up",
  async () => {
    using s = await studio(SHOW);
    await s.round();
    await s.round("2015-01-05T11:30:00");
    assert.match(
      s.alarms.get("merge-failed Morning Show"),
      /^Morning Show, 2015-01-05 11:00:02: ch1 has no audio/,
    );

    await s.record("2015-01-05T11:00:00");
    await put(s.at("merged"), "a file where the folder should be");
    await s.round("2015-01-05T11:31:00");
    assert.match(s.alarms.get("merge-failed Morning Show"), /directory/i);

    await Deno.remove(s.at("merged"));
    await s.restart();
    await s.round();
    assert.deepEqual([s.alarms.size, s.files()], [0, [named("05")]]);

    await s.round("2015-01-06T11:30:00");
    assert.equal(s.ledger.dismissFailures(), 1);
    await s.round();
    assert.deepEqual([s.alarms.size, s.states()], [0, ["2015-01-05 done", "2015-01-06 dismissed"]]);
  },
);

testWith(
  ["ffmpeg"],
  "a redo never replaces a whole programme with what is left of its recordings",
  async () => {
    using s = await studio(SHOW, "2015-01-05T12:00:00Z");
    const redo = async () => {
      askRedo(s.context(), s.ledger, { from: "2015-01-05", to: "2015-01-05" });
      await s.round();
      return await Deno.readFile(s.at("merged", named("05")));
    };
    await s.record("2015-01-05T11:00:00", 6);
    const second = await s.record("2015-01-05T11:00:06");
    const whole = await redo();
    await Deno.remove(second);
    assert.deepEqual([await redo(), s.states()], [whole, ["2015-01-05 done"]]);
  },
);

testWith(["ffmpeg"], "a pause holds programmes back, though not a redo, and loses none", async () => {
  using s = await studio(`[merge]\npaused = true\n${SHOW}`);
  for (const day of ["04", "05"]) await s.record(`2015-01-${day}T11:00:00`);
  await s.round();
  askRedo(s.context(), s.ledger, { from: "2015-01-04", to: "2015-01-04" });
  await s.round("2015-01-05T12:00:00");
  assert.deepEqual(s.files(), [named("04")]);
  await s.restart(SHOW);
  await s.round();
  assert.deepEqual(s.files(), [named("04"), named("05")]);
});

testWith(["ffmpeg"], "a programme waits for a recorder that lags behind", async () => {
  using s = await studio(SHOW);
  await s.record("2015-01-05T11:00:00", 6);
  await s.round();
  const channel = { ...s.station.channel("ch1"), hasSource: true };
  s.context = ((plain) => () => ({ ...plain(), channel: () => channel }))(s.context);
  await s.round("2015-01-05T11:00:14");
  assert.deepEqual(s.states(), ["2015-01-05 waiting"]);
  await s.record("2015-01-05T11:00:06");
  await s.round("2015-01-05T11:00:15");
  assert.deepEqual([s.made, s.states()], [1, ["2015-01-05 done"]]);
});

testWith(
  ["ffmpeg"],
  "keep_days deletes old programmes only, and never because the clock jumped",
  async () => {
    using s = await studio(
      `[merge]\nkeep_days = 2\n${
        programme(["Morning Show", "Acme", "North Agency"], `days = ["thu"], ${SLOT}`)
      }`,
    );
    await s.record("2015-01-01T11:00:00");
    const [notes, recent] = ["Morning Show/notes.mp3", named("04")];
    for (const name of [notes, recent, "Old/2014-12-01 11_00_00[Old][][].mp3"]) {
      await put(
        s.at("merged", name),
        "x",
      );
    }
    askRedo(s.context(), s.ledger, { from: "2015-01-01", to: "2015-01-01" });
    await s.round();
    assert.deepEqual(s.files(), [named("01"), recent, notes]);
    assert.deepEqual([...Deno.readDirSync(s.at("merged"))].map(({ name }) => name), ["Morning Show"]);

    s.clock.step(2.5 * DAY_MS);
    s.clock.advance(61 * MINUTE_MS);
    await s.round();
    assert.equal(s.files().length, 3);
    s.clock.step(-2.5 * DAY_MS);
    await s.round("2015-01-07T12:00:00");
    assert.deepEqual(s.files(), [notes]);
  },
);

testWith(["ffmpeg"], "a level option changes the level, and a title goes into the tag", async () => {
  using s = await studio(
    programme(["Plain"], SLOT) + programme(["Quiet"], `${SLOT}, title = "特集"`, `gain = -6\nformat = "wav"`),
  );
  await s.record("2015-01-05T11:00:00");
  await s.round();
  await s.round("2015-01-05T12:00:00");
  const paths = s.files().map((name) => s.at("merged", name));
  const [plain, quiet] = await Promise.all(paths.map((path) => decodeWithFfmpeg(path)));
  assert.match(paths[1], /Quiet\]\[\]\[\]\.wav$/);
  assert(worstDifference(quiet, Array.from(plain, (sample) => sample * 10 ** (-6 / 20))) < 3);
  assert.equal((await probe(paths[1])).tags.title, "特集");
});

testWith(
  ["ffmpeg"],
  "a week goes on one disc after its last slot, and again once it can be whole",
  async () => {
    const weekly = programme(
      ["Show"],
      `days = ["mon", "tue", "wed"], ${SLOT}`,
      `output = "audio_disc"\nweekly = true`,
    );
    using s = await studio(weekly, "2015-01-06T12:00:00Z");
    for (const day of ["05", "07"]) await s.record(`2015-01-${day}T11:00:00`);
    await s.round();
    await s.round("2015-01-07T11:00:00");
    assert.deepEqual(s.files(), []);
    await s.round("2015-01-07T12:00:00");
    const disc = () => s.files("merged/Show/2015-01-05 11_00_02[Show][][].audio");
    assert.deepEqual([disc(), s.states()], [["disc.cue", "disc.toc", "track01.wav", "track02.wav"], [
      "2015-01-05 gap",
    ]]);

    await s.record("2015-01-06T11:00:00", 6);
    await s.round("2015-01-07T13:00:00");
    assert.equal(s.made, 1);
    await s.record("2015-01-06T11:00:06");
    await s.round("2015-01-07T14:00:00");
    assert.deepEqual([s.made, disc().length, s.states()], [2, 5, ["2015-01-05 done"]]);
  },
);
