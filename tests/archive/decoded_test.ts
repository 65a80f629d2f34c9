import assert from "node:assert/strict";
import { aircheck, spawnAircheck } from "../support/aircheck.ts";
import { ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { decodeWithFfmpeg, ffmpeg, probe, worstDifference, writeForeign } from "../support/audio.ts";
import { signalToError } from "../support/measure.ts";
import { testWith, until } from "../support/tools.ts";

const RATE = 48000;
const part = (samples, fromMs, toMs) => samples.subarray(fromMs * 96, toMs * 96);

testWith(["ffmpeg"], "AAC, M4A, Ogg, Opus and FLAC play to the sample, from any point", async (t) => {
  using source = await scratchChannel();
  // The bursts make Vorbis and AAC switch block sizes, which is where timestamps go wrong.
  const bursts = "anoisesrc=d=26:c=pink:seed=1,volume='if(lt(mod(t,0.7),0.1),1,0.05)':eval=frame";
  await ffmpeg(["-f", "lavfi", "-i", bursts, "-ac", "2", source.at("in.wav")]);
  const aac = ["-aac_pns", "0", "-aac_coder", "fast"];
  for (
    const [extension, options] of [
      ["aac", aac],
      ["m4a", aac],
      ["ogg", ["-output_ts_offset", "5000"]],
      ["opus", ["-compression_level", "0"]],
      ["flac", []],
    ]
  ) {
    await t.step(extension, async () => {
      using rec = await scratchChannel();
      await ffmpeg(["-i", source.at("in.wav"), ...options, rec.named(0, extension)]);
      const whole = await decodeWithFfmpeg(rec.named(0, extension));
      const [[fromMs, toMs]] = await rec.spans(-1000, 60_000);
      assert.deepEqual([fromMs, Math.round(toMs)], [0, Math.round(whole.length / 96)]);
      // The second one crosses from one decoded window into the next.
      for (const [from, to] of [[0, 1000], [21_000, 26_000]]) {
        const clip = await decodeWithFfmpeg((await rec.cut(from, to, { container: "wav" })).path);
        assert.ok(
          signalToError(part(whole, from, to), clip) > 60,
          `${from}: ${signalToError(part(whole, from, to), clip)}`,
        );
      }
    });
  }
});

testWith(
  ["ffmpeg"],
  "dumps of streams play whole: an Ogg chain, and AAC that opens within a frame",
  async () => {
    using rec = await scratchChannel();
    const links = [];
    for (const [index, seconds] of [2, 3].entries()) {
      await writeForeign(rec.at(`${index}.ogg`), seconds);
      links.push(await Deno.readFile(rec.at(`${index}.ogg`)));
    }
    await Deno.writeFile(rec.named(0, "ogg"), links[0]);
    assert.deepEqual(await rec.spans(0, 9000), [[0, 2000]]);
    await Deno.writeFile(rec.named(0, "ogg"), links[1], { append: true });
    assert.deepEqual(await rec.spans(0, 9000), [[0, 5000]]);
    const clip = await decodeWithFfmpeg((await rec.cut(2000, 5000, { container: "wav" })).path);
    assert.equal(worstDifference(clip, await decodeWithFfmpeg(rec.at("1.ogg"))), 0);

    await writeForeign(rec.at("a.aac"), 3);
    const frames = Math.ceil(3 * RATE / 1024) + 1;
    await Deno.writeFile(rec.named(10, "aac"), (await Deno.readFile(rec.at("a.aac"))).subarray(5));
    const [[, endMs]] = await rec.spans(10_000, 20_000);
    assert.equal(Math.round(endMs), Math.round(10_000 + (frames - 1) * 1024 / 48));
    const { stream, seconds } = await probe((await rec.cut(1000, 12_000, { container: "mp3" })).path);
    assert.deepEqual([stream.codec_name, Math.round(seconds)], ["mp3", 11]);
  },
);

testWith(
  ["ffmpeg"],
  "a FLAC file that was cut short ends where its audio does, whatever its header says",
  async () => {
    using rec = await scratchChannel();
    await writeForeign(rec.named(0, "flac"), 4);
    await Deno.truncate(rec.named(0, "flac"), (await Deno.stat(rec.named(0, "flac"))).size >> 1);
    const [[, endMs]] = await rec.spans(0, 9000);
    assert.equal(endMs, (await decodeWithFfmpeg(rec.named(0, "flac"))).length / 96);
  },
);

testWith(
  ["ffmpeg"],
  "serve says what it found, what it passed over, and that FLAC needs ffmpeg",
  async () => {
    using rec = await scratchChannel();
    await writeForeign(rec.named(0, "flac"), 1);
    await writeForeign(rec.named(86_400), 1);
    for (const name of ["04-03-2015_13.mp3", "notes.txt"]) await Deno.writeTextFile(rec.at("rec", name), "");
    const withoutFfmpeg = { cwd: rec.path, env: { PATH: rec.path } };
    const args = ["serve", "rec", "--timezone", "UTC", "--port", "0", "--state-dir", "state"];
    await using server = await spawnAircheck(args, withoutFfmpeg);
    const said = await until(
      "the summary",
      () => /cannot be played:\n.*\n/.test(server.output()) && server.output(),
    );
    assert.match(said, /found 2 files, from 2015-01-01 to 2015-01-02/);
    assert.match(said, /Passed over 2 files:[^]*04-03-2015_13.mp3: .*"%d-%m-%Y_%H"/);
    assert.match(said, /20150101120000.flac: .*need ffmpeg, which is not installed/);
  },
);

testWith(["ffmpeg"], "heal takes part of a donor's FLAC file as a WAV patch", async () => {
  using rec = await scratchChannel();
  await writeForeign(rec.at("donor", "2015-01-01_11-59-59.flac"), 4);
  await writeForeign(rec.named(-2, "wav"), 2);
  await writeForeign(rec.named(2, "wav"), 2);
  await Deno.writeTextFile(
    rec.at("aircheck.toml"),
    `${ONE_CHANNEL}source = { tone = true }\nheal_from = ["donor"]`,
  );
  const { code, stderr } = await aircheck(["heal", "ch1", "--from", "2015-01-01", "--to", "2015-01-01"], {
    cwd: rec.path,
  });
  assert.equal(code, 0, stderr);
  rec.channel.catalog.invalidate();
  const donor = await decodeWithFfmpeg(rec.at("donor", "2015-01-01_11-59-59.flac"));
  assert.equal(
    worstDifference(await decodeWithFfmpeg((await rec.cut(0, 2000)).path), part(donor, 1000, 3000)),
    0,
  );
});
