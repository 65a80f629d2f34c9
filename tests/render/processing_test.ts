import assert from "node:assert/strict";
import * as fc from "fast-check";
import { concatBytes } from "../../src/audio/bytes.ts";
import { readAnswer } from "../../src/playback/read_answer.ts";
import { parseProcessing } from "../../src/render/options.ts";
import { scratchChannel } from "../support/archive.ts";
import { decodeWithFfmpeg, ffmpeg, probe, worstDifference, writeForeign } from "../support/audio.ts";
import { channelOf, expression, frequencyOf, loudnessOf, peakOf, signalToError } from "../support/measure.ts";
import { testWith } from "../support/tools.ts";

/** Like a programme: a voiced sound with syllables, hiss, sharp clicks and a pause for the gate to leave out. */
const PROGRAMME =
  "not(between(t,5,7))*(0.08*(1.2+sin(2*PI*3*t))*(sin(2*PI*140*t)+0.5*sin(2*PI*t*(980+9*t)))" +
  "+0.04*(random(0)-0.5)+0.6*exp(-300*mod(t,0.7))*sin(2*PI*2500*t))";

async function archiveOf(text, seconds, rate = 48000) {
  const archive = await scratchChannel();
  await ffmpeg([...expression(text, seconds, rate), archive.named(0, "wav")]);
  const render = async (processing, container = "wav") =>
    (await archive.cut(0, seconds * 1000, { container, processing })).path;
  return { ...archive, render, samples: async (...call) => await decodeWithFfmpeg(await render(...call)) };
}

testWith(["ffmpeg"], "gain does what ffmpeg's volume does, and clips without wrapping round", async () => {
  using archive = await archiveOf("0.5*sin(2*PI*440*t)", 1);
  for (const gainDb of [-7.5, 12]) {
    const wanted = await decodeWithFfmpeg(archive.named(0, "wav"), ["-af", `volume=${gainDb}dB`]);
    assert.ok(worstDifference(await archive.samples({ gainDb }), wanted) <= 1);
  }
});

testWith(
  ["ffmpeg"],
  "maximize raises what is quiet in full, ducks ahead of a peak and lets go in the release time",
  async () => {
    // The peak lies just before the join of two blocks, so the release has to carry across it.
    using archive = await archiveOf("if(between(t,3.9,3.95),0.9,0.05)", 6);
    const samples = await archive.samples({ maximizeDb: 12, attackMs: 20, releaseMs: 400 });
    const at = (ms) => samples[Math.round(ms * 48)];
    const full = Math.round(1638 * 10 ** (12 / 20));
    assert.deepEqual([at(0), at(3879), at(4375), at(5999)], [full, full, full, full]);
    assert.ok(at(3885) < full * 0.9 && at(3895) < at(3885), "it comes down before the peak");
    assert.ok(Math.abs(at(3925) - 32768 * 10 ** (-1 / 20)) < 2, "the peak is held at -1 dBFS");
    assert.ok(at(4150) < full * 0.98, "it is still coming back");
    const release = samples.subarray(3951 * 48, 4400 * 48);
    assert.ok(
      release.every((sample, i) => i === 0 || (sample >= release[i - 1] && sample - release[i - 1] <= 2)),
      "smoothly",
    );
  },
);

testWith(["ffmpeg"], "maximize never clips, in WAV or after MP3", async () => {
  using archive = await archiveOf(`${PROGRAMME}|0.5*${PROGRAMME}`, 5);
  for (const more of [{}, { attackMs: 0, releaseMs: 0 }, { speed: 1.5, sampleRate: 44100 }]) {
    const peak = peakOf(await archive.samples({ maximizeDb: 30, ...more }));
    assert.ok(peak > 28_000 && peak <= 29_205, `${peak}`);
  }
  // The hardest case: encoding raises the peaks of limited noise by several decibels.
  await ffmpeg([
    ...expression("0.2*(random(0)-0.5)|0.2*(random(1)-0.5)*random(0)", 6),
    "-b:a",
    "64k",
    archive.named(10),
  ]);
  const { path } = await archive.cut(10_000, 16_000, { processing: { maximizeDb: 30 } });
  const peak = peakOf(await decodeWithFfmpeg(path));
  assert.ok(peak > 20_000 && peak < 32_767, `${peak}`);
});

for (
  const [name, text, rate, processing, container] of [
    ["turned down", `${PROGRAMME}|0.5*${PROGRAMME}`, 48000, { loudnessLufs: -31 }, "wav"],
    ["turned up into the limiter", `${PROGRAMME}|0.5*${PROGRAMME}`, 48000, { loudnessLufs: -10 }, "wav"],
    [
      "in mono, sped up and resampled",
      PROGRAMME,
      44100,
      { loudnessLufs: -16, speed: 1.7, sampleRate: 32000 },
      "wav",
    ],
    ["as an MP3 that loses its top", "0.2*(random(0)-0.5)", 48000, { loudnessLufs: -23 }, "mp3"],
  ]
) {
  testWith(["ffmpeg"], `loudness agrees with ffmpeg's ebur128, ${name}`, async () => {
    using archive = await archiveOf(text, 10, rate);
    const path = await archive.render(processing, container);
    const lufs = await loudnessOf(path);
    assert.ok(Math.abs(lufs - processing.loudnessLufs) < 0.1, `${lufs} LUFS`);
    assert.ok(peakOf(await decodeWithFfmpeg(path)) < 32_767);
  });
}

testWith(
  ["ffmpeg"],
  "loudness leaves alone what is too quiet to measure, and refuses more than a day",
  async () => {
    using archive = await archiveOf("0.0001*sin(2*PI*440*t)", 1);
    assert.equal(peakOf(await archive.samples({ loudnessLufs: -16 })), 3);
    await assert.rejects(
      archive.cut(0, 26 * 3_600_000, { processing: { loudnessLufs: -16 } }),
      /25 hours at most/,
    );
  },
);

testWith(
  ["ffmpeg"],
  "speed changes the length and keeps the pitch, the level and each moment's place",
  async () => {
    using archive = await archiveOf("0.5*sin(2*PI*437*t)|0.5*gte(t,9)", 12);
    for (const speed of [0.5, 1.25, 3]) {
      const samples = await archive.samples({ speed });
      const [tone, step] = [
        channelOf(samples, 0).subarray(0, Math.round(8.9 * 48000 / speed)),
        channelOf(samples, 1),
      ];
      assert.equal(step.length, 12 * 48000 / speed);
      assert.ok(Math.abs(frequencyOf(tone, 48000) - 437) < 0.5, `${frequencyOf(tone, 48000)} Hz`);
      for (let at = 0; at + 240 < tone.length; at += 120) {
        assert.ok(
          peakOf(tone.subarray(at, at + 120)) > 16_200,
          `a dip at ${at}`,
        );
      }
      const steepest = peakOf(tone.map((sample, i) => i === 0 ? 0 : sample - tone[i - 1]));
      assert.ok(steepest < 16_384 * 2 * Math.PI * 437 / 48000 * 1.02, "there is no click");
      assert.ok(Math.abs(step.findIndex((sample) => sample > 8000) / 48000 - 9 / speed) < 0.05);
    }
  },
);

testWith(
  ["ffmpeg"],
  "rate keeps what the new rate can hold, in time and across files, and lets nothing fold back",
  async () => {
    using archive = await scratchChannel();
    const tones = "0.5*sin(2*PI*18000*t)+0.4*sin(2*PI*997*t)";
    const source = expression(`${tones}|0.9*sin(2*PI*22500*t)`, 6);
    await ffmpeg([...source, "-t", "3", archive.named(0, "wav"), "-ss", "3", archive.named(3, "wav")]);
    for (const sampleRate of [44100, 44101, 96000]) {
      const { path } = await archive.cut(0, 6000, { processing: { sampleRate } });
      assert.equal((await probe(path)).stream.sample_rate, `${sampleRate}`);
      const samples = await decodeWithFfmpeg(path);
      assert.equal(samples.length, 12 * sampleRate);
      const got = channelOf(samples).subarray(200, -200);
      const wanted = Float64Array.from(got, (_, i) => 2 * Math.PI * (i + 200) / sampleRate)
        .map((angle) => 32768 * (0.5 * Math.sin(18000 * angle) + 0.4 * Math.sin(997 * angle)));
      assert.ok(signalToError(wanted, got) > 80, `${signalToError(wanted, got)} dB`);
      if (sampleRate < 45000) assert.ok(peakOf(channelOf(samples, 1).subarray(200, -200)) <= 2);
    }
  },
);

testWith(
  ["ffmpeg"],
  "any byte range equals that part of the whole, whatever is done to the audio",
  async () => {
    using archive = await scratchChannel();
    await writeForeign(archive.named(0), 6, ["-q:a", "5"], 44100);
    await writeForeign(archive.named(7, "wav"), 3, ["-c:a", "pcm_s24le"], 32000);
    const all = { maximizeDb: 12, loudnessLufs: -20, speed: 0.8, sampleRate: 22050 };
    for (const [container, processing] of [["wav", {}], ["wav", all], ["mp3", { gainDb: -3 }]]) {
      const answer = await archive.cut(250, 10_000, { container, processing });
      const whole = await Deno.readFile(answer.path);
      assert.equal(whole.length, answer.byteLength);
      const again = await archive.cut(250, 10_000, { container, processing });
      const place = fc.integer({ min: 0, max: whole.length - 1 });
      await fc.assert(
        fc.asyncProperty(fc.noBias(place), fc.integer({ min: 1, max: 60_000 }), async (start, length) => {
          const part = concatBytes(
            await Array.fromAsync(readAnswer(archive.channel, again, { start, end: start + length })),
          );
          return worstDifference(part, whole.subarray(start, start + length)) === 0;
        }),
        { seed: 3, numRuns: 4 },
      );
    }
  },
);

Deno.test("options are read as people type them, and a wrong one is refused with its limits", () => {
  assert.deepEqual(parseProcessing({ gain: " 3dB", loudness: "−23 LUFS", speed: "１.５x", rate: "44100" }), {
    gainDb: 3,
    loudnessLufs: -23,
    speed: 1.5,
    sampleRate: 44100,
  });
  assert.deepEqual({ ...{ loudnessLufs: -23 }, ...parseProcessing({ loudness: "off" }) }, {
    loudnessLufs: undefined,
  });
  for (const speed of ["", "fast", "0.49", "3.1", "NaN", "1e0", "0x1", "Infinity"]) {
    assert.throws(() => parseProcessing({ speed }), /speed must be a number from 0.5 to 3/);
  }
  assert.throws(() => parseProcessing({ rate: "44100.5" }), /whole number from 8000 to 192000 Hz/);
});
