import assert from "node:assert/strict";
import { formatTimeOfDay } from "../../src/time/format.ts";
import { decodeWithFfmpeg } from "../support/audio.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { ONE_LOG, writeFiles } from "../support/logs.ts";
import { accessibilityFaults, clockReads, openPage, stylesLoaded, writeTimeCode } from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const MORNING = Array.from(
  { length: 100 },
  (_, at) => `${formatTimeOfDay((360 + at) * 60_000)},,Morning ${at}\n`,
);
const NOON =
  "12:00:02,12:00:05,青空商事 ｾｰﾙ\n,,<img src=x onerror=alert(1)>\n12:00:60,,Broken\n12:00:10,,Open end\n12:00:14,,Last\n";

testWith([CHROMIUM, "ffmpeg"], "the log panel leads from a row to its audio", async (t) => {
  using dir = scratch();
  await writeTimeCode(dir.at("rec/20150101120000.mp3"), 0, 20);
  await writeFiles(dir.at("logs"), {
    "20150101.csv": `Start,End,Title\n${MORNING.join("")}${NOON}`,
    "20141220.csv": "10:00:00,10:00:30,歳末セール\n",
  });
  await using server = await serverIn(dir.path, ONE_LOG);
  await using browser = await launchBrowser();
  const page = await openPage(browser, `${server.url}/?channel=ch1&at=2015-01-01T12:00:03`, {
    timezoneId: "America/Chicago",
    permissions: ["clipboard-read", "clipboard-write"],
  });
  const list = page.getByRole("listbox", { name: "Log entries" });
  const row = (text: string) => list.getByRole("option").filter({ hasText: text });
  const press = (name: string) => page.getByRole("button", { name }).click();
  const endsAre = (...times: string[]) =>
    until(`IN and OUT at ${times}`, async () => {
      const values = await Promise.all(
        ["IN", "OUT"].map((end) => page.getByLabel(`${end} time`).inputValue()),
      );
      return values.every((value, at) => value.includes(times[at]));
    });

  await t.step("it scrolls to the playhead's row, and shows text as text", async () => {
    const current = list.locator("[aria-current]");
    await current.waitFor();
    await stylesLoaded(page);
    assert.match(await current.innerText(), /青空商事 ｾｰﾙ\n<img src=x/);
    await until("the row to be in view", async () => {
      const [own, box] = [await current.boundingBox(), await list.boundingBox()];
      return own!.y >= box!.y && own!.y + own!.height <= box!.y + box!.height;
    });
    assert.match(await row("Broken").innerText(), /Line 104: 12:00:60 is not a possible time/);
  });

  await t.step("a row sets IN, OUT or both, and is copied and downloaded", async () => {
    await row("青空商事").click({ button: "right" });
    await press("Set both IN and OUT to it");
    await endsAre("12:00:02", "12:00:05");
    await press("Copy its text");
    await page.getByText("Copied.").waitFor();
    assert.equal(
      await page.evaluate(() => navigator.clipboard.readText()),
      "青空商事 ｾｰﾙ\n<img src=x onerror=alert(1)>",
    );

    await list.press("ArrowDown");
    assert(await page.getByRole("button", { name: "Set IN to its start" }).isDisabled());
    await list.press("ArrowDown");
    await press("Set OUT to its end");
    await endsAre("12:00:02", "12:00:14");
    await press("Set IN to its start");
    await endsAre("12:00:10", "12:00:14");
    const [download] = await Promise.all([page.waitForEvent("download"), press("Download its clip as MP3")]);
    assert.equal((await decodeWithFfmpeg(await download.path())).length, 4 * 48000 * 2);
  });

  await t.step("a click plays from the row, and the mark moves on with the sound", async () => {
    await row("Last").click();
    await clockReads(page, /^12:00:(1[5-9]|20)/);
    await list.locator("[aria-current]").filter({ hasText: "Last" }).waitFor();
  });

  await t.step("a search finds other days, and leads to the report", async () => {
    await page.getByRole("searchbox", { name: "Search the logs" }).fill("せーる");
    await page.getByText("2 matches").waitFor();
    assert.deepEqual(await accessibilityFaults(page), []);
    const [report] = await Promise.all([
      page.waitForEvent("popup"),
      page.getByRole("link", { name: "Proof of airing" }).click(),
    ]);
    await report.getByRole("button", { name: "Print" }).waitFor();
    assert.deepEqual(await report.locator("td .badge").allInnerTexts(), ["Missing", "Present"]);
    assert.deepEqual(await accessibilityFaults(report), []);
    await report.close();
    await page.getByRole("searchbox", { name: "Search the logs" }).fill("");
    await row("Morning 99").waitFor();
  });

  await t.step("it follows the calendar, and today's log as it grows, in Japanese too", async () => {
    const today = Temporal.Now.plainDateISO("Asia/Tokyo").toString();
    await page.goto(`${server.url}/?channel=ch1&at=2015-01-01T12:00:03&lang=ja`);
    await page.getByRole("option", { name: "Open end" }).waitFor();
    await page.keyboard.type(`${today} 100000\n`);
    await page.getByText("の項目はありません").waitFor();
    await writeFiles(dir.at("logs"), { [`${today}.csv`]: "09:00:00,First\n" });
    await page.getByRole("option", { name: "First" }).click({ button: "right" });
    await Deno.writeTextFile(dir.at(`logs/${today}.csv`), "09:30:00,Second\n", { append: true });
    await page.getByRole("option", { name: "Second" }).waitFor();
    await page.getByRole("option", { name: "First", selected: true }).waitFor();
  });
  assert.deepEqual(page.errors, []);
});

testWith([CHROMIUM, "ffmpeg"], "Play all goes from entry to entry, past one that did not air", async () => {
  using dir = scratch();
  await writeTimeCode(dir.at("rec/20150101120000.mp3"), 0, 20);
  await writeFiles(dir.at("logs"), {
    "20150101.csv":
      "Start,End,Title,Status\n12:00:02,12:00:03,A,OK\n12:00:06,12:00:08,B,Skipped\n12:00:14,12:00:15,C,OK\n",
  });
  await using server = await serverIn(dir.path, ONE_LOG);
  await using browser = await launchBrowser();
  const page = await openPage(browser, `${server.url}/?channel=ch1&at=2015-01-01T12:00:00`);
  assert.match(await page.getByRole("option").filter({ hasText: "Skipped" }).innerText(), /Did not air/);
  const played = new Set<string>();
  page.on("request", (request) => {
    const second = /\/ch1\/2015-01-01T[^?]*?(\d\d)(?:[.Z+%][^?]*)?\?/.exec(decodeURIComponent(request.url()))
      ?.[1];
    if (second && request.resourceType() === "media") played.add(second);
  });
  await page.getByRole("button", { name: "Play all" }).click();
  await until("the last entry to play", () => played.has("14"));
  assert.deepEqual([...played], ["02", "14"]);
  const saving = page.waitForEvent("download");
  await page.getByRole("button", { name: "All as WAV" }).click();
  assert.equal((await saving).suggestedFilename(), "ch1_entries_2015-01-01.wav");
});
