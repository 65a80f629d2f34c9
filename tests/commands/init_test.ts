import assert from "node:assert/strict";
import { parseSettings } from "../../src/settings/load.ts";
import { aircheck } from "../support/aircheck.ts";
import { scratch } from "../support/tools.ts";

Deno.test("init writes settings that work as they are, and with every example switched on", async () => {
  using dir = scratch();
  assert.equal((await aircheck(["init"], { cwd: dir.path, env: { TZ: "Asia/Tokyo" } })).code, 0);
  const path = dir.at("aircheck.toml");
  const text = await Deno.readTextFile(path);
  const plain = parseSettings(text, path);
  assert.equal(plain.timezone, "Asia/Tokyo");
  assert.deepEqual(plain.channels.ch1.folders, [dir.at("rec", "ch1")]);
  assert.equal(plain.channels.ch1.keep_days, 0);

  const full = parseSettings(text.replace(/^#(?=\S)/gm, ""), path);
  assert.equal(full.channels.ch1.keep_days, 90);
  assert.equal(full.merge.programmes.length, 1);
  const sources = [...text.matchAll(/^# +(\{ (\w+) .*\})/gm)];
  assert.deepEqual(sources.map(([, , kind]) => kind), ["device", "url", "command", "mirror"]);
  for (const [, source, kind] of sources) {
    assert(kind in parseSettings(text.replace("{ tone = true }", source), path).channels.ch1.source);
  }
});

Deno.test("init replaces a file only with --force", async () => {
  using dir = scratch();
  await Deno.writeTextFile(dir.at("mine.toml"), "# mine");
  const refused = await aircheck(["init", "--config", dir.at("mine.toml")]);
  assert.equal(refused.code, 1);
  assert.match(refused.stderr, /already exists.*--force/);
  assert.equal(await Deno.readTextFile(dir.at("mine.toml")), "# mine");
  assert.equal((await aircheck(["init", "--force", "--config", dir.at("mine.toml")])).code, 0);
  assert.match(await Deno.readTextFile(dir.at("mine.toml")), /\[channels\.ch1\]/);
});
