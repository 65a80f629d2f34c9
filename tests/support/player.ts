// An archive whose sound tells the time, and ways to work the player and to listen to it.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { ffmpeg } from "./audio.ts";
import { watchFaults } from "./console.ts";
import { until } from "./tools.ts";

/** The time code's pitch at its zero, and how fast it rises. */
const BASE_HZ = 400;
const HZ_PER_SECOND = 100;

/** Writes a tone whose pitch says how many seconds it is after some zero, starting at `fromSeconds`. */
export async function writeTimeCode(
  path: string,
  fromSeconds: number,
  seconds: number,
  options: string[] = [],
) {
  await Deno.mkdir(dirname(path), { recursive: true });
  const t = `(t+${fromSeconds})`;
  const tone = `0.25*sin(2*PI*${t}*(${BASE_HZ}+${HZ_PER_SECOND / 2}*${t}))`;
  await ffmpeg(["-f", "lavfi", "-i", `aevalsrc=${tone}:c=stereo:s=48000:d=${seconds}`, ...options, path]);
}

/** The time that a few milliseconds of the time code tell at their middle; undefined if they are not a clean tone. */
export function readTimeCode(samples: ArrayLike<number>, sampleRate: number) {
  const rises = [];
  for (let i = 1; i < samples.length; i++) {
    if (samples[i - 1] < 0 && samples[i] >= 0) rises.push(i - samples[i] / (samples[i] - samples[i - 1]));
  }
  const period = (rises.at(-1)! - rises[0]) / (rises.length - 1);
  const isClean = rises.length > 4 && rises.at(-1)! - rises[0] > samples.length / 2 &&
    rises.every((at, n) => Math.abs(at - rises[0] - n * period) < period / 50);
  return isClean ? (sampleRate / period - BASE_HZ) / HZ_PER_SECOND : undefined;
}

/** Routes a page's audio through an analyser, and notes what is heard beside what the clock shows. */
export async function eavesdrop(page: Page) {
  await page.evaluate(() => {
    const root = document.querySelector("aircheck-player")?.shadowRoot ?? document;
    const context = new AudioContext();
    const analyser = new AnalyserNode(context, { fftSize: 1024 });
    for (const audio of root.querySelectorAll("audio")) {
      context.createMediaElementSource(audio).connect(analyser);
    }
    analyser.connect(context.destination);
    const notes = [];
    Object.assign(globalThis, { notes, sampleRate: context.sampleRate });
    // It listens just as the clock changes, so that a busy machine cannot come between the two readings.
    const clock = root.querySelector("[role=timer]");
    const note = () => {
      const samples = new Float32Array(analyser.fftSize);
      analyser.getFloatTimeDomainData(samples);
      notes.push({ clock: clock.textContent, samples });
    };
    new MutationObserver(note).observe(clock, { childList: true, subtree: true });
  });
  /** All that has been noted since the last call. `heard` is in seconds of time code, if there was any. */
  return async () => {
    const { notes, sampleRate } = await page.evaluate(() => ({ notes: notes.splice(0), sampleRate }));
    return notes.map(({ clock, samples }) => ({
      clock,
      heard: readTimeCode(samples, sampleRate),
      isSilent: samples.every((sample) => Math.abs(sample) < 0.001),
    }));
  };
}

/** A page that collects its script errors, and breaches of the content security policy, in `errors`. */
export async function openPage(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ locale: "en-GB", viewport: { width: 1280, height: 720 }, ...options });
  const errors = watchFaults(page);
  await page.goto(url);
  return Object.assign(page, { errors });
}

/** Waits for the player's state, such as Playing or Stopped. */
export function status(page: Page, text: string) {
  return page.locator(".status .badge").getByText(text, { exact: true }).waitFor();
}

/** Waits until the clock reads this. */
export function clockReads(page: Page, text: string | RegExp) {
  return page.getByRole("timer").filter({ hasText: text }).waitFor();
}

/** Waits for the stylesheets that panels and banners add after the page has loaded. */
export function stylesLoaded(page: Page) {
  return until(
    "the stylesheets",
    () =>
      page.evaluate(() => [...document.querySelectorAll("link[rel=stylesheet]")].every(({ sheet }) => sheet)),
  );
}

/** What axe finds wrong with a page, as readable lines. */
export async function accessibilityFaults(page: Page) {
  await stylesLoaded(page);
  if (!await page.evaluate(() => "axe" in globalThis)) {
    await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  }
  const { violations } = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)
  );
}

/** The middle one of some numbers. */
export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
