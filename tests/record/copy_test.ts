// `format = "copy"` on a simulated clock.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { findDeadAir } from "../../src/analysis/levels/find_dead_air.ts";
import { loadEncoder } from "../../src/audio/codecs/encoder.ts";
import { timeOfFrame } from "../../src/audio/grid.ts";
import { isPredicted } from "../../src/audio/mpeg/damage.ts";
import { frameMs, samplesPerFrame } from "../../src/audio/mpeg/frame.ts";
import { borrowedBy, headerOf } from "../../src/audio/mpeg/splice.ts";
import { DeadAirWatch } from "../../src/monitor/dead_air.ts";
import type { EncodedAudio } from "../../src/record/block.ts";
import { CopiedRun } from "../../src/record/copy/copied_run.ts";
import type { PacedSink } from "../../src/record/pacing/placer.ts";
import { Pacer } from "../../src/record/pacing/pacer.ts";
import { STREAM } from "../../src/record/pacing/timing.ts";
import { chunkMs } from "../../src/record/sources/source.ts";
import { Track } from "../../src/record/track.ts";
import { heal } from "../../src/replicate/heal.ts";
import { healingOf } from "../../src/station/replicas.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { findCoverage } from "../../src/timeline/coverage.ts";
import { NOON, scratchChannel } from "../support/archive.ts";
import {
  decodeWithFfmpeg,
  decodeWithMpg123,
  ffmpeg,
  splitFrames,
  worstDifference,
} from "../support/audio.ts";
import { zeroPart } from "../support/damage.ts";
import { setUpMirror } from "../support/mirror.ts";
import { clipOf, gapsOf } from "../support/replicas.ts";
import { stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { runOk, scratch, testWith } from "../support/tools.ts";
import {
  BARE_MP3,
  chunksOf,
  copyRig,
  keyOf,
  saveFrames,
  storedFrames,
  streamFrames,
} from "./support/copy_rig.ts";
import {
  alarmBoard,
  checkedBySha256sum,
  recordingsIn,
  seededRandom,
  specFor,
  stereo,
} from "./support/rig.ts";

const MP2 = ["-f", "mp2", "-b:a", "128k"];
let usual: Promise<Uint8Array[]> | undefined;
const usualFrames = () => usual ??= streamFrames(21);

async function recordCopy(folder: string, frames: Uint8Array[], stretch = 1, startMs = NOON) {
  const bench = copyRig(folder);
  bench.track.open(startMs, true);
  bench.send(chunksOf(frames), stretch);
  await bench.close();
}

const recordingsOf = async ({ channel: { catalog } }: Awaited<ReturnType<typeof scratchChannel>>) =>
  await catalog.recordings(await catalog.files());

for (const [ppm, sampleRate, options] of [[500, 44100, BARE_MP3], [-500, 22050, MP2]] as const) {
  testWith(["ffmpeg"], `a stream that is ${ppm} ppm off stays within 0.25 s for a day`, async () => {
    // A multiple of the padding's period, so that it can be sent round and round.
    const cycle = (await streamFrames(11, sampleRate, [...options])).slice(0, 196);
    const places = new Map(cycle.map((frame, at) => [keyOf(frame), at]));
    const header = headerOf(cycle[0]);
    const sentMs = frameMs(header) / (1 + ppm / 1e6);
    const clock = new SimulatedClock(NOON);
    const [runs, faults] = [new Set<symbol>(), [] as string[]];
    let [worstMs, endMs] = [0, 0];
    const judge = (block: EncodedAudio) => {
      if (block.bytes.length === 0) return;
      const playedMs = timeOfFrame(block.firstFrame, block.gridRate) - NOON;
      const place = places.get(keyOf(block.bytes))!;
      const round = Math.round((playedMs / sentMs - place) / cycle.length);
      worstMs = Math.max(worstMs, Math.abs(playedMs - (round * cycle.length + place) * sentMs));
      endMs = playedMs;
      runs.add(block.run);
      if (block.copied?.kind !== "constant") faults.push(`It varies at ${playedMs}`);
    };
    // A whole track would spend most of the time on its meter.
    let run: CopiedRun | undefined;
    const sink: PacedSink = {
      get endMs() {
        return run!.endMs;
      },
      open: (startMs) => run = new CopiedRun(header, startMs, undefined, false),
      write: ({ frames }, stretch) => run!.write(frames!, stretch),
      doubt: (reason) => reason && faults.push(reason),
      close() {},
    };
    const pacer = new Pacer(STREAM, sink, clock, (message) => faults.push(message));
    const random = seededRandom(1);
    for (let count = 0, next = 0; clock.monotonicMs() < DAY_MS; count++) {
      clock.advance(80 + 40 * random());
      pacer.tick();
      if (pacer.isPrompt && count % 6 !== 0) continue;
      const arrived = Math.floor((clock.monotonicMs() - 120 * random()) / sentMs);
      const [firstNumber, list] = [next, [] as Uint8Array[]];
      while (next < arrived) list.push(cycle[next++ % cycle.length]);
      if (list.length === 0) continue;
      pacer.push({ samples: new Int16Array(0), sampleRate, frames: { list, header, firstNumber } });
      if (!run?.isWaiting) run?.take().forEach(judge);
    }
    assert.ok(endMs > DAY_MS - 3000 && worstMs < 250, `It was ${worstMs} ms off, and reached ${endMs}`);
    assert.deepEqual([runs.size, faults], [1, []]);
  });
}

testWith(["ffmpeg"], "a stream that keeps time is stored byte for byte, with checksums", async () => {
  using dir = scratch();
  const frames = await usualFrames();
  assert.ok(frames.filter(borrowedBy).length > frames.length / 2, "The stream must use the reservoir");
  await recordCopy(dir.path, frames);
  assert.ok(Buffer.concat(storedFrames(dir.path)).equals(Buffer.concat(frames)));
  assert.deepEqual(await checkedBySha256sum(dir.path), recordingsIn(dir.path));
});

const withCrc = async () => {
  const { bytes: input } = await ffmpeg([
    "-f",
    "lavfi",
    "-i",
    "anoisesrc=d=12:a=0.3:seed=1",
    "-f",
    "wav",
    "-",
  ]);
  return splitFrames((await runOk("lame", ["--quiet", "-t", "-p", "-b", "64", "-", "-"], { input })).bytes);
};
const KINDS: [string, number, () => Promise<Uint8Array[]>][] = [
  ["slow MP3 at 44.1 kHz", 1.02, usualFrames],
  ["fast MP3 at 44.1 kHz", 0.96, usualFrames],
  ["fast MPEG-2", 0.97, () => streamFrames(12, 22050, [...BARE_MP3, "-b:a", "48k"])],
  ["slow VBR", 1.03, () => streamFrames(12, 44100, [...BARE_MP3, "-q:a", "4"])],
  ["fast mono with CRC", 0.97, withCrc],
  ["slow MP2", 1.03, () => streamFrames(12, 44100, MP2)],
];
for (const [name, stretch, make] of KINDS) {
  testWith(
    ["ffmpeg", "mpg123", "lame"],
    `${name} loses only the frames at its splices, and cuts exactly`,
    async () => {
      using archive = await scratchChannel();
      const frames = (await make()).slice(0, 450);
      const header = headerOf(frames[0]);
      await recordCopy(archive.at("rec"), frames, stretch);
      const stored = storedFrames(archive.at("rec"));
      assert.ok(
        Math.abs(stored.length - frames.length * stretch) * frameMs(header) < 160,
        `${stored.length}`,
      );

      const whole = saveFrames(archive.at(`whole.${header.codec}`), stored);
      const strict = ["-err_detect", "crccheck+bitstream+buffer", "-i", whole, "-f", "null", "-"];
      assert.equal((await ffmpeg(strict)).stderr, "");
      const sent = await decodeWithMpg123(saveFrames(archive.at("sent.mp3"), frames));
      const heard = await decodeWithMpg123(whole);
      const places = new Map(frames.map((frame, at) => [keyOf(frame), at]));
      const order = stored.map((frame) => places.get(keyOf(frame))!);
      const size = samplesPerFrame(header) * header.channels;
      const frameOf = (samples: Int16Array, at: number) => samples.subarray(at * size, (at + 1) * size);
      const spoilt = order.filter((place, at) =>
        worstDifference(frameOf(heard, at), frameOf(sent, place)) > 1
      );
      // A frame overlaps the next by two granules.
      assert.ok(spoilt.length <= Math.abs(stored.length - frames.length) * 2, `${spoilt.length} are spoilt`);

      const recordings = await recordingsOf(archive);
      assert.ok(recordings.every(({ layout }) => layout.runs.every(isPredicted) === !name.includes("VBR")));
      const { startMs } = recordings[0];
      const random = seededRandom(7);
      for (const decode of [decodeWithFfmpeg, decodeWithMpg123]) {
        const all = await decode(whole);
        // An MP2 has no header that could trim it, so its cuts are judged as WAV.
        for (const container of header.codec === "mp3" ? ["mp3", "mp3", "wav"] as const : ["wav"] as const) {
          const from = Math.floor(random() * 4 * header.sampleRate), to = from + 6 * header.sampleRate;
          const [fromMs, toMs] = [from, to].map((sample) =>
            startMs - NOON + sample * 1000 / header.sampleRate
          );
          const { path } = await archive.cut(fromMs, toMs, { container });
          const cut = await (container === "wav" ? decodeWithFfmpeg : decode)(path);
          const worst = worstDifference(cut, all.subarray(from * header.channels, to * header.channels));
          assert.ok(worst <= (container === "wav" ? 4 : 1), `${container} from ${from} is off by ${worst}`);
        }
      }
    },
  );
}

testWith(["ffmpeg"], "a reconnect's burst goes on at the very next frame", async () => {
  using dir = scratch();
  const frames = await usualFrames();
  const bench = copyRig(dir.path);
  bench.track.open(NOON, true);
  bench.send(chunksOf(frames.slice(0, 300)));
  for (const [from, to, errorMs] of [[294, 500, 90], [494, 700, -70]]) {
    bench.track.open(NOON + from * frameMs(headerOf(frames[0])) + errorMs, true);
    bench.send(chunksOf(frames.slice(from, to), 4));
  }
  await bench.close();
  assert.ok(Buffer.concat(storedFrames(dir.path)).equals(Buffer.concat(frames.slice(0, 700))));
});

testWith(["ffmpeg"], "no frame borrows from audio of another time, and a hole costs no frame", async () => {
  using dir = scratch();
  const frames = await usualFrames();
  const bench = copyRig(dir.at("rec"));
  const chunks = chunksOf(frames.slice(0, 192));
  bench.track.open(NOON, true);
  bench.send(chunks.slice(0, 4));
  bench.track.open(NOON + 4000, false);
  bench.send(chunks.slice(4));
  // The server has gone over to another programme, in mid-reservoir.
  bench.track.open(bench.track.endMs, true);
  bench.send(chunksOf(frames.slice(600, 700)));
  await bench.close();
  const stored = storedFrames(dir.at("rec"));
  const keys = new Set(stored.map(keyOf));
  const missing = [...frames.keys()].filter((at) =>
    (at < 192 || at >= 600 && at < 700) && !keys.has(keyOf(frames[at]))
  );
  assert.ok(missing.length > 0 && missing.every((at) => at === 600 || at === 601), `${missing}`);
  const strict = [
    "-err_detect",
    "bitstream+buffer",
    "-i",
    saveFrames(dir.at("all.mp3"), stored),
    "-f",
    "null",
    "-",
  ];
  assert.equal((await ffmpeg(strict)).stderr, "");
});

testWith(
  ["ffmpeg"],
  "each change of format starts a file, with no gap, and other codecs are encoded",
  async () => {
    using archive = await scratchChannel();
    const tone = (hz: number, rate: number, options: string[]) =>
      ffmpeg(["-f", "lavfi", "-i", `sine=${hz}:r=${rate}:d=2`, ...options, "-"])
        .then(({ bytes }) => chunksOf(splitFrames(bytes)));
    const decoded = stereo(96000, (at) => 4000 * Math.sin(2 * Math.PI * 700 * at / 48000));
    const parts = await Promise.all([
      tone(300, 44100, ["-ac", "2", ...BARE_MP3]),
      tone(500, 48000, ["-ac", "2", ...MP2]),
      [{ samples: decoded, sampleRate: 48000 }],
      // A fallback file, with its Info frame.
      runOk("ffmpeg", [
        "-f",
        "lavfi",
        "-i",
        "sine=900:r=24000:d=2",
        "-id3v2_version",
        "0",
        archive.at("f.mp3"),
      ])
        .then(() => chunksOf(splitFrames(Deno.readFileSync(archive.at("f.mp3"))))),
      tone(1100, 44100, ["-ac", "2", "-b:a", "192k", ...BARE_MP3]),
      tone(1300, 44100, ["-ac", "2", "-b:a", "64k", ...BARE_MP3]),
    ]);
    const bench = copyRig(archive.at("rec"), await loadEncoder());
    bench.track.open(NOON, true);
    bench.send(parts.flat());
    await bench.close();
    assert.equal((await archive.spans(0, 12_000)).length, 1);
    assert.equal(recordingsIn(archive.at("rec")).filter((name) => name.endsWith(".mp2")).length, 1);
    const samples = await decodeWithFfmpeg((await archive.cut(0, 12_200)).path, ["-ac", "1", "-ar", "8000"]);
    let startMs = 0;
    for (const [index, part] of parts.entries()) {
      for (const atMs of [startMs + 150, startMs + 1750]) {
        const heard = samples.subarray(Math.round(atMs * 8), Math.round(atMs * 8) + 800);
        const hz = 10 * heard.filter((value, at) => value < 0 && heard[at + 1] >= 0).length;
        assert.ok(Math.abs(hz - (300 + 200 * index)) <= 20, `At ${atMs} ms it plays ${hz} Hz`);
      }
      startMs += part.reduce((sum, chunk) => sum + chunkMs(chunk), 0);
    }
  },
);

testWith(["ffmpeg", "mpg123"], "doubt and damage show in coverage, and move no audio", async () => {
  using archive = await scratchChannel();
  const chunks = chunksOf(await usualFrames());
  const bench = copyRig(archive.at("rec"));
  bench.track.open(NOON, true);
  for (const [at, chunk] of chunks.entries()) {
    bench.track.doubt(at >= 3 && at < 6 ? "timing" : undefined);
    bench.send([chunk], 0.97);
  }
  await bench.close();
  const stored = saveFrames(archive.at("all.mp3"), storedFrames(archive.at("rec")));
  await zeroPart(archive.named(10), 20_000);
  const { startMs } = (await recordingsOf(archive))[0];
  const { path } = await archive.cut(startMs - NOON, startMs - NOON + 19_000);
  for (const decode of [decodeWithFfmpeg, decodeWithMpg123]) {
    const [heard, wanted] = [await decode(path), await decode(stored)];
    for (const [from, to] of [[0, 12], [14.5, 19]].map((span) => span.map((seconds) => seconds * 88200))) {
      assert.ok(worstDifference(heard.subarray(from, to), wanted.subarray(from, to)) <= 1, `From ${from}`);
    }
  }
  const coverage = await findCoverage(archive.channel.catalog, { fromMs: NOON, toMs: NOON + 19_000 });
  const inSeconds = ({ fromMs, toMs }: { fromMs: number; toMs: number }) =>
    [fromMs, toMs].map((ms) => Math.round((ms - NOON) / 1000 + 0.1));
  assert.deepEqual([coverage.doubtful.map(inSeconds), coverage.damaged.map(inSeconds)], [[[2, 4]], [[
    13,
    14,
  ]]]);
});

testWith(["ffmpeg"], "a gap is healed from another copy with the very samples", async () => {
  using dir = scratch();
  const frames = await usualFrames();
  await recordCopy(dir.at("a"), frames);
  await recordCopy(dir.at("b"), frames.slice(0, 140));
  await recordCopy(dir.at("b"), frames.slice(620), 1, NOON + 620 * frameMs(headerOf(frames[0])));
  const channelOf = (id: string) =>
    `[channels.${id}]\nfolders = ["${id}"]\nsource = { url = "http://127.0.0.1:9/" }\nformat = "copy"\n`;
  const station = await stationIn(
    dir.path,
    `timezone = "UTC"\n${channelOf("a")}${channelOf("b")}heal_from = ["a"]`,
  );
  const { target, donors, lateMs } = healingOf(station, "b");
  await heal(target, donors, { fromMs: NOON, toMs: NOON + 20_000 }, { lateMs });
  assert.deepEqual(await gapsOf(station.channel("b"), 0, 20), []);
  for (const container of [undefined, "wav"] as const) {
    const [a, b] = await Promise.all(["a", "b"].map(async (id) => {
      await Deno.writeFile(dir.at(`${id}.clip`), await clipOf(station.channel(id), 1, 19, container));
      return await decodeWithFfmpeg(dir.at(`${id}.clip`));
    }));
    // The first frames after the restart had nothing to borrow from, and are silent.
    const differing = a.filter((value, at) => Math.abs(value - b[at]) > 2).length / 88.2;
    assert.ok(a.length === b.length && differing < 120, `${differing} ms differ`);
    assert.ok(worstDifference(a.subarray(0, 88200 * 15), b.subarray(0, 88200 * 15)) <= 2);
  }
});

testWith(["ffmpeg"], "a mirror follows a copied recording as it grows", async () => {
  using mirror = await setUpMirror(12);
  const chunks = chunksOf(await usualFrames());
  const bench = copyRig(mirror.a);
  bench.track.open(NOON, true);
  bench.send(chunks.slice(0, 20), 1.02);
  await bench.written();
  await using _running = mirror.start();
  await mirror.has(0, 12);
  bench.send(chunks.slice(20), 1.02);
  await bench.close();
  await mirror.eventually(
    "the same frames",
    () => storedFrames(mirror.m).length === storedFrames(mirror.a).length,
  );
  for (const name of recordingsIn(mirror.a)) mirror.isSame(name);
});

testWith(["ffmpeg"], "levels agree with ffmpeg's, and dead air is found live and afterwards", async () => {
  using archive = await scratchChannel();
  // A tone, then hiss with one click in it, then the tone again.
  const level =
    "if(between(t,8,24),0.001*random(0)+0.5*between(t,18,18.02)*sin(9000*t),0.25*sin(2*PI*440*t))";
  const input = ["-f", "lavfi", "-i", `aevalsrc='${level}':s=44100:d=32`, "-ac", "2"];
  const frames = splitFrames((await ffmpeg([...input, ...BARE_MP3, "-"])).bytes);
  const decoded = await decodeWithFfmpeg(saveFrames(archive.at("sent.mp3"), frames));
  const rmsDb = (fromMs: number, toMs: number) => {
    const part = decoded.subarray(Math.round(fromMs * 44.1) * 2, Math.round(toMs * 44.1) * 2);
    return 10 * Math.log10(part.reduce((sum, value) => sum + (value / 32768) ** 2, 0) / part.length);
  };
  const spec = specFor([], { encoder: "libmp3lame", isCopy: true }, { quietDb: -50 });
  for (const isWatched of [false, true]) {
    const track = new Track(() => spec, undefined, new SimulatedClock(NOON), () => {});
    const alarms = alarmBoard();
    const watch = new DeadAirWatch(alarms);
    const alarmedAt: number[] = [];
    let atMs = 0;
    track.open(NOON, true);
    for (const chunk of chunksOf(frames)) {
      track.write(chunk, 1);
      atMs += chunkMs(chunk);
      await track.measured;
      const reading = track.meter.read(isWatched);
      if (!reading) continue;
      watch.hear(reading, { dead_air_db: -50, dead_air_after: 5000 });
      if (alarms.standing.size > 0) alarmedAt.push(atMs);
      const errorDb = 20 * Math.log10(reading.rms[0]) - rmsDb(atMs - chunkMs(chunk), atMs);
      const isSteady = atMs < 7000 || (atMs > 11_000 && atMs < 31_000);
      if (isWatched || isSteady) assert.ok(Math.abs(errorDb) < 0.3, `At ${atMs} ms it is ${errorDb} dB off`);
    }
    const [raisedMs, clearedMs] = [alarmedAt[0], alarmedAt.at(-1)!];
    assert.ok(
      raisedMs >= 13_000 && raisedMs < 16_000 && clearedMs > 23_500 && clearedMs < 26_000,
      `${alarmedAt}`,
    );
    assert.deepEqual(alarms.raised, ["dead-air ch1"]);
  }
  await recordCopy(archive.at("rec"), frames);
  const found = await findDeadAir(archive.channel, { fromMs: NOON, toMs: NOON + 32_000 }, {
    thresholdDb: -50,
    afterMs: 5000,
  });
  const seconds = found.map(({ fromMs, toMs }) => [fromMs, toMs].map((ms) => Math.round((ms - NOON) / 1000)));
  assert.deepEqual(seconds, [[8, 18], [18, 24]]);
});

Deno.test("settings that would change a copied stream are refused", async () => {
  using dir = scratch();
  const url = 'source = { url = "http://127.0.0.1:9/air" }';
  for (
    const [lines, message] of [
      ["source = { tone = true }", /format.*HTTP or HTTPS url/],
      ['source = { url = "srt://127.0.0.1:9" }', /format.*HTTP or HTTPS url/],
      [`${url}\ngain_db = 3`, /gain_db.*unchanged/],
      [`${url}\ntake = "left"`, /take.*unchanged/],
      [`${url}\nmode = "mono"`, /mode.*unchanged/],
    ] as const
  ) {
    await assert.rejects(
      stationIn(dir.path, `[channels.ch1]\nfolders = ["a"]\nformat = "copy"\n${lines}`),
      message,
    );
  }
});
