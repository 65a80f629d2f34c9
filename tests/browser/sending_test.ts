import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { adminOf, listenerOf } from "../support/admin.ts";
import { decodeWithFfmpeg } from "../support/audio.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { watchFaults } from "../support/console.ts";
import { ONE_LOG, writeFiles } from "../support/logs.ts";
import { accessibilityFaults, clockReads, openPage, writeTimeCode } from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";

const PHONE = { width: 360, height: 740 };

function fitsWidth(page) {
  return page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);
}

testWith([CHROMIUM, "ffmpeg", "ffprobe"], "sending a spot and a month's proof", async (t) => {
  using dir = scratch();
  await writeTimeCode(dir.at("rec/20150106100600.mp3"), 0, 20);
  await writeFiles(dir.at("logs"), {
    "20141231.csv": "10:00:00,10:00:30,Acme old\n",
    "20150106.csv":
      "10:06:00,10:06:03,Acme 青空 #1\n10:06:05,10:06:09,Bakery\n10:06:12,10:06:14,Acme two\n10:06:16,,Last\n",
    "20150120.csv": "10:00:00,10:00:30,Acme unrecorded\n",
  });
  const clock = new SimulatedClock("2015-01-25T03:00:00Z");
  await using server = await serverIn(dir.path, `server.access = "users"\n${ONE_LOG}`, clock);
  await using browser = await launchBrowser();
  const page = await listenerOf(server).page(browser, {
    locale: "en",
    viewport: { width: 1366, height: 768 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const errors = watchFaults(page);
  await page.goto(`${server.url}/?at=2015-01-06T10:06:00&in=2015-01-06T10:06:00&out=10:06:03`);
  const press = (on, name: string) => on.getByRole("button", { name, exact: true }).click();
  const copyLink = async (on) => {
    await press(on, "Copy link");
    await on.getByText("Copied.").waitFor();
    return await on.getByLabel("What was copied").inputValue();
  };
  const saved = async (on, act) => (await Promise.all([on.waitForEvent("download"), act()]))[0];

  await t.step("a row sets the range, and its text names the clip", async () => {
    await page.getByRole("option", { name: "Last" }).click();
    assert.equal(await page.getByLabel("OUT time").inputValue(), "");
    await page.getByRole("option", { name: "Bakery" }).click();
    const clip = await saved(page, () => page.keyboard.press("F5"));
    assert.equal(clip.suggestedFilename(), "ch1_2015-01-06_10-06-05_Bakery.mp3");
    assert.equal((await decodeWithFfmpeg(await clip.path())).length, 4 * 48000 * 2);
    assert.match((await runOk("ffprobe", [await clip.path()])).stderr, /title +: Bakery/);
    await page.getByLabel("OUT time").fill("100619");
    await page.keyboard.press("Enter");
    assert.equal(
      (await saved(page, () => page.keyboard.press("F5"))).suggestedFilename(),
      "ch1_2015-01-06_10-06-05.mp3",
    );
  });

  await t.step("Share gives a page that plays and downloads with no account", async () => {
    await page.getByRole("option", { name: "Bakery" }).click();
    await press(page, "Share");
    await page.getByLabel("Link expires after").selectOption("30 days");
    const url = await copyLink(page);
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), url);
    assert.deepEqual(await accessibilityFaults(page), []);
    await press(page, "Close");
    await using sponsor = await openPage(browser, url, { viewport: PHONE });
    assert.match(
      await sponsor.locator("main").innerText(),
      /Bakery.*10:06:05 – 10:06:09.*until 2015-02-24 12:00/s,
    );
    await sponsor.locator(".bars i:not(.unknown)").first().waitFor();
    await press(sponsor, "Play");
    await clockReads(sponsor, /10:06:0[6-9]/);
    const clip = await saved(sponsor, () => sponsor.getByRole("link", { name: "Download MP3" }).click());
    assert.equal(clip.suggestedFilename(), "ch1_2015-01-06_10-06-05_Bakery.mp3");
    assert.deepEqual([await accessibilityFaults(sponsor), sponsor.errors, await fitsWidth(sponsor)], [
      [],
      [],
      true,
    ]);
  });

  await t.step("a search runs up to today, or over this month or the last", async () => {
    await page.getByRole("searchbox", { name: "Search the logs" }).fill("acme");
    await page.getByText("4 matches").waitFor();
    await press(page, "Last month");
    await page.getByText("1 match", { exact: true }).waitFor();
    assert.equal(await page.getByLabel("Last day").first().inputValue(), "2014-12-31");
    await press(page, "This month");
    await page.getByText("3 matches").waitFor();
  });

  await t.step("a report's link plays its own clips only, and its ZIP works offline", async () => {
    const [report] = await Promise.all([
      page.waitForEvent("popup"),
      page.getByRole("link", { name: "Proof of airing" }).click(),
    ]);
    await press(report, "Share");
    const url = await copyLink(report);
    await using sponsor = await openPage(browser, url, { viewport: PHONE });
    assert.deepEqual(await sponsor.locator("td .badge").allInnerTexts(), ["Present", "Present", "Missing"]);
    assert.deepEqual([await accessibilityFaults(sponsor), await fitsWidth(sponsor)], [[], true]);
    const playsSecondRow = async (on) => {
      assert.equal(await on.locator("tbody a").count(), 2);
      await on.getByRole("link", { name: "Play 2015-01-06 10:06:12" }).click();
      await on.waitForFunction(() => document.querySelector("audio").currentTime > 0.2);
    };
    await playsSecondRow(sponsor);
    const bakery = `${server.url}/ch1/2015-01-06T10:06:05?duration=4&${url.split("?")[1]}`;
    assert.equal((await fetch(bakery, { method: "HEAD" })).status, 403);

    const zip = await saved(sponsor, () => sponsor.getByRole("link", { name: "ZIP with audio" }).click());
    await writeFiles(dir.at("unzipped"), unzipSync(await Deno.readFile(await zip.path())));
    const first = dir.at("unzipped/clips/1_ch1_2015-01-06_10-06-00_Acme 青空 #1.mp3");
    assert.equal((await decodeWithFfmpeg(first)).length, 3 * 48000 * 2);
    await using offline = await openPage(browser, pathToFileURL(dir.at("unzipped/report.html")).href, {
      offline: true,
    });
    await playsSecondRow(offline);
    assert.equal(
      await offline.locator("tbody a").first().evaluate((link) => link.href),
      pathToFileURL(first).href,
    );
    assert.doesNotMatch(await offline.content(), /token=|127\.0\.0\.1/);
    assert.deepEqual([sponsor.errors, offline.errors], [[], []]);

    await using users = await adminOf(server).page(browser, { locale: "en" });
    await users.goto(`${server.url}/app/users`);
    await press(users, "Withdraw: acme");
    await press(users.getByRole("dialog"), "Withdraw");
    await users.getByRole("button", { name: "Withdraw: acme" }).waitFor({ state: "detached" });
    await sponsor.reload();
    await sponsor.getByRole("heading", { name: "This link does not work" }).waitFor();
  });

  await t.step("the clock says that it takes a time, and the longest month's name fits", async () => {
    await page.goto(`${server.url}/?at=2014-09-10T10:00:00`);
    await page.locator(".clock").getByText("Type a time").waitFor();
    const spare = await page.getByLabel("Month", { exact: true }).evaluate((select) => {
      const twin = document.body.appendChild(select.cloneNode(true));
      const { font, padding, appearance } = getComputedStyle(select);
      Object.assign(twin.style, { font, padding, appearance, position: "absolute" });
      return select.offsetWidth - twin.offsetWidth;
    });
    assert(spare >= 0, `${-spare} px are cut off`);
  });

  await t.step("a waveform that is not measured yet is not drawn as silence", async () => {
    await page.route(
      "**/levels?*",
      (route) => route.fulfill({ json: { peaks: [null], loudness: [null], dead_air: [], pending: [] } }),
    );
    await page.goto(`${server.url}/?at=2015-01-06T10:06:10&zoom=10`);
    await until("the hatching", () =>
      page.locator(".track canvas").evaluate((canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, canvas.height * 0.8, canvas.width, 1);
        return data.filter((value, at) => at % 4 === 0 && Math.abs(value - data[at + 4]) > 5).length >
          canvas.width / 10;
      }));
  });
  assert.deepEqual(errors, []);
});

testWith(
  [CHROMIUM, "ffmpeg"],
  "the channel list tells a lost source and a test tone from a real recording",
  async () => {
    using dir = scratch();
    // A fresh file makes the channel look as if it were still growing.
    const name = new Date(Date.now() - 10_000).toISOString().replace(/\D/g, "").slice(0, 14);
    await writeTimeCode(dir.at(`lost/${name}.mp3`), 0, 10);
    await using server = await serverIn(
      dir.path,
      'timezone = "UTC"\n[channels.lost]\nfolders = ["lost"]\nsource = { command = ["no-such-program"] }\n' +
        '[channels.pips]\nfolders = ["pips"]\nsource = { tone = true }\n',
    );
    await until(
      "the sources",
      () => server.services.recording.status().map(({ state }) => state).join() === "source-lost,recording",
    );
    await using browser = await launchBrowser();
    const page = await openPage(browser, server.url);
    await page.getByRole("radio", { name: "lost Source lost" }).waitFor();
    await page.getByRole("radio", { name: "pips Test tone" }).waitFor();
    assert.equal(await page.getByTitle("Being recorded").count(), 0);
  },
);
