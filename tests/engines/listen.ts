// `deno task test:browsers`: works both players in three browser engines, and judges what comes out of the sound card.
import assert from "node:assert/strict";
import { CHROMIUM } from "../support/browser.ts";
import { CODE_ZERO, HOUR_START, writeHourEnd } from "../support/hour_end.ts";
import { median, readTimeCode, writeTimeCode } from "../support/player.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";
import { type Driver, openChromium, openFirefox, openWebKit } from "./drivers.ts";
import { HEARD_RATE, plugInLoudspeaker } from "./loudspeaker.ts";

const ENGINES = [
  ["Chromium", openChromium, [CHROMIUM]],
  ["Firefox", openFirefox, ["firefox-esr"]],
  ["WebKit", openWebKit, ["WebKitWebDriver", "Xvfb"]],
] as const;

const SETTINGS = `timezone = "UTC"
channels.hour.folders = ["hour"]
channels.code.folders = ["code"]
channels.air = { folders = ["air"], bitrate = 64, source = { tone = true } }`;

const ROOT = `(document.querySelector("aircheck-player")?.shadowRoot ?? document)`;
const AUDIO = `[...${ROOT}.querySelectorAll("audio")]`;
const button = (name: string) =>
  `[...${ROOT}.querySelectorAll("button:enabled")].find((b) => (b.ariaLabel ?? b.textContent) === "${name}")`;

/** Each player's address, and a script that moves it to 12:00:30. */
const PLAYERS = {
  "the player": {
    path: (id: string, at: string) => `/?channel=${id}&at=${at}`,
    seek: `((input) => (input.value = "12:00:30", input.form.requestSubmit()))
      (document.querySelector(".clock input"))`,
  },
  "the embedded player": {
    path: (id: string, at: string) => `/embed/${id}/${at}`,
    seek: `((input) => (input.value = 30, input.dispatchEvent(new Event("change"))))
      (${ROOT}.querySelector("input"))`,
  },
};

const WINDOW = HEARD_RATE / 50;

/** The time code in what was heard: each reading, and how far it is ahead of the recording's own time. */
function readingsOf(samples: Float32Array) {
  const readings = [];
  for (let at = 0; at + WINDOW <= samples.length; at += WINDOW) {
    const code = readTimeCode(samples.subarray(at, at + WINDOW), HEARD_RATE);
    if (code !== undefined) readings.push({ at, code, offset: code - at / HEARD_RATE });
  }
  return readings;
}

function longestSilenceMs(samples: Float32Array) {
  let [longest, run] = [0, 0];
  for (const sample of samples) longest = Math.max(longest, run = Math.abs(sample) < 0.002 ? run + 1 : 0);
  return Math.round(longest * 1000 / HEARD_RATE);
}

/** A busy machine makes any sound skip now and then, but a fault of ours is there at every try. */
async function inFiveTries(attempt: () => Promise<void>) {
  for (let left = 4; left > 0; left--) {
    try {
      return await attempt();
    } catch (error) {
      console.log(`Trying again: ${error.message}`);
    }
  }
  await attempt();
}

/** Opens a page, and presses Play unless the browser has let it start by itself. */
async function play(browser: Driver, url: string) {
  await browser.goto(url);
  await until("it to play", async () => {
    const box = await browser.evaluate(`${button("Play")}?.getBoundingClientRect().toJSON()`);
    if (box) await browser.click(box.x + box.width / 2, box.y + box.height / 2);
    return await browser.evaluate(`${AUDIO}.some((audio) => !audio.paused && audio.currentTime > 0.2)`);
  });
}

for (const [engine, open, needs] of ENGINES) {
  testWith([...needs, "ffmpeg", "pulseaudio", "pacat"], engine, async (t) => {
    using dir = scratch();
    await writeHourEnd(dir.at("hour"));
    await writeTimeCode(dir.at("code", "20150101120000.mp3"), 0, 50);
    await using server = await serverIn(dir.path, SETTINGS);
    const recordingSinceMs = Date.now();
    await using loudspeaker = await plugInLoudspeaker(dir.path);
    await using browser = await open(loudspeaker.env);
    const hear = async (seconds: number) => {
      const heard = loudspeaker.listen();
      await until(`${seconds} s of sound`, () => heard().length > seconds * HEARD_RATE);
      return heard();
    };
    /** The time code that is being heard. */
    const hearCode = () =>
      until("the time code", async () => median(readingsOf(await hear(0.3)).map(({ code }) => code)));
    const clockSeconds = async () =>
      Number((await browser.evaluate(`${ROOT}.querySelector("[role=timer]").textContent`)).split(":")[2]);

    for (const [player, { path, seek }] of Object.entries(PLAYERS)) {
      const step = (name: string, attempt: () => Promise<void>) =>
        t.step(`${player} ${name}`, () => inFiveTries(attempt));

      await step("plays and seeks, and its clock tells what is heard", async () => {
        await play(browser, server.url + path("code", HOUR_START));
        assert.ok(await hearCode() < 15);
        const heard = loudspeaker.listen();
        await browser.evaluate(seek);
        const landing = await until("the new place", () => readingsOf(heard()).find(({ code }) => code > 25));
        assert.ok(Math.abs(landing.code - 30) < 0.5, `it went to ${landing.code} s`);
        const [before, code, after] = [await clockSeconds(), await hearCode(), await clockSeconds()];
        assert.ok(code > before - 0.7 && code < after + 1.2, `${code} was heard from ${before} to ${after}`);
        if (player !== "the player") return;
        const peak = `parseFloat(document.querySelector(".meter .bar").style.getPropertyValue("--peak"))`;
        await until("the meter to move", async () => await browser.evaluate(peak) > 50, 10_000);
      });

      await step("plays through the end of its first hour without a break", async () => {
        await play(browser, server.url + path("hour", HOUR_START));
        await browser.evaluate(`${AUDIO}[0].currentTime = ${CODE_ZERO + 6}`);
        const heard = loudspeaker.listen();
        const endCode = 3600 - CODE_ZERO;
        await until("the next hour", async () => await hearCode() > endCode + 2);
        // The change comes somewhere in the last 12 s.
        const readings = readingsOf(heard()).filter(({ code }) => code > endCode - 12);
        const silenceMs = longestSilenceMs(heard().subarray(readings[0].at));
        const [first, last] = [readings.slice(0, 25), readings.slice(-25)]
          .map((some) => median(some.map(({ offset }) => offset)));
        const slipMs = Math.round((last - first) * 1000);
        console.log(`Longest silence ${silenceMs} ms, slip ${slipMs} ms`);
        assert.ok(silenceMs < 30 && slipMs < 100 && slipMs > -300, "there was a break");
      });

      await step("plays live at 64 kbit/s without stalling", async () => {
        await until("enough to start from", () => Date.now() > recordingSinceMs + 20_000);
        await play(browser, server.url + path("air", "live"));
        await until("the tone", async () => longestSilenceMs(await hear(0.3)) < 30);
        const silenceMs = longestSilenceMs(await hear(20));
        console.log(`Longest silence ${silenceMs} ms`);
        assert.ok(silenceMs < 100, "it stalled");
        const label = `${ROOT}.querySelector(".status .badge, .box .text").textContent`;
        await until("it to say Live", async () => (await browser.evaluate(label)).includes("Live"), 10_000);
      });
    }
  });
}
