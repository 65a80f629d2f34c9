import assert from "node:assert/strict";
import { concatBytes } from "../../src/audio/bytes.ts";
import { markTag } from "../../src/audio/mpeg/id3.ts";
import { startServer } from "../../src/commands/server.ts";
import { NOON, ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { gridFrames, writeOwn } from "../support/audio.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { accessibilityFaults, openPage, status } from "../support/player.ts";
import { stationIn } from "../support/server.ts";
import { testWith } from "../support/tools.ts";

testWith(
  [CHROMIUM, "ffmpeg"],
  "the player tells the states apart, and plays and saves hidden audio",
  async () => {
    using archive = await scratchChannel();
    const frames = await gridFrames(24);
    for (const seconds of [0, 36, 48]) {
      await writeOwn(
        archive.named(seconds),
        NOON + seconds * 1000,
        frames.slice(0, seconds ? 250 : 1000),
      );
    }
    const tag = markTag({
      channel: "ch1",
      startSample: (NOON + 6000) * 48,
      sampleRate: 48000,
      doubt: "timing",
    });
    await Deno.writeFile(archive.named(6), concatBytes([tag, ...frames.slice(0, 500)]));
    await Deno.writeFile(archive.named(24), new Uint8Array(96_000));
    const station = await stationIn(archive.path, ONE_CHANNEL);
    const [store] = station.channel("ch1").catalog.stores;
    const open = store.open.bind(store);
    store.open = (path) =>
      path.includes("120036") ? Promise.reject(new Error("Input/output error")) : open(path);
    await using server = await startServer(station, { port: 0 });
    await using browser = await launchBrowser();
    const page = await openPage(browser, `${server.url}/?channel=ch1&at=2015-01-01T12:00:08`);
    await page.getByRole("button", { name: "1 min" }).click();
    for (const state of ["Doubtful time", "Damaged", "Cannot be read now"]) {
      await page.locator(".incidents").getByRole("img", { name: state }).waitFor();
      await page.locator(".legend").getByText(state).waitFor();
    }
    const cue = page.waitForRequest(/\/ch1\/2015.*candidate=2/);
    await page.getByRole("button", { name: "Hidden audio", exact: true }).click();
    await Promise.all([cue, status(page, "Hidden audio")]);
    const download = page.waitForEvent("download");
    await page.getByRole("button", { name: "Download the hidden audio" }).click();
    assert.match((await download).url(), /candidate=2/);
    assert.deepEqual(await accessibilityFaults(page), []);
    await page.getByTitle(/Input\/output error/).click();
    await page.getByText(/cannot be read now.*Input\/output error/).waitFor();
    await page.keyboard.type("120040\n");
    await status(page, "Cannot be read now");
    const hours = await (await fetch(`${server.url}/ch1/2015-01-01/`)).text();
    assert.match(hours, /Doubtful time: 12:00:06–12:00:18.*Cannot be read now: 12:00:36–12:00:48/s);
  },
);
