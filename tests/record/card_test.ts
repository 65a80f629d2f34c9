import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { findCard } from "../../src/devices/portaudio.ts";
import { aircheck, ROOT } from "../support/aircheck.ts";
import { CARD_NEEDS, plugInCard } from "../support/pulse_card.ts";
import { scratch, testWith } from "../support/tools.ts";
import { recordingsIn } from "./support/rig.ts";
import { recorderIn, writeSettings } from "./support/station.ts";

/** The most that one side strays from a single sine of that pitch, as a share of the signal's level. */
function strayFromSine(samples: Int16Array, side: number, hz: number, sampleRate: number) {
  const turn = 2 * Math.PI * hz / sampleRate;
  const size = sampleRate / 100;
  let worst = 0;
  // Each 10 ms is fitted alone, which allows for drift correction. The windows overlap, so a break falls inside one.
  for (let start = 0; 2 * (start + size) <= samples.length; start += size >> 1) {
    let ss = 0, sc = 0, cc = 0, xs = 0, xc = 0;
    for (let at = 0; at < size; at++) {
      const x = samples[2 * (start + at) + side], s = Math.sin(turn * at), c = Math.cos(turn * at);
      ss += s * s, sc += s * c, cc += c * c, xs += x * s, xc += x * c;
    }
    const a = (xs * cc - xc * sc) / (ss * cc - sc * sc), b = (xc * ss - xs * sc) / (ss * cc - sc * sc);
    worst = Math.max(worst, Math.abs(Math.hypot(a, b) - 12000));
    for (let at = 0; at < size; at++) {
      worst = Math.max(
        worst,
        Math.abs(samples[2 * (start + at) + side] - a * Math.sin(turn * at) - b * Math.cos(turn * at)),
      );
    }
  }
  return worst / 12000;
}

testWith(CARD_NEEDS, "a four-input card is recorded through PortAudio", async (t) => {
  using dir = scratch();
  await using card = await plugInCard(dir.path);
  writeSettings(dir.path, {
    front: `source = { device = "studio" }`,
    rear: `source = { device = "Studio", inputs = [4, 3] }\nsample_rate = 44100`,
    wrong: `source = { device = "USB Audio" }`,
  });
  await using recorder = await recorderIn(dir.path, card.env);
  const fromMs =
    Math.max(await recorder.reaches("front", "recording"), await recorder.reaches("rear", "recording")) +
    2000;

  await t.step("devices lists it, with the system's library and with the one in naudiodon", async () => {
    const shipped = Deno.build.arch === "x86_64"
      ? globSync(`${ROOT}/node_modules/naudiodon/portaudio/bin/*.so.2`)
      : [];
    for (const library of ["", ...shipped]) {
      const { stdout } = await aircheck(["devices", "--json"], {
        env: { ...card.env, AIRCHECK_PORTAUDIO: library },
      });
      assert.ok(JSON.parse(stdout).sound_cards.some(({ name }) => name === "studio"), stdout);
    }
  });

  await t.step("a card that is not there is named, with those that are", async () => {
    await recorder.reaches("wrong", "source-lost");
    await recorder.logs(/There is no sound card "USB Audio".*Cards: .*"studio"/);
  });

  await t.step("each pair comes back from its URL with no discontinuity across the files", async () => {
    for (
      const [id, rate, pitches] of [["front", 48000, [440, 670]], ["rear", 44100, [1530, 1010]]] as const
    ) {
      await recorder.records(id, fromMs + 11_000);
      const samples = await recorder.decode(id, fromMs, fromMs + 11_000);
      assert.equal(samples.length, 2 * 11 * rate);
      assert.ok(recordingsIn(dir.at(id)).length >= 3);
      for (const [side, hz] of pitches.entries()) {
        const stray = strayFromSine(samples, side, hz, rate);
        assert.ok(stray < 0.1, `${id} at ${hz} Hz: ${stray}\n${recorder.output()}`);
      }
    }
  });

  await t.step("it is found again after being unplugged", async () => {
    await card.disposeAsync();
    await recorder.reaches("front", "source-lost");
    await using _again = await plugInCard(dir.path);
    await recorder.reaches("front", "recording");
    await recorder.reaches("rear", "recording");
  });
});

Deno.test("without PortAudio, devices says how to get it and still lists the rest", async () => {
  using dir = scratch();
  const { code, stdout } = await aircheck(["devices"], { env: { AIRCHECK_PORTAUDIO: dir.at("none.so") } });
  assert.equal(code, 0);
  assert.match(
    stdout,
    /^Sound cards\n +Sound cards need the PortAudio library \(Debian: libportaudio2.*\n\nSerial ports\n/,
  );
});

Deno.test("a card is found by its whole name first, then by a part, and never by a guess", () => {
  const cards = [["Line 1", "MME"], ["Line 10", "MME"], ["Line 1", "Windows WASAPI"], [
    "ﾏｲｸ (USB Audio)",
    "MME",
  ]]
    .map(([name, hostApi]) => ({ name, hostApi, inputs: 2, sampleRate: 48000 }));
  const found = ["line 1", "Line 1 [Windows WASAPI]", "usb  audio", "マイク"].map((text) =>
    cards.indexOf(findCard(cards, text))
  );
  assert.deepEqual(found, [0, 2, 3, 3]);
  assert.throws(() => findCard(cards, "Line"), /fits several sound cards: "Line 1", "Line 10"/);
});
