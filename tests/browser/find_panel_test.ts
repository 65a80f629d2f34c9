import assert from "node:assert/strict";
import { storeDifference } from "../../src/spots/compare/differences.ts";
import { MAX_SPOT_BYTES } from "../../src/spots/size_limit.ts";
import { chain, GARAGE, OFF_AIR, part, save, speech } from "../spots/sounds.ts";
import { adminOf } from "../support/admin.ts";
import { decodeWithFfmpeg } from "../support/audio.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { watchFaults } from "../support/console.ts";
import { accessibilityFaults } from "../support/player.ts";
import { ONE_LOG, writeFiles } from "../support/logs.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith } from "../support/tools.ts";

testWith(
  [CHROMIUM, "ffmpeg"],
  "the player finds a spot from a file, a range and its saved name",
  async () => {
    using dir = scratch();
    await writeFiles(dir.path, {
      "rec/.keep": "",
      "huge.wav": "",
      "logs/20150101.csv": "120002,120008,Garage\n120040,120046,Garage\n",
    });
    const audio = chain(
      speech(8, 2),
      GARAGE,
      speech(9, 4),
      part(GARAGE, 0, 3),
      speech(10, 5),
      GARAGE,
      speech(11, 30),
    );
    await save(dir.at("rec/20150101120000.mp3"), audio, [...OFF_AIR, "-ar", "48000"]);
    await save(dir.at("spot.mp3"), GARAGE, ["-metadata", "title=<b>Garage"]);
    await using server = await serverIn(dir.path, ONE_LOG);
    const [fromMs, toMs] = ["30", "50"].map((seconds) => Date.parse(`2015-01-01T12:00:${seconds}+09:00`));
    storeDifference(server.services.station.database, "ch1", { fromMs, toMs, reference: "studio" });
    await using browser = await launchBrowser();
    const page = await adminOf(server).page(browser, {
      locale: "en-GB",
      viewport: { width: 1280, height: 720 },
    });
    const errors = watchFaults(page);
    await page.goto(`${server.url}/?channel=ch1&at=2015-01-01T12:00:28`);
    const press = (name: string) => page.getByRole("button", { name, exact: true }).first().click();
    const rows = page.locator(".airings li");
    const listed = async () => {
      await rows.first().waitFor();
      return (await rows.allInnerTexts()).map((text) =>
        /\d\d:\d\d:\d\d/.exec(text)![0] + (/Cut short/.test(text) ? " cut" : "")
      );
    };

    await page.getByRole("tab", { name: "Find" }).click();
    const upload = (name: string) => page.locator(".find-panel [type=file]").setInputFiles(dir.at(name));
    let uploads = 0;
    page.on("request", (request) => uploads += Number(request.method() === "POST"));
    await Deno.truncate(dir.at("huge.wav"), MAX_SPOT_BYTES + 1);
    await upload("huge.wav");
    await page.getByText("Cannot use huge.wav as a spot: it is over 200 MB").waitFor();
    assert.equal(uploads, 0);
    await upload("spot.mp3");
    const found = await listed();
    assert.deepEqual(found, ["12:00:02", "12:00:12 cut", "12:00:20"]);
    await page.getByText(/could not be searched \(23h59m\d+s\)/).waitFor();
    await press("Save the spot");
    assert.equal(await page.getByLabel("Name", { exact: true }).inputValue(), "<b>Garage");
    await page.getByRole("dialog").getByRole("button", { name: "Save the spot" }).click();
    await page.getByLabel("<b>Garage", { exact: true }).check();
    await rows.last().locator(".when").click();
    assert.deepEqual(await accessibilityFaults(page), []);

    const [download] = await Promise.all([page.waitForEvent("download"), press("Download it as WAV")]);
    assert.equal(Math.round((await decodeWithFfmpeg(await download.path())).length / 48000), 6);
    assert.match(download.suggestedFilename(), /_b_Garage\.wav$/);
    for (const button of ["Find other airings", "Find the ticked spots"]) {
      await press(button);
      assert.deepEqual(await listed(), found, button);
    }
    await page.getByLabel("Its words in the log").fill("garage");
    await page.goto(
      server.url +
        await page.locator(".find-panel").getByRole("link", { name: "Proof of airing" }).getAttribute("href"),
    );
    await page.getByText("3 (Heard 2, Heard but not logged 1)").waitFor();
    assert.deepEqual(errors, []);
  },
);
