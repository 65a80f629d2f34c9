import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { aircheck, commandLine } from "../support/aircheck.ts";
import { NOON, ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { decodeWithFfmpeg, fetchBytes, gridFrames, probe, writeForeign, writeOwn } from "../support/audio.ts";
import { signalToError } from "../support/measure.ts";
import { serverIn } from "../support/server.ts";
import { testWith, until } from "../support/tools.ts";

const SETTINGS = `${ONE_CHANNEL}[output.wav]\ngain = -6\n`;
const SPAN = ["ch1", "2015-01-01T12:00:01", "12:00:08"];

/** Three seconds from noon, a gap of three, and three more. */
async function archiveWithGap() {
  const archive = await scratchChannel(SETTINGS);
  const frames = (await gridFrames(3.1)).slice(0, 125);
  for (const seconds of [0, 6]) await writeOwn(archive.named(seconds), NOON + seconds * 1000, frames);
  await Deno.mkdir(archive.at("out"));
  return {
    ...archive,
    run: (...args) => aircheck(args, { cwd: archive.path }),
    written: () => [...Deno.readDirSync(archive.at("out"))].map(({ name }) => name),
  };
}

testWith(
  ["ffmpeg"],
  "cut writes the bytes of the URL, with the same options and defaults, and warns of gaps",
  async () => {
    using archive = await archiveWithGap();
    await using server = await serverIn(archive.path, SETTINGS);
    for (
      const [file, flags, query] of [
        ["a.MP3", [], ""],
        ["b.wav", [], "&gain=-6"],
        [
          "c.wav",
          ["--loudness", "-18", "--gain", "off", "--speed", "1.5", "--gaps", "skip"],
          "&loudness=-18&gain=0&speed=1.5&gaps=skip",
        ],
      ]
    ) {
      const { code, stdout, stderr } = await archive.run("cut", ...SPAN, "-o", file, ...flags);
      assert.deepEqual([code, stdout], [0, `${file}\n`], stderr);
      assert.match(
        stderr,
        /^Warning: a gap of 3s from 2015-01-01T12:00:03\+00:00 to 2015-01-01T12:00:06\+00:00 is/,
      );
      const served = await fetchBytes(`${server.url}/ch1/${SPAN[1]}${file.slice(1)}?to=${SPAN[2]}${query}`);
      assert.ok(Buffer.from(served).equals(await Deno.readFile(archive.at(file))), file);
    }
  },
);

testWith(
  ["ffmpeg"],
  "cut names a file in a folder by channel and time, and replaces it only with --force",
  async () => {
    using archive = await archiveWithGap();
    const name = "ch1_2015-01-01_12-00-01.mp3";
    await Deno.writeTextFile(archive.at("out", name), "precious");
    const refused = await archive.run("cut", ...SPAN, "-o", "out");
    assert.equal(refused.code, 1);
    assert.match(refused.stderr, /already exists: add --force/);
    assert.equal(await Deno.readTextFile(archive.at("out", name)), "precious");
    const { file, bytes, gaps } = JSON.parse(
      (await archive.run("cut", ...SPAN, "-o", "out", "--force", "--json")).stdout,
    );
    assert.deepEqual([file, bytes, gaps.length], [
      join("out", name),
      Deno.statSync(archive.at(file)).size,
      1,
    ]);
    assert.equal((await probe(archive.at(file))).tags.title, "ch1 2015-01-01 12:00:01");
    assert.deepEqual(archive.written(), [name]);
  },
);

testWith(["ffmpeg"], "cut encodes as well where there is no libmp3lame", async () => {
  using archive = await scratchChannel();
  await writeForeign(archive.named(0, "wav"), 6, ["-ac", "1"], 22050);
  const options = { cwd: archive.path, env: { AIRCHECK_ENCODER: "lamejs" } };
  const { code, stderr } = await aircheck(["cut", "ch1", "20150101120000", "120006", "-o", "a.mp3"], options);
  assert.equal(code, 0, stderr);
  const [wanted, got] = [
    await decodeWithFfmpeg(archive.named(0, "wav")),
    await decodeWithFfmpeg(archive.at("a.mp3")),
  ];
  assert.equal(got.length, wanted.length);
  assert.ok(signalToError(wanted, got) > 25);
});

testWith(["ffmpeg"], "a cut that cannot be made says why and writes nothing", async () => {
  using archive = await archiveWithGap();
  for (
    const [args, code, cause] of [
      [[...SPAN, "-o", "out/a.ogg"], 2, /must end in \.mp3, \.wav or \.mp2/],
      [[...SPAN, "-o", "out/a.wav", "--speed", "9"], 2, /speed must be a number from 0.5 to 3/],
      [
        ["ch1", "2016-01-01T12:00", "12:01", "-o", "out/a.mp3"],
        1,
        /nearest before ends at 2015-01-01T12:00:09/,
      ],
    ]
  ) {
    const result = await archive.run("cut", ...args);
    assert.equal(result.code, code);
    assert.match(result.stderr, cause);
  }
  assert.deepEqual(archive.written(), []);
});

testWith(
  ["ffmpeg", { signals: Deno.build.os !== "windows" }],
  "an interrupted cut leaves no file",
  async () => {
    using archive = await archiveWithGap();
    const args = ["cut", "ch1", "2015-01-01T12:00", "2015-01-30", "--gain", "3", "-o", "out/month.mp3"];
    const child = new Deno.Command(Deno.execPath(), {
      args: commandLine(args),
      cwd: archive.path,
      stderr: "piped",
    }).spawn();
    await until("the cut to begin", () => archive.written().length > 0).finally(() => child.kill("SIGINT"));
    const { code, stderr } = await child.output();
    assert.deepEqual([code, new TextDecoder().decode(stderr), archive.written()], [
      1,
      "aircheck: Interrupted\n",
      [],
    ]);
  },
);

testWith(
  ["ffmpeg"],
  "coverage prints what is recorded and what is missing, as a table or as the API's JSON",
  async () => {
    using archive = await archiveWithGap();
    assert.deepEqual((await archive.run("coverage", "ch1")).stdout.split("\n"), [
      "recorded  2015-01-01T12:00:00+00:00  2015-01-01T12:00:03+00:00  3s",
      "MISSING   2015-01-01T12:00:03+00:00  2015-01-01T12:00:06+00:00  3s",
      "recorded  2015-01-01T12:00:06+00:00  2015-01-01T12:00:09+00:00  3s",
      "",
      "6s recorded, 3s missing in 1 gap",
      "",
    ]);
    const { stdout } = await archive.run(
      "coverage",
      "ch1",
      "--from",
      "2015-01-01T12:00:07",
      "--to",
      "12:00:10",
      "--json",
    );
    assert.deepEqual(JSON.parse(stdout), {
      spans: [{ from: "2015-01-01T12:00:07+00:00", to: "2015-01-01T12:00:09+00:00" }],
      gaps: [{ from: "2015-01-01T12:00:09+00:00", to: "2015-01-01T12:00:10+00:00" }],
      doubtful: [],
      damaged: [],
      unreadable: [],
    });
  },
);
