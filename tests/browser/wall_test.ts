import assert from "node:assert/strict";
import { listenerOf } from "../support/admin.ts";
import { ffmpeg } from "../support/audio.ts";
import { CHROMIUM } from "../support/browser.ts";
import { consoleRig, watchFaults } from "../support/console.ts";
import { isQuiet, playing, sounds, tapSpeakers } from "../support/speakers.ts";
import { scratch, testWith, until } from "../support/tools.ts";

testWith(
  [CHROMIUM],
  "a listener sees forty channels on one screen, no controls, and an alarm when the server goes",
  async () => {
    const channels = Array.from({ length: 40 }, (_, n) => `[channels.c${n}]\nfolders = ["."]\n`);
    await using rig = await consoleRig(
      `${
        channels.slice(1).join("")
      }[channels.air]\nfolders = ["air"]\nsource = { tone = true }\nformat = "wav"`,
    );
    const page = await listenerOf(rig.server).page(rig.browser, { viewport: { width: 1920, height: 1080 } });
    watchFaults(page);
    await page.addInitScript(tapSpeakers);
    await page.goto(`${rig.url}/app/`);
    await page.getByText("1 of 1 recording").waitFor();
    const boxes = () =>
      page.locator(".tile").evaluateAll((tiles) =>
        tiles.map((tile) => tile.getBoundingClientRect().toJSON())
      );
    const columns = async () => new Set((await boxes()).map(({ left }) => left)).size;
    assert.deepEqual([(await boxes()).length, await columns()], [40, 8]);
    assert.ok((await boxes()).every(({ height }) => 5 * height < 900));
    await page.getByLabel("Columns").selectOption("5");
    assert.equal(await columns(), 5);
    assert.equal(
      await page.getByRole("button", { name: /Stop|Start/ }).or(page.getByText("Settings")).count(),
      0,
    );

    await page.context().setOffline(true);
    await page.getByRole("alert").getByText("The server does not answer").waitFor();
    await sounds(page);
    await page.locator("[data-channel=air]").getByText("Unknown").waitFor();
    await page.context().setOffline(false);
    await isQuiet(page);
  },
);

testWith([CHROMIUM, "ffmpeg"], "the wall plays another program's MP2 file as it grows", async () => {
  using dir = scratch();
  await ffmpeg(["-f", "lavfi", "-i", "sine=r=48000:d=100", "-b:a", "64k", dir.at("whole.mp2")]);
  const whole = await Deno.readFile(dir.at("whole.mp2"));
  await Deno.mkdir(dir.at("rec"));
  await using rig = await consoleRig(`timezone = "UTC"\nchannels.old.folders = ['${dir.at("rec")}']`);
  const startMs = Math.floor(Date.now() / 1000) * 1000 - 20_000;
  const name = `${new Date(startMs).toISOString().slice(0, 19).replace(/\D/g, "")}.mp2`;
  using file = Deno.openSync(dir.at("rec", name), { create: true, append: true });
  let written = 0;
  // 64 kbit/s is 8 bytes a millisecond.
  const grow = () => written += file.writeSync(whole.subarray(written, (Date.now() - startMs) * 8));
  grow();
  using stack = new DisposableStack();
  stack.adopt(setInterval(grow, 200), clearInterval);
  rig.server.services.station.channel("old").catalog.invalidate();

  const page = await rig.browser.newPage({ locale: "en" });
  watchFaults(page);
  await page.goto(`${rig.url}/app/`);
  await page.getByRole("button", { name: "Listen to old" }).click();
  assert.match(await until("the channel to play", async () => (await playing(page))[0]), /^\/old\/.*\.wav$/);
});
