import assert from "node:assert/strict";
import { FolderStore } from "../../src/archive/stores/folder_store.ts";
import { Inspector } from "../../src/archive/inspector.ts";
import { concatBytes } from "../../src/audio/bytes.ts";
import { silentFrame } from "../../src/audio/mpeg/frame.ts";
import { HOUR_MS } from "../../src/time/span.ts";
import { scratchChannel } from "../support/archive.ts";
import { scratch } from "../support/tools.ts";

Deno.test("what was seen in a file is kept for daily work, and forgotten when nobody asks for it", async () => {
  using dir = scratch();
  using stack = new DisposableStack();
  let nowMs = 100 * HOUR_MS;
  performance.now = () => nowMs;
  stack.defer(() => Reflect.deleteProperty(performance, "now"));
  const store = new FolderStore(dir.path);
  const [daily, once] = ["daily.mp3", "once.mp3"].map((path) => ({ store, path, namedMs: 0 }));
  for (const { path } of [daily, once]) await Deno.writeTextFile(dir.at(path), "not audio");
  const inspector = new Inspector(dir.at("cache"), 0);
  const first = [await inspector.inspect(once), await inspector.inspect(daily)];
  for (let day = 0; day < 2; day++) {
    nowMs += 24 * HOUR_MS;
    inspector.expire();
    assert.equal(await inspector.inspect(daily), first[1]);
  }
  assert.notEqual(await inspector.inspect(once), first[0]);
});

Deno.test("a look that began before a change is not trusted after it", async () => {
  using dir = scratch();
  const store = new FolderStore(dir.path);
  const file = { store, path: "a.mp3", namedMs: 0 };
  const frame = silentFrame({ codec: "mp3", sampleRate: 48000, channels: 2, bitrate: 32 });
  await Deno.writeFile(dir.at("a.mp3"), concatBytes(Array(10).fill(frame)));
  const inspector = new Inspector(dir.at("cache"), 0);
  const before = await store.stat("a.mp3");
  const { stat } = store;
  store.stat = () => {
    store.stat = stat;
    Deno.writeFileSync(dir.at("a.mp3"), concatBytes(Array(10).fill(frame)), { append: true });
    return Promise.resolve().then(() => (inspector.expire(), before));
  };
  assert.equal((await inspector.inspect(file)).endMs, 240);
  assert.equal((await inspector.inspect(file)).endMs, 480);
});

Deno.test("what was seen in a file is forgotten once the file has left the folder", async () => {
  using archive = await scratchChannel();
  const { catalog } = archive.channel;
  for (const seconds of [0, 10]) await Deno.writeTextFile(archive.named(seconds), "not audio");
  const [moved, kept] = await catalog.files();
  const first = await catalog.inspections([moved, kept]);
  await Deno.rename(archive.named(0), archive.at("away"));
  catalog.invalidate();
  assert.deepEqual(await catalog.files(), [kept]);
  // The file is back unchanged, so a cache that still knew it would give the same object.
  await Deno.rename(archive.at("away"), archive.named(0));
  assert.notEqual(await catalog.inspect(moved), first[0]);
  assert.equal(await catalog.inspect(kept), first[1]);
});
