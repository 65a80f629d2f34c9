import assert from "node:assert/strict";
import { join } from "node:path";
import { Catalog } from "../../src/archive/catalog.ts";
import { claimFolder } from "../../src/archive/folder_info.ts";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { concatBytes } from "../../src/audio/bytes.ts";
import { silentFrame } from "../../src/audio/mpeg/frame.ts";
import { recordedDates } from "../../src/timeline/coverage.ts";
import { NOON, ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { writeOwn } from "../support/audio.ts";
import { until } from "../support/tools.ts";

const frame = (bitrate = 32) => silentFrame({ codec: "mp3", sampleRate: 48000, channels: 2, bitrate });
const frames = (seconds) => Array(seconds * 1000 / 24).fill(frame());
const write = (path, seconds) => Deno.writeFile(path, concatBytes(frames(seconds)));

Deno.test("files and folders added or removed by hand show up by themselves", async () => {
  using archive = await scratchChannel();
  const paths = async () => (await archive.channel.catalog.files()).map(({ path }) => path).join();
  assert.equal(await paths(), "");
  await Deno.mkdir(archive.at("rec/2015/01/01/13"), { recursive: true });
  await write(archive.at("rec/2015/01/01/13/archive.mp3"), 3);
  await write(archive.named(0), 3);
  await until("both files", async () => await paths() === "20150101120000.mp3,2015/01/01/13/archive.mp3");
  await Deno.remove(archive.at("rec/2015"), { recursive: true });
  await until("one file", async () => await paths() === "20150101120000.mp3");
});

Deno.test("a pause of the whole process is not taken for a store that hangs", async () => {
  using archive = await scratchChannel();
  const { catalog } = archive.channel;
  await catalog.files();
  await write(archive.named(0), 3);
  catalog.invalidate();
  const files = catalog.files();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1050);
  assert.equal((await files).length, 1);
});

Deno.test("an empty or unreadable file is a gap with a reason, and its neighbours play", async () => {
  using archive = await scratchChannel();
  await write(archive.named(0), 3);
  await Deno.writeTextFile(archive.named(3), "");
  await Deno.writeTextFile(archive.named(6), "<html>Not found</html>".repeat(100));
  await write(archive.named(9), 3);
  await Deno.writeTextFile(archive.at("rec/Thumbs.db"), "");
  assert.deepEqual(await archive.spans(0, 12_000), [[0, 3000], [9000, 12_000]]);
  const { catalog } = archive.channel;
  const reasons = await Promise.all(
    (await catalog.files()).map(async (file) => (await catalog.inspect(file)).reason),
  );
  assert.deepEqual(reasons, [undefined, "it is empty", "it holds no MP3, MP2 or WAV audio", undefined]);
  assert.deepEqual((await catalog.ignored()).map(({ path }) => path), ["Thumbs.db"]);
});

Deno.test("our files are placed by their mark, unless they have been renamed", async () => {
  using archive = await scratchChannel();
  await writeOwn(archive.named(1), NOON + 1000, frames(0.6));
  await writeOwn(archive.named(2), NOON + 2000, frames(0.6));
  assert.deepEqual(await archive.spans(0, 60_000), [[1008, 1608], [2016, 2616]]);
  await Deno.rename(archive.named(2), archive.named(30));
  assert.deepEqual(await archive.spans(0, 60_000), [[1008, 1608], [30_000, 30_600]]);
});

Deno.test("a folder keeps its own time zone, and a channel's offset moves all of it", async () => {
  using archive = await scratchChannel(`${ONE_CHANNEL}offset = "-2.5s"`);
  const store = new FolderStore(archive.at("rec"));
  assert.equal(await claimFolder(store, "Asia/Tokyo"), "Asia/Tokyo");
  assert.equal(await claimFolder(store, "UTC"), "Asia/Tokyo");
  await writeOwn(archive.at("rec/20150101210000.mp3"), NOON, frames(3));
  assert.deepEqual(await archive.spans(-60_000, 60_000), [[-2500, 500]]);
  assert.equal((await archive.cut(-2000, 0)).gaps.length, 0);
});

Deno.test("several folders make one channel: the longer copy plays, and a missing folder harms nothing", async () => {
  using archive = await scratchChannel(ONE_CHANNEL.replace('"rec"', '"rec", "gone", "spare"'));
  await Deno.mkdir(archive.at("spare"));
  await write(archive.named(0), 3);
  await write(archive.at("spare/20150101120000.mp3"), 6);
  await write(archive.named(9), 3);
  assert.deepEqual(await archive.spans(0, 12_000), [[0, 6000], [9000, 12_000]]);
  assert.deepEqual((await archive.channel.catalog.unreachable()).map(({ reason }) => reason), [
    "there is no such folder",
  ]);
});

Deno.test("a long recording shows through after the shorter ones that began within it", async () => {
  using archive = await scratchChannel();
  await write(archive.named(0), 60);
  for (const seconds of [6, 12, 18, 24]) await write(archive.named(seconds), 3);
  assert.deepEqual(await archive.spans(40_000, 70_000), [[40_000, 60_000]]);
});

Deno.test("a day that a recording only runs into counts as recorded", async () => {
  using archive = await scratchChannel();
  await write(archive.at("rec/20150101235957.mp3"), 6);
  await write(archive.at("rec/20150104235957.mp3"), 3);
  const { catalog, calendar } = archive.channel;
  assert.deepEqual(await recordedDates(catalog, calendar), ["2015-01-01", "2015-01-02", "2015-01-04"]);
});

Deno.test("a walked file's index is cached outside the archive, and a damaged cache is made again", async () => {
  using archive = await scratchChannel();
  await Deno.writeFile(
    archive.named(0),
    concatBytes(Array.from({ length: 9000 }, (_, i) => frame(i % 5 ? 128 : 56))),
  );
  const look = async () => {
    const store = new FolderStore(archive.at("rec"));
    const open = store.open.bind(store);
    let opened = 0;
    store.open = (path) => (opened++, open(path));
    const catalog = new Catalog({
      stores: [store],
      timeZone: "UTC",
      offsetMs: 0,
      cacheDir: archive.at("cache"),
    });
    const [{ startMs, endMs }] = await catalog.recordings(await catalog.files());
    return [endMs - startMs, opened];
  };
  assert.deepEqual([await look(), await look()], [[216_000, 1], [216_000, 0]]);
  const layouts = archive.at("cache", "layouts");
  for (const { name } of Deno.readDirSync(layouts)) await Deno.writeTextFile(join(layouts, name), "{");
  assert.deepEqual(await look(), [216_000, 1]);
  assert.equal([...Deno.readDirSync(archive.at("rec"))].length, 1);
});
