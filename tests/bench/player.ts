// How soon the player sounds after a click, and how much script it takes.
import { gzipSync } from "node:zlib";
import { spawnAircheck } from "../support/aircheck.ts";
import { fetchBytes } from "../support/audio.ts";
import { launchBrowser } from "../support/browser.ts";
import { openPage } from "../support/player.ts";
import { each, inTurn, median, under } from "./measure.ts";

const CLICKS = 15;

async function gzippedBytes(urls: string[]) {
  const sizes = await Promise.all(
    urls.map(async (url) => gzipSync(await fetchBytes(url), { level: 9 }).length),
  );
  return sizes.reduce((sum, size) => sum + size, 0);
}

/** The player is every module that its page loads before it can play, each gzipped by itself, as it is sent. */
export async function measureScripts(url: string) {
  const page = await (await fetch(url)).text();
  const modules = [...page.matchAll(/"(\/static\/[^"]+\.js)"/g)].map(([, path]) => url + path);
  return {
    playerGzipBytes: await gzippedBytes(modules),
    embedGzipBytes: await gzippedBytes([`${url}/embed.js`]),
  };
}

/** Runs in the page: from the button going down until the audio's own position has begun to move. */
function timeNextClick() {
  globalThis.sounded = new Promise((resolve) =>
    addEventListener("pointerdown", ({ timeStamp }) => {
      const timer = setInterval(() => {
        if (
          ![...document.querySelectorAll("audio")].some((audio) =>
            audio.readyState > 2 && audio.currentTime > 0
          )
        ) return;
        clearInterval(timer);
        resolve(performance.now() - timeStamp);
      }, 1);
    }, { once: true })
  );
}

/** Clicks at different places in two hours of the demo's archive, while it records two channels. */
async function measure() {
  await using server = await spawnAircheck(["demo", "--port", "0"]);
  await using browser = await launchBrowser();
  const page = await openPage(browser, `${server.url}/?channel=ch1&at=2015-01-01T12:00:00&zoom=2h`);
  await page.waitForLoadState("networkidle");
  const box = (await page.getByRole("slider", { name: "Timeline" }).boundingBox())!;
  const timesMs: number[] = [];
  for (let click = 0; click < CLICKS; click++) {
    await page.evaluate(timeNextClick);
    await page.mouse.click(box.x + box.width * (click + 0.3) / CLICKS, box.y + box.height / 2);
    timesMs.push(Math.round(await page.evaluate(() => sounded)));
    await page.keyboard.press("Escape");
    await page.getByRole("button", { name: "Play", exact: true }).waitFor();
  }
  return { medianMs: median(timesMs), worstMs: Math.max(...timesMs), ...await measureScripts(server.url) };
}

/** Each turn has a fresh server and a fresh browser. */
export async function player() {
  const [turns] = await inTurn([measure]);
  const { playerGzipBytes, embedGzipBytes } = turns[0];
  return [
    under(`Click to sound: median of ${CLICKS}`, each(turns, "medianMs"), 300, "ms"),
    under(`Click to sound: worst of ${CLICKS}`, each(turns, "worstMs"), 300, "ms"),
    under("The player's script, gzipped", playerGzipBytes / 1000, 50, "kB"),
    under("embed.js, gzipped", embedGzipBytes / 1000, 10, "kB"),
  ];
}
