import assert from "node:assert/strict";
import { adminOf } from "../support/admin.ts";
import { decodeWithFfmpeg, ffmpeg, probe } from "../support/audio.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import {
  accessibilityFaults,
  clockReads,
  eavesdrop,
  openPage,
  readTimeCode,
  status,
  writeTimeCode,
} from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const CHANNELS = `timezone = "Asia/Tokyo"
day_start = "05:00:00"
display.week_start = "monday"
channels.ch1 = { title = "<i>On air</i>", folders = ["ch1"] }
channels.ch2 = { title = "Studio", folders = ["ch2"] }
`;
const MINUTE = "/?channel=ch1&at=2015-01-06T12:00:30&zoom=60";
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** On 6 January, ch1 has time code for 40 s from noon, a gap, and dead air from 12:00:50. ch2 is 20 s of code ahead. */
async function writeArchive(dir) {
  await Promise.all([
    writeTimeCode(dir.at("ch1", "20150106120000.mp3"), 0, 40),
    writeTimeCode(dir.at("ch1", "20150108250000.mp3"), 0, 5),
    writeTimeCode(dir.at("ch2", "20150106120000.wav"), 20, 40),
  ]);
  await ffmpeg(["-f", "lavfi", "-i", "anullsrc=r=48000:d=40", dir.at("ch1", "20150106120050.mp3")]);
}

/** The name, length, first moment and peak of what `act` downloads. */
async function downloaded(page, act: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  const samples = await decodeWithFfmpeg(await download.path(), ["-ac", "1", "-ar", "48000"]);
  return {
    name: download.suggestedFilename(),
    seconds: samples.length / 48000,
    startsAt: Number(readTimeCode(samples.subarray(0, 960), 48000)!.toFixed(1)),
    peakDb: Math.round(20 * Math.log10(Math.max(...samples.subarray(0, 9600)) / 32768)),
  };
}

const ends = (page) => Promise.all(["IN", "OUT"].map((end) => page.getByLabel(`${end} time`).inputValue()));

async function press(page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

async function tabTo(page, target) {
  await until("the focus", async () => {
    await page.keyboard.press("Tab");
    return await target.evaluate((element) => element === document.activeElement);
  });
}

async function copied(page, name: string) {
  await page.evaluate(() => navigator.clipboard.writeText(""));
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByRole("button", { name, exact: true }).click();
  const text = await until("the clipboard", () => page.evaluate(() => navigator.clipboard.readText()));
  await page.getByRole("button", { name: "Close" }).click();
  return text;
}

testWith([CHROMIUM, "ffmpeg"], "the player", async (t) => {
  using dir = scratch();
  await writeArchive(dir);
  await using server = await serverIn(dir.path, CHANNELS);
  await using browser = await launchBrowser();
  const permissions = ["clipboard-read", "clipboard-write"];
  const page = await openPage(browser, server.url, { permissions });
  // It opens on the first audio of the last day.
  await clockReads(page, "25:00:00.0");
  const takeNotes = await eavesdrop(page);
  const hears = async (from: number, to: number) => {
    await until(
      `time code ${from} to ${to}`,
      async () => (await takeNotes()).some(({ heard }) => heard > from && heard < to),
    );
  };

  await t.step("finds a spot and saves it by keyboard alone", async () => {
    await tabTo(page, page.getByRole("button", { name: "Thursday, January 8, 2015, recorded" }));
    await press(page, "ArrowLeft", "ArrowLeft", "Enter");
    await clockReads(page, "12:00:00.0");
    await page.keyboard.type("120010\n");
    await hears(10, 20);
    await press(page, "Escape");
    await page.keyboard.type("120010.3");
    await press(page, "F1");
    await page.keyboard.type("120011.1");
    await press(page, "F2", "F3");
    await clockReads(page, "12:00:11.1");
    await status(page, "Stopped");
    const expected = { name: "ch1_2015-01-06_12-00-10.300.mp3", seconds: 0.8, startsAt: 10.3, peakDb: -12 };
    assert.deepEqual(await downloaded(page, () => press(page, "F5")), expected);

    await tabTo(page, page.getByRole("button", { name: "Level" }));
    await press(page, "Enter");
    await page.getByLabel("Gain").waitFor();
    await page.keyboard.type("-10\n");
    const quieter = { ...expected, name: "ch1_2015-01-06_12-00-10.300.wav", peakDb: -22 };
    assert.deepEqual(await downloaded(page, () => press(page, "w")), quieter);
  });

  await t.step("goes to and plays from IN and OUT, nudges, and lists its keys", async () => {
    const moves = {
      "F9": "12:00:10.3",
      "Shift+O": "12:00:11.1",
      "ArrowRight": "12:00:21.1",
      "Shift+ArrowLeft": "11:59:51.1",
      "PageDown": "12:00:51.1",
      ",": "12:00:51.0",
      "Shift+I": "12:00:10.3",
    };
    for (const [key, time] of Object.entries(moves)) {
      await press(page, key).then(() => clockReads(page, time));
    }
    await page.evaluate(() => {
      globalThis.speeds = new Set();
      addEventListener("loadstart", ({ target }) => speeds.add(target.playbackRate), true);
    });
    for (const key of ["F4", "F12"]) {
      await press(page, "F9", key);
      await clockReads(page, "12:00:11.1");
      await status(page, "Stopped");
    }
    assert.deepEqual(await page.evaluate(() => [...speeds]), [2, 1]);
    await takeNotes();
    await press(page, "F10");
    await hears(11.2, 20);
    await press(page, "Escape", "?");
    assert.match(await page.getByRole("dialog").innerText(), /Play up to OUT\s+F12\s+U/);
    assert.deepEqual(await accessibilityFaults(page), []);
    await press(page, "Escape");
  });

  await t.step("keeps the time when the channel changes", async () => {
    await page.keyboard.type("120002\n");
    await page.getByRole("radio", { name: "Studio" }).click();
    const isStudio = ({ clock, heard }) => Math.abs(heard - 20 - Number(clock.slice(6))) < 0.5;
    await until("the studio at the time on the clock", async () => (await takeNotes()).some(isStudio));
    await page.getByRole("radio", { name: "<i>On air</i>" }).click();
    await press(page, "Escape");
  });

  await t.step("takes full-width digits and hours past 24, and says what is wrong with a slip", async () => {
    // The calendar is drawn anew when the channel's days come, which would swallow a click.
    await page.getByRole("button", { name: "January 8, 2015, recorded" }).click();
    await page.getByLabel("Go to a time").fill("２５０００１");
    await takeNotes();
    await press(page, "Enter");
    await hears(1, 5);
    await press(page, "Escape");
    await page.keyboard.type("126100\n");
    await page.getByText("minutes and seconds run from 0 to 59").waitFor();
  });

  await t.step("plays at a click, selects and trims by dragging, and zooms with the wheel", async () => {
    await page.goto(server.url + MINUTE);
    const box = (await page.getByRole("slider", { name: "Timeline" }).boundingBox())!;
    const place = (
      second: number,
    ): [number, number] => [box.x + box.width * second / 60, box.y + box.height / 2];
    const drag = async (from: number, to: number) => {
      await page.mouse.move(...place(from));
      await page.mouse.down();
      await page.mouse.move(...place(to), { steps: 2 });
      await page.mouse.up();
    };
    await page.mouse.click(...place(41));
    await press(page, "Escape");
    await status(page, "Not recorded");
    await page.getByRole("button", { name: "Next recording" }).click();
    await press(page, "Escape");
    await status(page, "Dead air");
    await drag(20, 10);
    await drag(20, 25.5);
    assert.deepEqual(await ends(page), ["12:00:10.0", "12:00:25.5"]);
    await press(page, "Escape", "F9");
    await page.mouse.wheel(0, -250);
    await page.waitForURL(/at=2015-01-06T12:00:10&in=2015-01-06T12:00:10&out=2015-01-06T12:00:25.5&zoom=30$/);
  });

  await t.step(
    "plays from where the day's strip is dragged to, and from just before a listed gap",
    async () => {
      const { x, y, width } = (await page.locator(".overview").boundingBox())!;
      await page.mouse.move(x + 5, y + 30);
      await page.mouse.down();
      await page.mouse.move(x + width * 6.5 / 24, y + 30, { steps: 2 });
      await page.mouse.up();
      await clockReads(page, /^11:(2[7-9]|3[0-3])/);
      await page.getByRole("button", { name: "12:00:40 – 12:00:50" }).click();
      await clockReads(page, /^12:00:(3[7-9]|4)/);
      await press(page, "Escape");
    },
  );

  await t.step("draws the waveform where there is sound, and not in the gap", async () => {
    await page.goto(server.url + MINUTE);
    const secondsWithWave = () =>
      page.locator(".track canvas").evaluate((canvas) =>
        [22, 46, 57].filter((second) => {
          const [red, , blue] =
            canvas.getContext("2d").getImageData(canvas.width * second / 60, canvas.height * 0.45, 1, 1).data;
          return blue - red > 40;
        }).join()
      );
    // Until the view's own levels come, the day's are drawn, which have one point for the whole minute.
    await until("a waveform at 12:00:22 only", async () => await secondsWithWave() === "22");
  });

  await t.step("opens what a link names, and copies the link, the audio and the embed", async () => {
    const path =
      "/?channel=ch2&at=2015-01-06T12:00:05.5&in=2015-01-06T12:00:03&out=2015-01-06T12:00:07&zoom=20";
    await page.goto(server.url + path);
    await clockReads(page, "12:00:05.5");
    await page.getByLabel("OUT time").fill("120009");
    await press(page, "Enter");
    assert.equal(await copied(page, "Link for staff"), server.url + path.replace("12:00:07", "12:00:09"));
    const audio = await copied(page, "Audio URL");
    assert.equal(audio, `${server.url}/ch2/2015-01-06T12:00:03.mp3?to=2015-01-06T12:00:09&gain=-10`);
    assert.equal(
      await copied(page, "Embed code"),
      `<script src="${server.url}/embed.js"></script>\n` +
        `<aircheck-player channel="ch2" from="2015-01-06T12:00:03" to="2015-01-06T12:00:09"></aircheck-player>`,
    );
    await page.getByRole("button", { name: "Player options" }).click();
    await page.getByLabel("Move IN and OUT along").check();
    await press(page, "Escape", "]");
    await page.waitForURL(/in=2015-01-07T12:00:03&out=2015-01-07T12:00:09/);
    assert.equal(
      await page.locator(".days button").first().getAttribute("aria-label"),
      "Monday, December 29, 2014",
    );
  });

  await t.step("says so when a link or a range is no good", async () => {
    await page.goto(`${server.url}/?channel=ch9&at=soon&in=20150106130000&out=130010`);
    await page.getByText('There is no channel "ch9"').waitFor();
    await page.getByText('"soon" is not a time').waitFor();
    await press(page, "F5");
    await page.getByText("Nothing is recorded in that range.").waitFor();
    assert.deepEqual(page.errors, []);
  });

  await t.step("passes axe in both languages and themes, and fits a phone", async () => {
    for (const options of [{ colorScheme: "dark" }, { ...PHONE, locale: "ja-JP" }] as const) {
      await using other = await openPage(
        browser,
        `${server.url}${MINUTE}&in=20150106120010&out=120020`,
        options,
      );
      await other.getByRole("button", { name: "locale" in options ? "範囲内再生" : "Play range" }).waitFor();
      // The panels come later, and this one last.
      await other.getByRole("tab", { name: "locale" in options ? "音で検索" : "Find" }).waitFor();
      for (const path of [undefined, "/ch1/2015-01-06/"]) {
        if (path) await other.goto(server.url + path);
        assert.deepEqual(await accessibilityFaults(other), []);
        assert.equal(
          await other.evaluate(() => document.documentElement.scrollWidth),
          other.viewportSize()!.width,
        );
      }
    }
    await page.goto(server.url + MINUTE);
    await page.getByRole("button", { name: "日本語" }).click();
    await status(page, "停止中");
  });

  await t.step(
    "signs the links it copies under access = users, and hides downloads under export = false",
    async () => {
      await using closed = await serverIn(
        dir.path,
        `state_dir = "closed"\nserver = { access = "users", export = false }\n${CHANNELS}`,
      );
      await using inside = await adminOf(closed).page(browser, { permissions, locale: "en" });
      await inside.goto(`${closed.url}/?in=20150106120010&out=120013`);
      const url = await copied(inside, "Audio URL");
      assert.equal(Math.round((await probe(url)).seconds), 3);
      assert.equal((await fetch(url.replace("12:00:13", "12:00:14"), { method: "HEAD" })).status, 403);
      assert.equal(await inside.getByRole("button", { name: /MP3|WAV|Level/ }).count(), 0);
    },
  );
});
