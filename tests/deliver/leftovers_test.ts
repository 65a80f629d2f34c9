import assert from "node:assert/strict";
import { DAY_MS } from "../../src/time/span.ts";
import { testWith } from "../support/tools.ts";
import { siteStudio } from "./site.ts";
import { programme, put } from "./studio.ts";

testWith(["ffmpeg"], "what a crash left half written is deleted after a day, and nothing else", async () => {
  using s = await siteStudio(programme(["Show"], `days = ["mon"], from = "11:00", to = "11:30"`));
  await s.episode("05");
  const [{ path: page }] = (await s.build()).pages;
  const hidden = () =>
    ["merged", "site"].flatMap((top) => s.files(top)).filter((path) => /\.part/.test(path));
  const old = new Date(Date.now() - 2 * DAY_MS);
  for (const folder of ["merged/Show/", `site/${page}`]) {
    await put(s.at(folder, ".a.disc.part", "track01.wav"), "x");
    for (const name of [".a.0123abcd.part", ".busy.0123abcd.part", ".theirs.part"]) {
      await put(s.at(folder, name), "x");
    }
    for (const name of [".a.disc.part", ".a.0123abcd.part", ".theirs.part"]) {
      await Deno.utime(s.at(folder, name), old, old);
    }
  }
  await s.round();
  await s.build();
  assert.deepEqual(
    hidden(),
    ["Show/", page].flatMap((folder) => [`${folder}.busy.0123abcd.part`, `${folder}.theirs.part`]),
  );
});
