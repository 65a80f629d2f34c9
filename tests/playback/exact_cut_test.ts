import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { concatBytes } from "../../src/audio/bytes.ts";
import { NOON, scratchChannel } from "../support/archive.ts";
import {
  decodeWithFfmpeg,
  decodeWithMpg123,
  ffmpeg,
  gridFrames,
  probe,
  signal,
  splitFrames,
  worstDifference,
  writeForeign,
  writeOwn,
} from "../support/audio.ts";
import { runOk, testWith } from "../support/tools.ts";

const JUDGES = ["ffmpeg", "mpg123"];
const DECODERS = [decodeWithFfmpeg, decodeWithMpg123];
const BARE = ["-write_xing", "0", "-id3v2_version", "0", "-f", "mp3", "-"];

/** Cuts each span of samples, and holds both decoders' output to their own decoding of `source`. */
async function assertExact(archive, source, { rate, channels = 2, startMs = 0 }, spans) {
  const wholes = await Promise.all(DECODERS.map((decode) => decode(source)));
  for (const [from, to] of spans) {
    const { path, isRendered } = await archive.cut(startMs + from * 1000 / rate, startMs + to * 1000 / rate);
    assert.equal(isRendered, false);
    for (const [index, decode] of DECODERS.entries()) {
      const wanted = wholes[index].subarray(from * channels, to * channels);
      const cut = await decode(path);
      assert.equal(cut.length, wanted.length, `${decode.name}, ${from} to ${to}`);
      // In mono at the MPEG-2 rates mpg123's rounding repeats every four frames, more than a lead-in can match.
      const rounding = decode === decodeWithMpg123 && channels === 1 && rate < 32000 ? 1 : 0;
      assert.ok(worstDifference(cut, wanted) <= rounding, `${decode.name}, ${from} to ${to}`);
    }
  }
}

async function randomSpans(sampleCount, count, seed) {
  const span = fc.tuple(fc.nat(sampleCount - 3000), fc.integer({ min: 100, max: 90_000 }));
  return (await fc.sample(fc.noBias(span), { seed, numRuns: count })).map((
    [from, length],
  ) => [from, Math.min(sampleCount, from + length)]);
}

for (
  const [name, rate, channels, options] of [
    ["48 kHz with the bit reservoir", 48000, 2, ["-b:a", "128k"]],
    ["44.1 kHz, long enough to be probed", 44100, 2, ["-b:a", "320k"]],
    ["variable bitrate", 44100, 2, ["-q:a", "5"]],
    ["32 kbit/s, where the reservoir spans many frames", 48000, 2, ["-b:a", "32k"]],
    ["mono", 48000, 1, ["-b:a", "64k", "-ac", "1"]],
    ["MPEG-2", 22050, 2, ["-b:a", "48k"]],
    ["MPEG-2.5 mono", 11025, 1, ["-b:a", "16k", "-ac", "1"]],
  ]
) {
  testWith(JUDGES, `a cut decodes sample for sample as its source: ${name}`, async () => {
    using archive = await scratchChannel();
    await writeForeign(archive.named(0), 15, options, rate);
    const edges = [[0, 2000], [14 * rate, 15 * rate]];
    await assertExact(archive, archive.named(0), { rate, channels }, [
      ...edges,
      ...await randomSpans(15 * rate, 3, rate),
    ]);
  });
}

testWith([...JUDGES, "lame"], "a cut decodes sample for sample as a source with CRCs", async () => {
  using archive = await scratchChannel();
  await ffmpeg([...signal(4), archive.at("in.wav")]);
  await runOk("lame", ["--quiet", "-p", "-t", archive.at("in.wav"), archive.named(0)]);
  await assertExact(archive, archive.named(0), { rate: 48000 }, await randomSpans(4 * 48000, 2, 1));
});

testWith(JUDGES, "a cut across our own files is seamless and exact at 44.1 kHz", async () => {
  using archive = await scratchChannel();
  const frames = await gridFrames(12, 44100);
  const first = Math.ceil(NOON / 1000 * 44100 / 1152);
  const second = Math.ceil((NOON / 1000 + 5) * 44100 / 1152) - first;
  await writeOwn(archive.named(0), NOON, frames.slice(0, second));
  await writeOwn(archive.named(5), NOON + 5000, frames.slice(second));
  await Deno.writeFile(archive.at("whole.mp3"), concatBytes(frames));
  const startMs = (first * 1152 - NOON / 1000 * 44100) / 44.1;
  const spans = [[100_000, 400_000], [second * 1152, 400_000], [second * 1152 + 7, 300_000], [
    1000,
    second * 1152,
  ]];
  await assertExact(archive, archive.at("whole.mp3"), { rate: 44100, startMs }, spans);
  assert.equal((await archive.spans(0, 11_000)).length, 1);
});

testWith(JUDGES, "files split from one stream are butt-joined, reservoir and all", async () => {
  using archive = await scratchChannel();
  const frames = splitFrames((await ffmpeg([...signal(16), "-b:a", "96k", ...BARE])).bytes);
  // The first runs 0.28 s over its five seconds, and the second falls 0.68 s short.
  for (const [seconds, from, to] of [[0, 0, 220], [5, 220, 400], [10, 400, frames.length]]) {
    await Deno.writeFile(archive.named(seconds), concatBytes(frames.slice(from, to)));
  }
  await Deno.writeFile(archive.at("whole.mp3"), concatBytes(frames));
  await assertExact(archive, archive.at("whole.mp3"), { rate: 48000 }, [[48_000, 14 * 48_000], [
    48_000,
    9.9 * 48_000,
  ]]);
  // A request that starts in the second file takes its bearings there.
  const bearings = { rate: 48000, startMs: 5000 - 220 * 24 };
  await assertExact(archive, archive.at("whole.mp3"), bearings, [[220 * 1152, 300 * 1152], [
    221 * 1152 + 5,
    500 * 1152,
  ]]);
  assert.deepEqual((await archive.cut(0, 14_000)).gaps, []);
});

testWith(JUDGES, "a gap plays as silence of its true length, is reported, and can be skipped", async () => {
  using archive = await scratchChannel();
  const frames = await gridFrames(3);
  await writeOwn(archive.named(0), NOON, frames.slice(0, 125));
  await writeOwn(archive.named(6), NOON + 6000, frames.slice(0, 125));
  const alone = await decodeWithFfmpeg(archive.named(6));
  const clip = await archive.cut(-1000, 10_000);
  assert.deepEqual(clip.gaps.map(({ fromMs, toMs }) => [fromMs - NOON, toMs - NOON]), [[-1000, 0], [
    3000,
    6000,
  ], [9000, 10_000]]);
  const samples = await decodeWithFfmpeg(clip.path);
  const part = (fromSeconds, toSeconds) => samples.subarray(fromSeconds * 96_000, toSeconds * 96_000);
  assert.equal(samples.length, 11 * 96_000);
  assert.equal(worstDifference(part(1, 4), alone), 0);
  assert.equal(worstDifference(part(7, 10), alone), 0);
  assert.ok(
    [part(0, 1), part(4.0625, 7), part(10.0625, 11)].every((gap) => gap.every((sample) => sample === 0)),
  );
  assert.equal(
    (await decodeWithMpg123((await archive.cut(-1000, 10_000, { skipGaps: true })).path)).length,
    6 * 96_000,
  );
  assert.equal(
    (await decodeWithMpg123((await archive.cut(1000)).path)).length,
    8 * 96_000,
    "the stream ends with the audio",
  );
});

testWith(
  JUDGES,
  "the later start wins for as long as it lasts, and the earlier file then goes on in its place",
  async () => {
    using archive = await scratchChannel();
    await Deno.writeFile(archive.named(0), (await ffmpeg([...signal(12), ...BARE])).bytes);
    await writeOwn(archive.named(3), NOON + 3000, (await gridFrames(3)).slice(0, 125));
    const [long, short] = await Promise.all(
      [0, 3].map((seconds) => decodeWithFfmpeg(archive.named(seconds))),
    );
    const { path } = await archive.cut(0, 12_000);
    const { stderr } = await ffmpeg(["-i", path, "-f", "null", "-"]);
    const clip = await decodeWithFfmpeg(path);
    const part = (samples, from, to) => samples.subarray(from * 96_000, to * 96_000);
    assert.equal(stderr, "");
    assert.equal(worstDifference(part(clip, 0, 3), part(long, 0, 3)), 0);
    assert.equal(worstDifference(part(clip, 3.125, 6), part(short, 0.125, 3)), 0);
    assert.equal(worstDifference(part(clip, 6.125, 12), part(long, 6.125, 12)), 0);
  },
);

testWith(
  JUDGES,
  "a change of bitrate is copied, and no stored tag or header gets into the clip",
  async () => {
    using archive = await scratchChannel();
    const tagged = ["-metadata", "title=STORED", "-write_id3v1", "1"];
    await writeForeign(archive.named(0), 4, ["-b:a", "64k", ...tagged]);
    await writeForeign(archive.named(4), 4, ["-b:a", "192k", ...tagged]);
    const clip = await archive.cut(1000, 7000);
    const bytes = Buffer.from(await Deno.readFile(clip.path));
    assert.deepEqual([clip.isRendered, bytes.includes("STORED"), bytes.includes("Lavc")], [
      false,
      false,
      false,
    ]);
    for (const decode of DECODERS) assert.equal((await decode(clip.path)).length, 6 * 96_000);
    const { tags } = await probe(clip.path);
    assert.deepEqual([tags.title, tags.start], ["ch1 2015-01-01 12:00:01", "2015-01-01T12:00:01+00:00"]);
    assert.equal(clip.fileName, "ch1_2015-01-01_12-00-01.mp3");
  },
);

testWith(JUDGES, "MP2 is copied in whole frames", async () => {
  using archive = await scratchChannel();
  await writeForeign(archive.named(0, "mp2"), 4, ["-b:a", "192k"]);
  const clip = await archive.cut(960, 2400);
  const source = await decodeWithFfmpeg(archive.named(0, "mp2"));
  assert.equal(clip.container, "mp2");
  const samples = await decodeWithFfmpeg(clip.path);
  assert.ok(worstDifference(samples.subarray(2304), source.subarray(41 * 2304, 100 * 2304)) <= 1);
});
