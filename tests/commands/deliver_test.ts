import assert from "node:assert/strict";
import { filesIn, programme, put, record, STATION } from "../deliver/studio.ts";
import { aircheck } from "../support/aircheck.ts";
import { runOk, scratch, testWith } from "../support/tools.ts";

async function stationFolder(toml: string) {
  const dir = scratch();
  await record(dir.path, "2015-01-05T11:00:00");
  await put(dir.at("aircheck.toml"), STATION + toml);
  return { ...dir, run: (...args: string[]) => aircheck(args, { cwd: dir.path }) };
}

testWith(["ffmpeg"], "merge makes past days only when asked, and dist publishes them", async () => {
  using s = await stationFolder(
    `[merge]\nkeep_days = 60\n[dist]\nfolder = "site"\n${
      programme(["Show", "Acme"], `from = "11:00:02", to = "11:00:08"`)
    }`,
  );
  const idle = await s.run("merge");
  assert.deepEqual([idle.code, idle.stdout, filesIn(s.at("merged"))], [0, "", []]);
  const redo = await s.run("merge", "--from", "2015-01-05", "--to", "2015-01-06", "--json");
  assert.deepEqual([redo.code, JSON.parse(redo.stdout).runs.map(({ state }) => state)], [1, [
    "done",
    "failed",
  ]]);
  assert.match(redo.stderr, /ch1 has no audio[^]*1 of 2 programmes were not made/);
  assert.deepEqual(filesIn(s.at("merged")), ["Show/2015-01-05 11_00_02[Show][Acme][].mp3"]);

  const { code, stdout } = await s.run("dist");
  const [, page, fields] = /^(.*index\.html) {2}(Show.*)$/m.exec(stdout);
  assert.deepEqual([code, fields], [0, "Show / Acme"]);
  assert.match(await Deno.readTextFile(page), /<audio/);
});

testWith(
  ["ffmpeg", "unzip"],
  "disc takes a list as Notepad saves it, shifts it, and replaces nothing unasked",
  async () => {
    using s = await stationFolder("");
    const list = { titles: ["朝"], tracks: [{ channel: "ch1", from: "2014-12-29 11:00:01", to: "110002" }] };
    await put(s.at("list.json"), `\uFEFF${JSON.stringify(list, null, 2).replaceAll("\n", "\r\n")}`);
    const zipped = await s.run(
      "disc",
      "list.json",
      "--shift",
      "7",
      "--cut",
      "ch1,2014-12-29T11:00:05,11:00:06,a, b",
      "--data",
      "-o",
      "disc.zip",
    );
    assert.deepEqual([zipped.code, zipped.stdout.trim()], [0, s.at("disc.zip")]);
    assert.equal(
      (await runOk("unzip", ["-Z1", s.at("disc.zip")])).stdout,
      "01 2015-01-05 11_00_01-11_00_02.mp3\n02 a, b.mp3\n",
    );

    const [folder, long] = await Promise.all([
      s.run("disc", "list.json", "--shift", "7", "-o", "rec", "--force"),
      s.run("disc", "--cut", "ch1,2015-01-05T11:00:00,12:21:00", "-o", "long"),
    ]);
    assert.deepEqual([folder.code, long.code, filesIn(s.at("rec")).length, filesIn(s.at("long"))], [
      1,
      2,
      1,
      [],
    ]);
    assert.match(folder.stderr + long.stderr, /holds other files[^]*80 minutes at most/);
  },
);
