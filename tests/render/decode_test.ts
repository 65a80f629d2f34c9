import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { concatBytes } from "../../src/audio/bytes.ts";
import { aircheck } from "../support/aircheck.ts";
import { NOON, scratchChannel } from "../support/archive.ts";
import {
  decodeWithFfmpeg,
  decodeWithMpg123,
  ffmpeg,
  gridFrames,
  probe,
  worstDifference,
  writeForeign,
  writeOwn,
} from "../support/audio.ts";
import { channelOf, expression, frequencyOf, peakOf, signalToError } from "../support/measure.ts";
import { testWith } from "../support/tools.ts";

const WAV = { container: "wav" };

for (
  const [name, extension, rate, options] of [
    ["MP3 with the bit reservoir at 44.1 kHz", "mp3", 44100, ["-b:a", "128k"]],
    ["variable-bitrate MP3", "mp3", 48000, ["-q:a", "6"]],
    ["mono MPEG-2", "mp3", 22050, ["-ac", "1", "-b:a", "32k"]],
    ["MPEG-2 in the smallest frames", "mp3", 24000, ["-b:a", "8k"]],
    ["MP2", "mp2", 48000, ["-b:a", "192k"]],
  ]
) {
  testWith(
    ["ffmpeg", "mpg123"],
    `a WAV from ${name} holds the samples that mpg123 decodes from the whole file`,
    async () => {
      using archive = await scratchChannel();
      await writeForeign(archive.named(0, extension), 11, options, rate);
      const whole = await decodeWithMpg123(archive.named(0, extension));
      const channels = options.includes("-ac") ? 1 : 2;
      const clip = await decodeWithFfmpeg((await archive.cut(1500, 10_500, WAV)).path);
      const at = (ms) => ms * rate / 1000 * channels;
      assert.ok(worstDifference(clip, whole.subarray(at(1500), at(10_500))) <= 1);
      const later = await decodeWithFfmpeg((await archive.cut(4020, 7000, WAV)).path);
      assert.equal(
        worstDifference(later, clip.subarray(at(2520), at(5500))),
        0,
        "two clips agree where they overlap",
      );
      const flags = ["-o", archive.at("wasm.wav"), "--config", archive.at("aircheck.toml")];
      await aircheck(["cut", "ch1", "2015-01-01T12:00:01.5", "12:00:10.5", ...flags], {
        env: { AIRCHECK_DECODER: "wasm" },
      });
      assert.ok(worstDifference(await decodeWithFfmpeg(flags[1]), clip) <= 1, "the other decoder agrees");
    },
  );
}

testWith(
  ["ffmpeg"],
  "every kind of WAV file plays as ffmpeg reads it, and 16 bits are copied untouched",
  async () => {
    using archive = await scratchChannel();
    const codecs = ["s16le", "u8", "s24le", "s32le", "f32le", "f64le", "alaw", "mulaw"];
    const outputs = codecs.flatMap((
      codec,
      index,
    ) => ["-c:a", `pcm_${codec}`, archive.named(index * 10, "wav")]);
    await ffmpeg([...expression("sin(2*PI*t*300)*t*3|0.5*sin(2*PI*t*500)", 0.3), ...outputs]);
    for (const [index, codec] of codecs.entries()) {
      const clip = await archive.cut(index * 10_000 + 100, index * 10_000 + 300);
      const wanted = (await decodeWithFfmpeg(archive.named(index * 10, "wav"))).subarray(9600);
      const got = new Int16Array((await Deno.readFile(clip.path)).slice(-wanted.byteLength).buffer);
      // ffmpeg drops the low bits of wider integers, where we round them.
      assert.ok(worstDifference(got, wanted) <= (/^[sf](24|32|64)/.test(codec) ? 1 : 0), codec);
      assert.equal(clip.isRendered, codec !== "s16le");
    }
  },
);

testWith(["ffmpeg"], "no channel of a surround file is lost, and its centre is in the middle", async () => {
  using archive = await scratchChannel();
  const alone = [0, 1, 2, 3, 4, 5].map((channel) => `0.8*between(t,${channel}+0.1,${channel}+0.9)`).join("|");
  await ffmpeg([...expression(alone, 6, 8000), archive.named(0, "wav")]);
  const samples = await decodeWithFfmpeg((await archive.cut(0, 6000)).path);
  const sides = [0, 1, 2, 3, 4, 5].map((second) =>
    [0, 1].filter((side) => samples[(second * 8000 + 4000) * 2 + side] > 3000)
  );
  assert.deepEqual(sides, [[0], [1], [0, 1], [0, 1], [0], [1]]);
});

testWith(
  ["ffmpeg", "mpg123"],
  "a WAV is seamless across our own files, and a gap is silence of its true length",
  async () => {
    using archive = await scratchChannel();
    const frames = await gridFrames(9);
    await writeOwn(archive.named(0), NOON, frames.slice(0, 125));
    await writeOwn(archive.named(3), NOON + 3000, frames.slice(125, 250));
    await writeOwn(archive.named(9), NOON + 9000, frames.slice(0, 125));
    await Deno.writeFile(archive.at("whole.mp3"), concatBytes(frames));
    const whole = await decodeWithMpg123(archive.at("whole.mp3"));
    const clip = await decodeWithFfmpeg((await archive.cut(0, 12_000, WAV)).path);
    const second = 96_000;
    assert.ok(worstDifference(clip.subarray(0, 6 * second), whole.subarray(0, 6 * second)) <= 1);
    assert.equal(peakOf(clip.subarray(6 * second, 9 * second)), 0);
    assert.ok(worstDifference(clip.subarray(9 * second), whole.subarray(0, 3 * second)) <= 1);
    const closed = await decodeWithFfmpeg((await archive.cut(0, 12_000, { ...WAV, skipGaps: true })).path);
    assert.equal(worstDifference(closed.subarray(6 * second), clip.subarray(9 * second)), 0);
  },
);

testWith(
  ["ffmpeg", "mpg123"],
  "frames that are damaged cost their own time, and what follows stays in place",
  async () => {
    using archive = await scratchChannel();
    const frames = await gridFrames(6);
    await writeOwn(archive.named(0), NOON, frames);
    const sound = await decodeWithFfmpeg((await archive.cut(0, 6000, WAV)).path);
    const damaged = frames.map((frame, index) =>
      index === 50 ? frame.slice().fill(0xff, 4) : index === 101 ? new Uint8Array(384) : frame
    );
    await writeOwn(archive.named(0), NOON, damaged);
    await Deno.utime(archive.named(0), 1000, 1000);
    archive.channel.catalog.invalidate();
    const clip = await decodeWithFfmpeg((await archive.cut(0, 6000, WAV)).path);
    // The frame before a missing header is taken as lost too, since damage seldom begins just at a header.
    for (const [from, to] of [[0, 50], [53, 100], [104, 250]]) {
      assert.ok(
        worstDifference(clip.subarray(from * 2304, to * 2304), sound.subarray(from * 2304, to * 2304)) <= 1,
      );
    }
    assert.equal(peakOf(clip.subarray(101 * 2304, 102 * 2304)), 0);
  },
);

for (const [extension, rate] of [["wav", 44100], ["mp2", 48000], ["wav", 22050], ["wav", 8000]]) {
  testWith(
    ["ffmpeg", "mpg123"],
    `${extension} at ${rate} Hz can be had as an MP3 that is exact in time and has no seams`,
    async () => {
      using archive = await scratchChannel();
      await ffmpeg([
        ...expression("0.4*sin(2*PI*t*(300+9*t))|0.4*sin(2*PI*t*(500+7*t))", 17, rate),
        archive.named(0, extension),
      ]);
      const wanted = (await decodeWithFfmpeg(archive.named(0, extension))).subarray(2 * rate, 2 * 16 * rate);
      const { path } = await archive.cut(1000, 16_000, { container: "mp3" });
      for (const got of [await decodeWithFfmpeg(path), await decodeWithMpg123(path)]) {
        assert.equal(got.length, wanted.length);
        for (let at = 2304; at + 4608 < got.length; at += 2304) {
          const clarity = signalToError(wanted.subarray(at, at + 2304), got.subarray(at, at + 2304));
          assert.ok(clarity > 35, `${clarity} dB at ${at / 2 / rate} s`);
        }
      }
    },
  );
}

testWith(
  ["ffmpeg"],
  "a clip across changes of bitrate, rate and format keeps its length and pitch",
  async () => {
    using archive = await scratchChannel();
    const forms = [["mp3", 48000, 2, 128], ["mp3", 48000, 2, 64], ["mp3", 44100, 2, 128], [
      "mp2",
      32000,
      1,
      96,
    ], ["wav", 96000, 2, 0]];
    await ffmpeg([
      ...expression("0.5*sin(2*PI*t*1000)", 2),
      ...forms.flatMap((
        [extension, rate, channels, bitrate],
        index,
      ) => [
        "-ar",
        `${rate}`,
        "-ac",
        `${channels}`,
        "-b:a",
        `${bitrate}k`,
        archive.named(index * 2, extension),
      ]),
    ]);
    for (const container of ["mp3", "wav"]) {
      const { path, slices } = await archive.cut(500, 9500, { container });
      const samples = channelOf(await decodeWithFfmpeg(path));
      assert.equal((await probe(path)).stream.sample_rate, "48000");
      assert.equal(samples.length, 9 * 48000);
      for (const second of [0, 2, 4, 6, 8]) {
        assert.ok(
          Math.abs(frequencyOf(samples.subarray(second * 48000, (second + 1) * 48000), 48000) - 1000) < 0.1,
        );
      }
      if (container === "mp3") {
        assert.equal(
          slices.filter(({ kind }) => kind === "file").length,
          2,
          "MP3 at 48 kHz is copied",
        );
      }
    }
  },
);

testWith(
  ["ffmpeg"],
  "a file with random damage plays for as long as was promised, or counts as a gap",
  async () => {
    using archive = await scratchChannel();
    const forms = [["mp3", "-q:a", "5"], ["mp2"], ["wav", "-c:a", "pcm_f32le"]];
    const sound = [];
    for (const [extension, ...options] of forms) {
      await writeForeign(archive.at(`sound.${extension}`), 0.5, options, 32000);
      sound.push(await Deno.readFile(archive.at(`sound.${extension}`)));
    }
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 200, size: "max" });
    let version = 0;
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...sound), changes, async (file, changes) => {
        const damaged = file.slice();
        for (const [at, value] of changes) damaged[at % file.length] = value;
        await Deno.writeFile(archive.named(0), damaged);
        await Deno.utime(archive.named(0), ++version, version);
        archive.channel.catalog.invalidate();
        const answer = await archive.cut(0, 500, { ...WAV, processing: { maximizeDb: 6 } }).catch((error) => {
          assert.equal(error.kind, "not-found", error.stack);
        });
        if (answer) assert.equal(Deno.statSync(answer.path).size, answer.byteLength);
      }),
      { seed: 3, numRuns: 40 },
    );
  },
);

const corpus = Deno.env.get("AIRCHECK_CORPUS");

testWith(
  ["ffmpeg", "mpg123", { AIRCHECK_CORPUS: !!corpus }],
  "every file of the outside corpus plays as WAV to its length, and sounds right",
  async () => {
    const rows = Deno.readTextFileSync(join(corpus, "expected.tsv")).trim().split("\n").slice(1).map((row) =>
      row.split("\t")
    );
    assert.ok(rows.length > 0);
    for (const [path, _repo, _licence, form, codec, rate, storedChannels, _packets, ...lengths] of rows) {
      using archive = await scratchChannel();
      const stored = archive.named(0, path.endsWith(".wav") ? "wav" : codec);
      await Deno.copyFile(join(corpus, path), stored);
      const answer = await archive.cut(0, undefined, WAV);
      const file = await Deno.readFile(answer.path);
      const format = new DataView(file.buffer, 56);
      const channels = format.getUint16(2, true);
      const samples = new Int16Array(file.slice(answer.slices[0].byteLength).buffer);
      assert.equal(format.getUint32(4, true), Number(rate), path);
      assert.ok(
        lengths.map(Number).includes(samples.length / channels),
        `${path} has ${samples.length / channels} samples`,
      );
      if (storedChannels > 2 || form.includes("mislabels")) continue;
      // A last frame that is cut off is played as silence.
      const end = form.includes("truncated") ? -1152 * channels : undefined;
      const agrees = (wanted) =>
        worstDifference(samples.slice(0, end), wanted.slice(0, samples.length).slice(0, end)) <= 2;
      const byMpg123 = lengths[1] &&
        agrees(await decodeWithMpg123(stored, channels === 2 ? ["--stereo"] : []));
      assert.ok(byMpg123 || agrees(await decodeWithFfmpeg(stored)), `${path} sounds as in neither decoder`);
    }
  },
);
