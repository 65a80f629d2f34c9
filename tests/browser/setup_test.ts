import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { loadSettings } from "../../src/settings/load.ts";
import { launchAircheck } from "../support/aircheck.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { watchFaults } from "../support/console.ts";
import { reservePort } from "../support/listening.ts";
import { CARD_NEEDS, plugInCard } from "../support/pulse_card.ts";
import { tapSpeakers } from "../support/speakers.ts";
import { scratch, testWith, until } from "../support/tools.ts";

testWith([...CARD_NEEDS, CHROMIUM], "a newcomer sets up a station in the browser", async (t) => {
  using dir = scratch();
  await using card = await plugInCard(dir.path, [0, 0, 16384, 1036]);
  // Set-up lets go of its port before the server takes it over.
  using reserved = reservePort();
  await using setup = launchAircheck(["setup", "--port", `${reserved.port}`], {
    cwd: dir.path,
    env: card.env,
  });
  await using browser = await launchBrowser();
  const page = await browser.newPage({ timezoneId: "Asia/Tokyo" });
  const faults = watchFaults(page);
  await page.addInitScript(tapSpeakers);
  const press = (name: string) => page.getByRole("button", { name, exact: true }).last().click();
  const settings = () => loadSettings(dir.at("aircheck.toml"));
  const recordings = (id: string) => globSync(`${dir.at("rec", id)}/**/*.mp3`);
  const [link, url] = await until("the link", () => /(http:\S+)\/#\S+(?=\n)/.exec(setup.output()));

  await t.step("the meters show which inputs have the signal, and those are recorded", async () => {
    await page.goto(link);
    await page.getByLabel("Station name").fill("Harbour FM");
    await page.getByRole("combobox", { name: "Sound card" }).selectOption("studio");
    await press("More inputs");
    const shares = () =>
      page.locator(".inputs .bar:first-child").evaluateAll((bars) =>
        bars.map((bar) => Math.round(parseFloat(bar.style.getPropertyValue("--peak")))).join()
      );
    // The scale runs from -60 dBFS, so these are -6 and -30.
    await until("the levels", async () => await shares() === "0,0,90,50");
    await page.getByLabel("Left: Input 3").check();
    await page.getByLabel("Right: Input 4").check();
    await page.getByLabel("Days to keep").fill("30");
    await page.getByText("1.38 GB a day. 30 days take 41.5 GB.").waitFor();
    await page.getByLabel("User name").fill("aiko");
    for (const box of await page.getByLabel("New password").all()) await box.fill("correct horse");
    await press("Start recording");
    await page.getByText("1 of 1 recording").waitFor();
    const { channels: { ch1 }, timezone } = await settings();
    assert.deepEqual([ch1.source, ch1.keep_days, timezone], [
      { device: "studio", inputs: [3, 4] },
      30,
      "Asia/Tokyo",
    ]);
    await until("a recording", () => recordings("ch1").length > 0);
  });

  await t.step("a stream is heard, and then added", async () => {
    await page.getByRole("link", { name: "Settings" }).click();
    await press("Add a channel");
    await press("Stream");
    await page.getByLabel("Stream URL").fill(`${url}/nothing/live`);
    await press("Listen");
    await page.getByText(/No audio: .* answers 404/).waitFor();
    await page.getByLabel("Stream URL").fill(`${url}/ch1/live`);
    await press("Listen");
    await until("its sound", () => page.evaluate(() => loudest() > 0.2));
    await page.getByLabel("Store it exactly as it comes").check();
    await press("Add and start recording");
    await until("its recording", () => recordings("ch2").length > 0);
    assert.equal((await settings()).channels.ch2.format, "copy");
    await until("silence", () => page.evaluate(() => loudest() === -Infinity));
  });

  await t.step("it is changed, and removed without its audio", async () => {
    await press("Change");
    await press("Test signal");
    await press("Save and apply");
    await until("the new source", async () => (await settings()).channels.ch2.source.tone);
    await page.locator(".badge", { hasText: "Test signal" }).waitFor();
    await press("Remove");
    await page.getByText("Its audio is not deleted").waitFor();
    await press("Remove");
    await until("it to go", async () => !(await settings()).channels.ch2);
    assert(recordings("ch2").length > 0);
  });

  await t.step(
    "the backup page says that it has no destination, and then shows the allowed one",
    async () => {
      await page.getByRole("link", { name: "Backup" }).click();
      await page.getByText("No destination is set").waitFor();
      assert.equal(await page.getByRole("button", { name: "Start the backup" }).count(), 0);
      await Deno.writeTextFile(dir.at("aircheck.toml"), '[backup]\nconsole_dests = ["usb"]\n', {
        append: true,
      });
      await page.getByRole("link", { name: "Open Settings" }).click();
      await press("Reload the file");
      await page.getByText("The file is read and applied.").waitFor();
      await page.getByRole("link", { name: "Backup" }).click();
      await page.getByText(`Allowed: anywhere within ${dir.at("usb")}.`).waitFor();
      assert.equal(await page.getByLabel("Destination").inputValue(), dir.at("usb", "ch1"));
    },
  );
  assert.deepEqual(faults, []);
});
