import assert from "node:assert/strict";
import { Catalog } from "../../src/archive/catalog.ts";
import { claimFolder, INFO_PATH, readFolderZone } from "../../src/archive/folder_info.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { aircheck, spawnAircheck } from "../support/aircheck.ts";
import { scratchChannel } from "../support/archive.ts";
import { probe, writeForeign } from "../support/audio.ts";
import { testWith, until } from "../support/tools.ts";

const TOML = `timezone = "Asia/Tokyo"
[server]
port = 0
[channels.ch1]
folders = ["rec"]
timezone = "UTC"
source = { tone = true }`;

testWith(
  ["ffmpeg"],
  "a channel's timezone places its names, also after aircheck records into the folder",
  async () => {
    using rec = await scratchChannel(TOML);
    await writeForeign(rec.named(0), 2);
    assert.deepEqual(await rec.spans(-1000, 9000), [[0, 2000]]);
    {
      await using _server = await spawnAircheck(["start"], { cwd: rec.path });
      await until("a recording", async () => (await rec.channel.catalog.files()).length > 1);
    }
    assert.equal(await readFolderZone(rec.channel.catalog.stores[0]), "UTC");
    assert.deepEqual(await rec.spans(-1000, 9000), [[0, 2000]]);
    assert.ok(Math.abs((await rec.channel.catalog.files())[1].namedMs - Date.now()) < 3_600_000);
  },
);

testWith(["ffmpeg"], "commands take relative times", async () => {
  using rec = await scratchChannel(TOML);
  const seconds = Math.floor(Date.now() / 1000) - 3600;
  await writeForeign(rec.at("rec", `${seconds}.mp3`), 2);
  const cut = await aircheck(["cut", "ch1", "-61m", "-59m", "-o", "clip.wav"], { cwd: rec.path });
  assert.equal(Math.round((await probe(rec.at("clip.wav"))).seconds), 120, cut.stderr);
  const { stdout } = await aircheck(["coverage", "ch1", "--from", "yesterday", "--to", "now", "--json"], {
    cwd: rec.path,
  });
  assert.equal(Date.parse(JSON.parse(stdout).spans[0].from), seconds * 1000);
});

testWith(["ffmpeg"], "names are not read in another zone while archive.json cannot be read", async () => {
  using rec = await scratchChannel(TOML);
  await writeForeign(rec.named(0), 2);
  const store = new FolderStore(rec.at("rec"));
  await claimFolder(store, "UTC");
  const open = store.open.bind(store);
  let failure: string | undefined;
  store.open = (path) => failure && path === INFO_PATH ? Promise.reject(new Error(failure)) : open(path);
  const newCatalog = () =>
    new Catalog({ stores: [store], cacheDir: rec.at("cache"), timeZone: "Asia/Tokyo", offsetMs: 0 });
  const namedMs = async (catalog: Catalog) => {
    catalog.invalidate();
    return (await catalog.files()).map((file) => file.namedMs);
  };
  const [running, started] = [newCatalog(), newCatalog()];
  const right = await namedMs(running);

  failure = "Input/output error";
  await Deno.writeTextFile(rec.at("rec", "readme.txt"), "");
  assert.deepEqual(await namedMs(running), right);
  assert.deepEqual(await namedMs(started), []);
  assert.match(started.outages()[0].reason, /archive\.json cannot be read: Input/);

  failure = undefined;
  assert.deepEqual([await namedMs(started), started.outages()], [right, []]);

  // One that will never be read must not lock the audio away.
  await Deno.writeTextFile(rec.at("rec", INFO_PATH), "{");
  assert.deepEqual(await namedMs(started), right);
  assert.deepEqual(await namedMs(newCatalog()), [right[0] - 9 * 3_600_000]);
});
