import assert from "node:assert/strict";
import { MAX_SPOT_BYTES } from "../../src/spots/size_limit.ts";
import { readSpotFile } from "../../src/spots/spot.ts";
import { chain, FRIDAY, GARAGE, MONDAY, OFF_AIR, RATE, save, speech } from "../spots/sounds.ts";
import { aircheck } from "../support/aircheck.ts";
import { scratchChannel } from "../support/archive.ts";
import { scratch, testWith } from "../support/tools.ts";

testWith(
  ["ffmpeg"],
  "find takes files and saved spots, with or without libmpg123, and says what it left out",
  async () => {
    using archive = await scratchChannel();
    await save(archive.named(0), chain(speech(9, 2), MONDAY, FRIDAY), OFF_AIR);
    await save(archive.at("monday.wav"), MONDAY);
    await save(archive.at("b.mp3"), FRIDAY, ["-metadata", "title=金曜 sale", "-ar", "48000", "-ac", "2"]);
    const run = (line: string, env = {}) => aircheck(line.split(/ (?!sale)/), { cwd: archive.path, env });

    assert.equal((await run("spot add b.mp3")).stdout, 'Saved the spot "金曜 sale".\n');
    assert.deepEqual(JSON.parse((await run("spot list --json")).stdout).map(Object.values)[0].slice(0, 2), [
      "金曜 sale",
      10,
    ]);
    const find = "find ch1 --spot monday.wav --spot 金曜 sale --from 2015-01-01 --to 2015-01-02";
    const { code, stdout, stderr } = await run(`${find} --json`, { AIRCHECK_DECODER: "wasm" });
    const seconds = (time: string) => Math.round((Date.parse(time) - Date.UTC(2015, 0, 1, 12)) / 100) / 10;
    assert.deepEqual([
      code,
      JSON.parse(stdout, (key, value) => key === "from" || key === "to" ? seconds(value) : value),
    ], [0, [
      { spot: "monday", from: 2, to: 12, verdict: "complete", speed: 1, also: [] },
      { spot: "金曜 sale", from: 12, to: 22, verdict: "complete", speed: 1, also: [] },
    ]]);
    assert.match(
      stderr,
      /^Not searched: 2015-01-01T00:00:00\+00:00 to 2015-01-01T12:00:00\+00:00, not recorded\n/,
    );

    assert.equal((await run("spot remove 金曜 sale")).code, 0);
    const gone = await run(find);
    assert.deepEqual([gone.code, gone.stdout], [2, ""]);
    assert.match(gone.stderr, /"金曜 sale" is neither a file nor a saved spot/);
  },
);

testWith(
  ["ffmpeg"],
  "what cannot be a spot is refused with the reason, and a title is read from any tag",
  async () => {
    using dir = scratch();
    const tone = new Float32Array(5 * RATE).map((_, at) => 0.5 * Math.sin(2 * Math.PI * 997 * at / RATE));
    await Deno.writeTextFile(dir.at("text.mp3"), "not audio");
    await Deno.writeTextFile(dir.at("huge.wav"), "");
    await Deno.truncate(dir.at("huge.wav"), MAX_SPOT_BYTES + 1);
    const refusals: [string | Promise<string>, RegExp][] = [
      [save(dir.at("silent.wav"), new Float32Array(5 * RATE)), /silent.wav as a spot: it is silent/],
      [save(dir.at("tone.mp3"), tone), /steady tone/],
      [save(dir.at("short.wav"), speech(1, 2)), /it lasts 2s, and a spot lasts from 3 seconds to 5 minutes/],
      [save(dir.at("long.wav"), new Float32Array(301 * RATE)), /it lasts 5m1s/],
      [dir.at("text.mp3"), /text.mp3 as a spot: /],
      [dir.at("huge.wav"), /over 200 MB/],
      [dir.at("none.wav"), /no such file/],
    ];
    for (const [path, reason] of refusals) await assert.rejects(readSpotFile(await path), reason);

    for (const version of ["3", "4"]) {
      const tags = [
        "-metadata",
        `album=${"long ".repeat(60)}`,
        "-metadata",
        "title=Café 初売り",
        "-id3v2_version",
        version,
      ];
      assert.equal(
        (await readSpotFile(await save(dir.at(`${version}.mp3`), GARAGE, tags))).title,
        "Café 初売り",
      );
    }
  },
);
