import assert from "node:assert/strict";
import * as fc from "fast-check";
import { cutListSchema, discOfList } from "../../src/deliver/disc/cut_list.ts";
import { openDisc } from "../../src/deliver/disc/open_disc.ts";
import { checkFit } from "../../src/deliver/disc/red_book.ts";
import { saveAsFolder, zipOf } from "../../src/deliver/disc/save.ts";
import { formatCue, formatToc } from "../../src/deliver/disc/sheets.ts";
import { DiscService, readDiscs } from "../../src/deliver/disc/service.ts";
import { MINUTE_MS } from "../../src/time/span.ts";
import { decodeWithFfmpeg, probe, worstDifference, writeForeign } from "../support/audio.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";
import { AWKWARD, programme, put, studio } from "./studio.ts";

const TRACKS = [
  { channel: "ch1", from: "2015-01-05T11:00:01", to: "11:00:06.5", title: AWKWARD },
  { channel: "ch1", from: "2015-01-05T11:00:08", to: "11:00:09" },
];
const HAS_SHELL = { "a POSIX shell": Deno.build.os !== "windows" };

const discOf = (s, list = {}) => discOfList(s.context(), cutListSchema.parse({ tracks: TRACKS, ...list }));

testWith(
  ["ffmpeg", "cdrdao"],
  "an audio disc has whole sectors of resampled sound, and cdrdao accepts it",
  async () => {
    using s = await studio(`[disc]\nfirst_track = "Ident.wav"\nlast_track = "Bye.mp3"\npause = "2s"`);
    const recording = await s.record("2015-01-05T11:00:00");
    await writeForeign(s.at("Ident.wav"), 5, [], 44100);
    await writeForeign(s.at("Bye.mp3"), 1, ["-ac", "1"], 32000);
    await saveAsFolder(
      await openDisc(s.context(), discOf(s, { titles: [AWKWARD, "Acme"] })),
      s.at("disc"),
      {},
    );

    const sectors = [1, 2, 3, 4].map((n) => (Deno.statSync(s.at("disc", `track0${n}.wav`)).size - 44) / 2352);
    assert.deepEqual(sectors, [375, 413, 300, 300]);
    const { stream } = await probe(s.at("disc/track02.wav"));
    assert.deepEqual([stream.codec_name, stream.sample_rate, stream.channels], ["pcm_s16le", "44100", 2]);
    assert.deepEqual(
      await decodeWithFfmpeg(s.at("disc/track01.wav")),
      await decodeWithFfmpeg(s.at("Ident.wav")),
    );
    const track = await decodeWithFfmpeg(s.at("disc/track02.wav"));
    const theirs = (await decodeWithFfmpeg(recording, ["-ar", "44100"])).subarray(88200);
    // The noise near the top of the band is where two good resamplers differ.
    const error = (shift: number) =>
      Math.hypot(...track.subarray(2000, 50_000).map((value, i) => value - theirs[2000 + i + shift]));
    assert(error(0) < Math.hypot(...track.subarray(2000, 50_000)) / 50 && error(0) < error(2) / 4);
    assert(track.subarray(5.5 * 88200).every((sample) => sample === 0));

    const { stdout, stderr } = await runOk("cdrdao", ["show-toc", "disc.toc"], { cwd: s.at("disc") });
    assert.deepEqual(stdout.match(/(?<=END +\S+\( *)\d+/g), ["375", "938", "1388", "1838"]);
    assert.doesNotMatch(stderr, /WARNING|ERROR/);
    const cue = await Deno.readTextFile(s.at("disc/disc.cue"));
    assert.deepEqual(cue.match(/(?<=^ {4}TITLE ).*/gm), [
      `"Ident"`,
      `"../Q&A '<b>' ]]>\\ Copies = 99 日本語: é?"`,
      `"2015-01-05 11:00:08-11:00:09"`,
      `"Bye"`,
    ]);
  },
);

testWith(["cdrdao"], "no title breaks a sheet, and 99 long ones fit into CD-Text", async () => {
  using dir = scratch();
  const texts = [
    AWKWARD,
    "\\",
    '" }',
    "\\101",
    "// x",
    "朝の番組",
    "Łódź – “x”",
    ...await fc.sample(fc.string({ unit: "binary", maxLength: 150, size: "max" }), { seed: 3, numRuns: 92 }),
  ];
  const tracks = texts.map((title) => ({ title, plainTitle: "2015-01-05", fileName: "a.raw" }));
  const sheet = { title: AWKWARD.repeat(4), performer: "\\", pauseSectors: 0, tracks };
  await put(dir.at("a.raw"), new Uint8Array(300 * 2352));
  const toc = formatToc(sheet);
  await put(dir.at("disc.toc"), toc);
  const { stdout } = await runOk("cdrdao", ["show-toc", "disc.toc"], { cwd: dir.path });
  assert.equal(stdout.match(/^TRACK/gm)?.length, 99);
  const strings = toc.match(/(?<=(TITLE|PERFORMER) ")[^"]*/g).map((text) => text.replace(/\\\d{3}/g, "."));
  assert(strings.join(" ").length < 253 * 12 - 24);
  assert.deepEqual([strings[12], strings[14]], ["2015-01-05", "?.dz - .x."]);
  for (const line of formatCue(sheet).replace("\uFEFF", "").trimEnd().split("\r\n")) {
    assert.match(
      line,
      /^( *(TITLE|PERFORMER) "[^"\p{Cc}]*"|FILE "a.raw" WAVE| +TRACK \d\d AUDIO| +INDEX 01 00:00:00)$/u,
    );
  }
});

Deno.test("more than 80 minutes or 99 tracks is refused before any audio is looked for", async () => {
  checkFit([40 * MINUTE_MS, 40 * MINUTE_MS], 0);
  checkFit(Array(99).fill(1000), 0);
  assert.throws(
    () => checkFit([40 * MINUTE_MS, 40 * MINUTE_MS], 2000),
    /80 minutes at most, and this one takes 1h20m2s/,
  );
  assert.throws(() => checkFit(Array(100).fill(1000), 0), /99 tracks at most, and this one has 100/);
  using s = await studio("");
  const long = discOf(s, { tracks: [{ channel: "ch1", from: "2015-01-05T11:00:00", to: "12:20:01" }] });
  await assert.rejects(openDisc(s.context(), long), /80 minutes at most/);
  assert.throws(
    () => discOf(s, { tracks: [TRACKS[0], { ...TRACKS[1], channel: "x" }] }),
    /Track 2: There is no channel "x"/,
  );
});

testWith(["ffmpeg"], "a data disc holds the recorded frames under safe names", async () => {
  using s = await studio("");
  const recording = await s.record("2015-01-05T11:00:00");
  await saveAsFolder(await openDisc(s.context(), discOf(s, { kind: "data" })), s.at("disc"), {});
  const names = s.files("disc");
  assert.deepEqual(names, [
    "01 _._Q&A __b__ ]]__ Copies = 99 日本語_ é_.mp3",
    "02 2015-01-05 11_00_08-11_00_09.mp3",
  ]);
  const wanted = (await decodeWithFfmpeg(recording)).subarray(8 * 96000, 9 * 96000);
  assert.equal(worstDifference(await decodeWithFfmpeg(s.at("disc", names[1])), wanted), 0);

  const day = discOf(s, { kind: "data", tracks: [{ channel: "ch1", from: "2015-01-05", to: "2015-01-05" }] });
  await assert.rejects(
    openDisc(s.context(), day),
    /holds 700 MiB \(disc.data_megabytes\), and this one takes 1319/,
  );
});

/** Stands in for a drive: a file named `blank` is a disc in the tray, and writing checks the TOC with the real cdrdao. */
async function driveIn(s) {
  await put(
    s.at("cdrdao"),
    `#!/bin/sh
here=$(dirname "$0")
if [ "$1" = disk-info ]; then
  [ -e "$here/blank" ] && echo "CD-R empty           : yes" && exit
  echo "ERROR: Unit not ready, giving up." >&2; exit 1
fi
[ -s "$here/blank" ] && echo "ERROR: Write data failed." >&2 && exit 1
cdrdao show-toc disc.toc && echo "$*" >> "$here/burnt" && rm "$here/blank"
`,
  );
  await Deno.chmod(s.at("cdrdao"), 0o755);
  await s.record("2015-01-05T11:00:00");
  return (state: string, goodDiscs = 0) =>
    until(state, async () => {
      s.clock.advance(5000);
      const { jobs } = await readDiscs(s.context());
      return jobs.find((job) => job.state === state && job.good_discs === goodDiscs);
    });
}

const drive = (s) => `[disc]\ndrive = "/dev/sr0"\nspeed = 8\ncdrdao = '${s.at("cdrdao")}'\n`;

testWith(
  ["ffmpeg", "cdrdao", HAS_SHELL],
  "each copy waits for a blank, and a restart burns only the rest",
  async () => {
    using s = await studio("");
    await s.restart(drive(s));
    const reaches = await driveIn(s);
    {
      await using discs = new DiscService(s.context, () => {});
      await discs.order("drive", discOf(s, { copies: 2 }));
      await assert.rejects(discs.order("drive", discOf(s, { kind: "data" })), /audio discs only/);
      await reaches("needs-blank");
      await put(s.at("blank"), "");
      await reaches("needs-blank", 1);
    }
    await using discs = new DiscService(s.context, () => {});
    await put(s.at("blank"), "");
    await reaches("done", 2);
    assert.equal(
      await Deno.readTextFile(s.at("burnt")),
      "write --device /dev/sr0 --speed 8 --eject -n disc.toc\n".repeat(2),
    );

    const { id } = await discs.order("drive", discOf(s));
    await reaches("needs-blank");
    await discs.abort(id);
    await reaches("aborted");
    await assert.rejects(discs.abort(id), /is over already/);
  },
);

testWith(
  ["ffmpeg", "cdrdao", HAS_SHELL],
  "a programme's disc that the drive spoils is reported and not tried again",
  async () => {
    using s = await studio("");
    await s.restart(
      drive(s) + programme(["Show"], `from = "11:00:02", to = "11:00:03"`, `output = "audio_disc"`),
    );
    const reaches = await driveIn(s);
    await put(s.at("blank"), "scratched");
    await s.round();
    await s.round("2015-01-05T12:00:00");
    await using _workshop = new DiscService(
      s.context,
      (failed) => failed.forEach(({ id, message }) => s.ledger.noteDiscFailure(id, message)),
    );
    await reaches("failed");
    await until("the ledger to hear of it", () => (s.clock.advance(15_000), s.ledger.failures().length));
    await s.round("2015-01-05T20:00:00");
    assert.match(s.alarms.get("merge-failed Show"), /cdrdao: Write data failed/);
    assert.equal(s.made, 1);
  },
);

testWith(
  ["ffmpeg", "cdrdao"],
  "the real cdrdao takes our options, and a drive that is not there is an error",
  async () => {
    using s = await studio("");
    await s.restart(`[disc]\ndrive = '${s.at("no-drive")}'\ndriver = "generic-mmc:0x10"`);
    await s.record("2015-01-05T11:00:00");
    await using discs = new DiscService(s.context, () => {});
    await discs.order("drive", discOf(s, { tracks: [TRACKS[1]] }));
    const job = await until(
      "the failure",
      async () => (await readDiscs(s.context())).jobs.find(({ state }) => state === "failed"),
    );
    assert.match(job.message, /^cdrdao: Unable to open .*no-drive/);
  },
);

testWith(["ffmpeg"], "a ZIP file that is abandoned lets go of its recordings", async () => {
  using s = await studio("");
  await s.record("2015-01-05T11:00:00");
  const disc = discOf(s, { kind: "data" });
  const isHeld = () => s.station.channel("ch1").catalog.isHeld(disc.cuts[0]);
  const zip = await zipOf(await openDisc(s.context(), disc), "disc.zip", 0);
  let wasHeld = false;
  for await (const _ of zip.read()) if ((wasHeld = isHeld())) break;
  assert.ok(wasHeld);
  await until("the hold to end", () => !isHeld());
});
