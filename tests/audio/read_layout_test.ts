import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import mp3Parser from "mp3-parser";
import { concatBytes, utf8, viewOf } from "../../src/audio/bytes.ts";
import { frameOffset } from "../../src/audio/mpeg/frame_index.ts";
import { id3Frame, id3Tag, markTag } from "../../src/audio/mpeg/id3.ts";
import { layoutDurationMs } from "../../src/audio/layout.ts";
import { readLayout } from "../../src/audio/read_layout.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { ffmpeg, gridFrames, signal } from "../support/audio.ts";
import { scratch, testWith } from "../support/tools.ts";

async function layoutOf(bytes, earlier) {
  let bytesRead = 0;
  const read = (offset, length) => {
    assert.ok(offset >= 0 && length >= 0 && length <= bytes.length, `a read of ${length} at ${offset}`);
    bytesRead += length;
    assert.ok(bytesRead < 50 * bytes.length + 100_000, "it reads without end");
    return Promise.resolve(bytes.subarray(offset, offset + length));
  };
  const layout = await readLayout(read, bytes.length, earlier);
  return {
    ...layout,
    read,
    bytesRead,
    samples: Math.round(layoutDurationMs(layout) * layout.runs[0].format.sampleRate / 1000),
  };
}

const ID3V1 = concatBytes([utf8("TAG"), new Uint8Array(125)]);

function apeTag() {
  const edge = (flags) => {
    const bytes = concatBytes([utf8("APETAGEX"), new Uint8Array(24)]);
    [2000, 32 + 16, 1, flags].forEach((value, index) => viewOf(bytes).setUint32(8 + 4 * index, value, true));
    return bytes;
  };
  return concatBytes([
    edge(0xa0000000),
    Uint8Array.of(2, 0, 0, 0, 0, 0, 0, 0),
    utf8("Title\0hi"),
    edge(0x80000000),
  ]);
}

let made;

/** Our own files, one a form: `[name, bytes, samples]`. */
function fixtures() {
  return made ??= (async () => {
    using dir = scratch();
    const forms = {
      "cbr.mp3": [],
      "vbr.mp3": ["-q:a", "6"],
      "mpeg2.mp3": ["-ar", "24000"],
      "layer2.mp2": [],
      "u8.wav": ["-c:a", "pcm_u8"],
      "s24.wav": ["-c:a", "pcm_s24le"],
      "s32.wav": ["-c:a", "pcm_s32le", "-ac", "6"],
      "f32.wav": ["-c:a", "pcm_f32le"],
      "alaw.wav": ["-c:a", "pcm_alaw"],
      "bwf.wav": ["-write_bext", "1"],
      "rf64.wav": ["-rf64", "always"],
      "mp3.wav": ["-c:a", "libmp3lame"],
    };
    await ffmpeg([
      ...signal(0.24),
      ...Object.entries(forms).flatMap(([name, options]) => [...options, dir.at(name)]),
    ]);
    const files = Object.fromEntries(
      Object.keys(forms).map((name) => [name, Deno.readFileSync(dir.at(name))]),
    );
    const piped = (await ffmpeg([...signal(0.24), "-f", "wav", "-"])).bytes;
    const stale = (size) => {
      const bytes = piped.slice();
      const at = new TextDecoder("latin1").decode(bytes).indexOf("data");
      viewOf(bytes).setUint32(4, at + size, true);
      viewOf(bytes).setUint32(at + 4, size, true);
      return bytes;
    };
    const frames = (await gridFrames(0.3)).slice(0, 10);
    const [head, tail] = [frames.slice(0, 5), frames.slice(5)];
    const junk = Uint8Array.from({ length: 333 }, (_, i) => i % 3 === 0 ? 0xff : i * 37);
    const tagOfFrames = id3Tag([id3Frame("APIC", concatBytes(head))]);
    const samples = { "mpeg2.mp3": 5760, "mp3.wav": 11 * 1152 };
    return [
      ...Object.entries(files).map(([name, bytes]) => [name, bytes, samples[name] ?? 11_520]),
      ["WAV with no sizes", piped, 11_520],
      ["WAV with a size of 0", stale(0), 11_520],
      ["WAV whose sizes were last written long ago", stale(4000), 11_520],
      ["tags at both ends", concatBytes([tagOfFrames, apeTag(), ...frames, apeTag(), ID3V1]), 11_520],
      ["tags in the middle", concatBytes([...head, ID3V1, tagOfFrames, apeTag(), ...tail]), 11_520],
      ["junk before, between and after", concatBytes([junk, ...head, junk, ...tail, junk]), 11_520],
      ["a cut-off tail", concatBytes([...frames, frames[0].subarray(0, 100)]), 11_520],
      ["two files joined", concatBytes([files["cbr.mp3"], files["cbr.mp3"]]), 22 * 1152 - 1105],
    ];
  })();
}

testWith(["ffmpeg"], "every form of file has its true length", async () => {
  for (const [name, bytes, samples] of await fixtures()) {
    assert.equal((await layoutOf(bytes)).samples, samples, name);
  }
});

testWith(
  ["ffmpeg"],
  "truncated and mutated files give a layout or our own error, and nothing else",
  async () => {
    const change = fc.tuple(
      fc.oneof(fc.nat(100), fc.nat(700), fc.nat(50_000)),
      fc.oneof(
        fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [...utf8("ID3\x03")]),
        fc.array(fc.nat(255), { maxLength: 4 }),
      ),
    );
    const files = fc.constantFrom(...(await fixtures()).map(([, bytes]) => bytes));
    await fc.assert(
      fc.asyncProperty(
        files,
        fc.option(fc.oneof(fc.nat(200), fc.nat(5000)), { freq: 2 }),
        fc.array(change, { maxLength: 6 }),
        async (file, length, changes) => {
          const bytes = file.slice(0, length ?? file.length);
          for (const [at, values] of changes) {
            values.forEach((value, index) => bytes[(at + index) % bytes.length] = value);
          }
          const layout = await layoutOf(bytes).catch((error) =>
            assert.ok(error instanceof AircheckError, error)
          );
          for (const run of layout?.runs ?? []) {
            assert.ok(run.byteLength > 0 && (run.isBlank || run.byteOffset + run.byteLength <= bytes.length));
          }
          assert.ok(!layout || Number.isFinite(layout.samples));
        },
      ),
      { seed: 11172, numRuns: 5000 },
    );
  },
);

testWith(
  ["ffmpeg"],
  "an hour at a constant bitrate is probed, not read, also after a restart in mid-file",
  async () => {
    const cycle = concatBytes((await gridFrames(2, 44100)).slice(0, 49));
    const part = concatBytes(Array(1400).fill(cycle));
    const bytes = concatBytes([part, ID3V1, part, new Uint8Array(5000)]);
    const { runs, samples, bytesRead, read } = await layoutOf(bytes);
    assert.equal(samples, 2800 * 49 * 1152);
    assert.ok(bytesRead < 300_000, `${bytesRead} bytes were read`);
    for (const frame of [1, 48, 49, 33_333]) {
      const [start, end] = [
        await frameOffset(runs[1], frame, read),
        await frameOffset(runs[1], frame + 1, read),
      ];
      assert.equal(mp3Parser.readFrame(viewOf(bytes), start)._section.byteLength, end - start);
    }
  },
);

testWith(
  ["ffmpeg"],
  "a bitrate that changes with no header to say so is found, and a growing file is not walked again",
  async () => {
    const [low, high] = [(await gridFrames(0.1, 48000, 64))[1], (await gridFrames(0.1, 48000, 192))[1]];
    const frames = Array.from({ length: 20_000 }, (_, index) => index > 3000 && index % 7 < 3 ? high : low);
    const first = await layoutOf(concatBytes(frames));
    const grown = await layoutOf(concatBytes([...frames, high, low]), first);
    assert.deepEqual([first.samples, grown.samples], [20_000 * 1152, 20_002 * 1152]);
    assert.ok(grown.bytesRead < 100_000);
    assert.equal(
      await frameOffset(grown.runs[0], 12_345, grown.read),
      concatBytes(frames.slice(0, 12_345)).length,
    );
  },
);

testWith(["ffmpeg"], "damage in a file of ours does not move the audio after it", async () => {
  const frames = await gridFrames(3);
  const tag = markTag({ channel: "ch1", startSample: 0, sampleRate: 48000 });
  const bytes = concatBytes([
    tag,
    ...frames.slice(0, 40),
    new Uint8Array(384 * 30),
    ...frames.slice(70, 100),
    new Uint8Array(4096),
  ]);
  const { samples, runs } = await layoutOf(bytes);
  assert.deepEqual([samples, runs.at(-1).lostFrames], [100 * 1152, 30]);
});

const corpus = Deno.env.get("AIRCHECK_CORPUS");

testWith(
  [{ AIRCHECK_CORPUS: !!corpus }],
  "every file of the outside corpus is as long as ffmpeg or mpg123 finds it",
  async () => {
    const rows = Deno.readTextFileSync(join(corpus, "expected.tsv")).trim().split("\n").slice(1).map((row) =>
      row.split("\t")
    );
    assert.ok(rows.length > 0);
    for (const [path, ...columns] of rows) {
      const { samples } = await layoutOf(await Deno.readFile(join(corpus, path)));
      assert.ok(columns.slice(7).map(Number).includes(samples), `${path} has ${samples} samples`);
    }
  },
);
