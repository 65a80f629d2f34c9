import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { AWKWARD, filesIn, put, record, STATION } from "../deliver/studio.ts";
import { adminOf } from "../support/admin.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { accessibilityFaults } from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const SETTINGS = `${STATION}# The robot in the library
[ptburn]
folder = "hot"
label = "label.std"
[dist]
folder = "site"
`;

testWith(["ffmpeg", CHROMIUM], "programmes and discs are made in the browser", async (t) => {
  using dir = scratch();
  await record(dir.path, "2015-01-05T11:00:00");
  await Deno.mkdir(dir.at("hot"));
  await using server = await serverIn(dir.path, SETTINGS);
  await using browser = await launchBrowser();
  const page = await adminOf(server).page(browser, {
    locale: "en-GB",
    viewport: { width: 1280, height: 800 },
  });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.setDefaultTimeout(60_000);
  const press = (name: string, within = page) => within.getByRole("button", { name, exact: true }).click();
  const dialog = page.getByRole("dialog").last();
  const merge = () => server.services.station.settings.merge;

  await t.step(
    "the editor writes a programme into the settings file, and says what is wrong with one",
    async () => {
      await page.goto(`${server.url}/app/programmes`);
      await press("Add a programme");
      await dialog.getByLabel("Programme").fill("Morning <b>Show</b>");
      await dialog.getByLabel("Sponsor").fill("Acme");
      await dialog.getByLabel("From").fill("110002");
      await dialog.getByLabel("To", { exact: true }).fill("１１：００：０８");
      await press("Save");
      await dialog.getByText("Slot 1: Choose a day.").waitFor();
      await press("Mon");
      await dialog.getByLabel("Leave out").fill("2015-01-12");
      assert.deepEqual(await accessibilityFaults(page), []);
      await press("Save");
      await page.getByRole("cell", { name: "On air · Mon 11:00:02–11:00:08" }).waitFor();
      assert.deepEqual(merge().programmes[0].slots[0].except, ["2015-01-12"]);
      assert.match(await Deno.readTextFile(dir.at("aircheck.toml")), /# The robot in the library/);
    },
  );

  await t.step("the switch pauses the schedule, and past days are made all the same", async () => {
    await page.getByRole("switch").click();
    await page.getByText("The schedule is paused").waitFor();
    assert(merge().paused);
    await press("Make past days…");
    await dialog.getByLabel("First day").fill("2015-01-05");
    await dialog.getByLabel("Last day").fill("2015-01-12");
    await press("Make");
    await page.getByText("Made", { exact: true }).waitFor();
    assert.deepEqual(await accessibilityFaults(page), []);
  });

  await t.step("the sponsor's page plays, from the server and from a plain folder", async () => {
    const feed = await until(
      "the site",
      () => filesIn(dir.at("site")).find((path) => path.endsWith("feed.xml")),
    );
    const path = feed.replace("feed.xml", "index.html");
    for (const url of [pathToFileURL(dir.at("site", path)).href, `${server.url}/dist/${path}`]) {
      await page.goto(url);
      assert.equal(await page.locator("h1").textContent(), "Morning <b>Show</b>");
      assert.equal(
        Math.round(await page.locator("audio").evaluate((audio) => audio.play().then(() => audio.duration))),
        6,
      );
    }
    assert.deepEqual(await accessibilityFaults(page), []);
  });

  const times = () =>
    page.locator(".disc-panel .when").evaluateAll((rows) =>
      rows.map((row) => row.innerText.replace(/\s+/g, " "))
    );
  const select = async (from: string, to: string) => {
    await page.goto(`${server.url}/?channel=ch1&at=2015-01-05T${from}&in=2015-01-05T${from}&out=${to}`);
    await page.getByRole("tab", { name: "Disc" }).click();
  };

  await t.step("a cut list is put together, outlasts the page, and is saved and loaded", async () => {
    await select("11:00:01", "11:00:02");
    await page.keyboard.press("F7");
    await page.getByLabel("Track name").fill(AWKWARD);
    await press("Add the range F7");
    await select("11:00:05", "11:00:07");
    const second = page.getByRole("listitem", { name: "Track 2" });
    await press("Replace with the selected range", second);
    await press("Move up", second);
    await press("A day later", second);
    await press("Shift all by days");
    assert.deepEqual(await times(), [
      "1 Mon, Jan 12, 2015 11:00:05–11:00:07 00:02",
      "2 Tue, Jan 13, 2015 11:00:01–11:00:02 00:01",
    ]);
    assert.match(await second.getByLabel("Track name").inputValue(), /Q&A/);
    await press("Remove", second);
    await page.getByLabel("Days to shift by").fill("-7");
    await press("Shift all by days");
    await page.getByText("Titles and options").click();
    await page.getByLabel("Programme").fill("Spots");
    assert.deepEqual(await accessibilityFaults(page), []);

    await press("Lists…");
    await dialog.getByLabel("Save this list as").fill("Acme / week 2");
    await press("Save");
    await page.getByText("The list is saved.").waitFor();
    await press("Clear");
    await press("Clear", dialog);
    await page.getByText("Mark IN and OUT, then").waitFor();
    await press("Lists…");
    await press("Load");
    assert.deepEqual(await times(), ["1 Mon, Jan 5, 2015 11:00:05–11:00:07 00:02"]);
  });

  await t.step(
    "the list is downloaded and sent to the robot, and the console shows and aborts the job",
    async () => {
      const [download] = await Promise.all([page.waitForEvent("download"), press("ZIP")]);
      assert.deepEqual([download.suggestedFilename(), await download.failure()], ["Spots.zip", null]);
      await page.getByLabel("The robot is to").selectOption("print");
      await press("Send to the robot");
      const request = await until(
        "the job",
        () => filesIn(dir.at("hot")).find((name) => name.endsWith(".JRQ")),
      );
      await Deno.rename(dir.at("hot", request), dir.at("hot", request.replace("JRQ", "INP")));
      await put(
        dir.at("hot/Status/SystemStatus.txt"),
        "[RobotList]\nRobot0=Bravo\n[Bravo]\nStatus=System OK\n",
      );

      await page.goto(`${server.url}/app/discs?lang=ja`);
      await page.getByText("System OK").waitFor();
      await page.getByText("作成中", { exact: true }).waitFor();
      assert.deepEqual(await accessibilityFaults(page), []);
      await press("中止");
      await press("中止", dialog);
      await page.getByText("中止中").waitFor();
      await until("the command", () => filesIn(dir.at("hot")).includes(request.replace("JRQ", "PTM")));
    },
  );
  assert.deepEqual(errors, []);
});
