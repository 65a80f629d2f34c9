import assert from "node:assert/strict";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { clockReads, eavesdrop, median, openPage, status, writeTimeCode } from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const FORMATS = {
  cbr: ["mp3", "-b:a", "128k"],
  vbr: ["mp3", "-q:a", "4", "-ar", "22050"],
  mp2: ["mp2", "-b:a", "192k"],
  wav: ["wav", "-ar", "44100"],
};

// The time code's zero is 28:59:57. The first file stops 0.6 s short of the second, to which it is butt-joined;
// the second runs into the next broadcast day; and a gap comes before the third.
const FILES = [["20150101285957", 0, 1.4], ["20150101285959", 2, 1.4], ["20150102050002", 5, 1]] as const;

const CHANNELS = {
  ...Object.fromEntries(Object.keys(FORMATS).map((name) => [name, [name, name, name]])),
  mixed: ["vbr", "mp2", "cbr"],
};

/** Of the ten or so that a second gives. */
const MIN_READINGS = 5;

/** Seconds after 28:59:57. */
function secondsOf(clock: string) {
  const [hours, minutes, seconds] = clock.split(":").map(Number);
  return (hours % 24) * 3600 + minutes * 60 + seconds - (5 * 3600 - 3);
}

/** How far out the clock was at each reading in each file, and whether each reading in the gap was silent. */
function sortNotes(notes: { clock: string; heard: number; isSilent: boolean }[]) {
  const errors = FILES.map(([, from, seconds]) =>
    notes.filter(({ heard }) => heard > from && heard < from + seconds)
      .map(({ clock, heard }) => Math.abs(secondsOf(clock) - heard))
  );
  const inGap = notes.filter(({ clock }) => Math.abs(secondsOf(clock) - 4.2) < 0.55);
  return { errors, silences: inGap.map(({ isSilent }) => Number(isSilent)) };
}

/** Plays a channel to its end. A starved page takes few readings, so it plays again until every part has enough. */
function listenThrough(page, takeNotes, id: string) {
  const notes = [];
  return until(`every file of ${id} to be heard`, async () => {
    await page.keyboard.type("2015-01-01 285957.3\n");
    // Enter starts it at once, so a Play button can only mean that it has played to the end.
    await page.getByRole("button", { name: "Play", exact: true }).waitFor();
    notes.push(...await takeNotes());
    const { errors, silences } = sortNotes(notes);
    return [...errors, silences].every(({ length }) => length >= MIN_READINGS) && { errors, silences };
  }, 120_000);
}

testWith(
  [CHROMIUM, "ffmpeg"],
  "the clock keeps to what is heard in every format, across files, days and gaps",
  async () => {
    using dir = scratch();
    await Promise.all(
      Object.entries(CHANNELS).map(async ([id, formats]) => {
        for (const [index, [name, from, seconds]] of FILES.entries()) {
          const [extension, ...options] = FORMATS[formats[index]];
          await writeTimeCode(dir.at(id, `${name}.${extension}`), from, seconds, options);
        }
      }),
    );
    const channels = Object.keys(CHANNELS).map((id) => `[channels.${id}]\nfolders = ["${id}"]\n`).join("");
    // What is set for WAV downloads must not reach the player, though it hears MP2 as WAV.
    const settings =
      `timezone = "Asia/Tokyo"\nday_start = "05:00:00"\noutput.wav = { speed = 2, gain = -60 }\n`;
    await using server = await serverIn(dir.path, settings + channels);
    await using browser = await launchBrowser();

    // It plays in real time, so three pages share the channels.
    const waiting = Object.keys(CHANNELS);
    await Promise.all([1, 2, 3].map(async () => {
      const options = { timezoneId: "America/Chicago", viewport: { width: 400, height: 280 } };
      const page = await openPage(browser, server.url, options);
      await status(page, "Stopped");
      const takeNotes = await eavesdrop(page);
      for (let id; (id = waiting.shift());) {
        await page.getByRole("radio", { name: id }).click();
        const { errors, silences } = await listenThrough(page, takeNotes, id);
        await clockReads(page, /^05:00:0(2\.9|3\.[01])$/);
        await page.getByRole("button", { name: "Fri, Jan 2, 2015" }).waitFor();
        // A busy machine holds up single readings, but a wrong clock is wrong in them all.
        const medians = errors.map(median);
        assert.ok(
          medians.every((error) => error < 0.1),
          `in the files of ${id} the clock was ${medians} s out`,
        );
        assert.equal(median(silences), 1, `the gap of ${id} was not silent`);
      }
      assert.deepEqual(page.errors, []);
    }));
  },
);

testWith(
  [CHROMIUM],
  "live follows the recorder, with the meter moving, and nudges back into the archive",
  async () => {
    using dir = scratch();
    const settings =
      `timezone = "UTC"\nfile_length = "5s"\n[channels.ch1]\nfolders = ["rec"]\nsource = { tone = true }\n`;
    await using server = await serverIn(dir.path, settings);
    await using browser = await launchBrowser();
    await until("some audio", async () => (await (await fetch(`${server.url}/api/channels/ch1`)).json()).to);
    const page = await openPage(browser, `${server.url}/?at=live`);
    await page.getByRole("timer").waitFor();
    const shownMs = () => Date.parse(`${new URL(page.url()).searchParams.get("at")}Z`);
    const joinedMs = Date.now();
    await until("audio that was not yet recorded when it joined", () => shownMs() > joinedMs + 500);
    assert.ok(shownMs() < Date.now());
    await page.waitForFunction(() =>
      parseFloat(document.querySelector(".meter .bar").style.getPropertyValue("--peak")) > 30
    );
    await page.keyboard.press("PageUp");
    await status(page, "Not recorded");
    await page.keyboard.press("Escape");
    await page.keyboard.type("2999-01-01 120000\n");
    await page.getByText("2999-01-01 12:00:00 has not come yet.").waitFor();
    assert.deepEqual(page.errors, []);
  },
);
