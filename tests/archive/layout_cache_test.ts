import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { scratchChannel } from "../support/archive.ts";
import { runOk, testWith } from "../support/tools.ts";

testWith(["ffmpeg"], "a new entry in the layout cache clears out those that are a month old", async () => {
  using rec = await scratchChannel(
    `state_dir = "state"\ntimezone = "UTC"\n[channels.ch1]\nfolders = ["rec"]\n`,
  );
  const cache = rec.at("state", "cache", "ch1", "layouts");
  await Deno.mkdir(cache, { recursive: true });
  for (const [name, days] of [["old.json", 40], ["young.json", 20]] as const) {
    await Deno.writeTextFile(`${cache}/${name}`, "{}");
    const made = new Date(Date.now() - days * 86_400_000);
    await Deno.utime(`${cache}/${name}`, made, made);
  }
  // A variable bitrate with no Xing frame must be walked, which makes it worth caching.
  const noise = ["-f", "lavfi", "-i", "anoisesrc=d=70:seed=1,tremolo=0.5:1", "-ac", "2", "-q:a", "0"];
  await runOk("ffmpeg", ["-v", "error", ...noise, "-write_xing", "0", rec.named(0)]);
  assert.equal((await rec.spans(0, 100_000)).length, 1);
  const names = readdirSync(cache);
  assert.deepEqual([names.length, names.includes("young.json"), names.includes("old.json")], [
    2,
    true,
    false,
  ]);
});
