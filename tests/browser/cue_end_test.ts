import assert from "node:assert/strict";
import { ONE_CHANNEL } from "../support/archive.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { HOUR_START, writeHourEnd } from "../support/hour_end.ts";
import { openPage } from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

/** Skips most of the hour, and tells what the second element is doing at the moment that the first one stops. */
async function atHourEnd(elements: HTMLAudioElement[]) {
  const [first, second] = elements;
  const event = (name: string) => new Promise((resolve) => first.addEventListener(name, resolve));
  while (first.currentTime === 0) await event("timeupdate");
  first.currentTime = 3587;
  await event("pause");
  const startMs = ({ src }) => Date.parse(`${new URL(src).pathname.split("/").at(-1)}Z`);
  return {
    isHeard: !first.ended && !second.paused && !second.muted && second.currentTime > 0,
    aheadSeconds: (startMs(second) - startMs(first)) / 1000 + second.currentTime - first.currentTime,
  };
}

testWith(
  [CHROMIUM, "ffmpeg"],
  "an hour on, the next cue is playing in step before the first stops",
  async () => {
    using dir = scratch();
    await writeHourEnd(dir.at("rec"));
    await using server = await serverIn(dir.path, ONE_CHANNEL);
    await using browser = await launchBrowser();
    const page = await openPage(browser, "about:blank");
    // A starved browser may miss its moment, and then rightly falls back on a short break.
    await until("a change of cue that loses nothing and repeats next to nothing", async () => {
      await page.goto(`${server.url}/embed/ch1/${HOUR_START}`);
      await page.getByRole("button", { name: "Play" }).click();
      const { isHeard, aheadSeconds } = await page.locator("audio").evaluateAll(atHourEnd);
      return isHeard && aheadSeconds < 0.05 && aheadSeconds > -0.25;
    }, 90_000);
    await page.getByRole("button", { name: "Stop" }).click();
    assert.ok(await page.locator("audio").evaluateAll((all) => all.every((audio) => audio.paused)));
    assert.deepEqual(page.errors, []);
  },
);
