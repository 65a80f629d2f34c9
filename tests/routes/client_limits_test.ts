import assert from "node:assert/strict";
import { request } from "node:http";
import { openStreamsOf } from "../../src/access/open_streams.ts";
import { wavHeader } from "../../src/audio/wav/header.ts";
import { inOrder } from "../../src/render/blocks.ts";
import { onBehalfOf, runningJobs } from "../../src/render/jobs.ts";
import { adminOf, listenerOf } from "../support/admin.ts";
import { NOON, ONE_CHANNEL } from "../support/archive.ts";
import { CHROMIUM, launchBrowser } from "../support/browser.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const SECONDS = 1200;
const CLIP = `/ch1/2015-01-01T12:00:00.wav?duration=${SECONDS}`;

/** A server with a sparse WAV file that is far larger than any socket's or browser's buffer. */
async function setUp(toml: string) {
  const stack = new AsyncDisposableStack();
  const dir = stack.use(scratch());
  const path = dir.at("rec", "20150101120000.wav");
  const dataBytes = SECONDS * 192_000 * 4;
  const header = wavHeader({
    sampleRate: 192_000,
    channels: 2,
    originWallMs: NOON,
    description: "",
    dataBytes,
  });
  await Deno.mkdir(dir.at("rec"));
  await Deno.writeFile(path, header);
  await Deno.truncate(path, header.length + dataBytes);
  const server = stack.use(await serverIn(dir.path, `${ONE_CHANNEL}${toml}`));
  const { station } = server.services;
  return {
    server,
    isRead: () => station.channel("ch1").catalog.isHeld({ fromMs: NOON, toMs: NOON + 1000 }),
    /** A response of which nothing is read yet. */
    open: (path: string, headers = {}) =>
      new Promise((resolve, reject) => {
        const sent = request(server.url + path, { headers, agent: false }, resolve).on("error", reject).end();
        stack.defer(() => void sent.destroy());
      }),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

Deno.test("a reader that takes nothing is dropped, and can tell that its answer is not whole", async () => {
  await using it = await setUp('[limits]\nstall_after = "1s"\naddress_streams = 1');
  const response = await it.open(CLIP);
  await until("the recording to be read", it.isRead);
  await until("the recording to be let go", () => !it.isRead());
  assert.equal((await it.open(CLIP)).statusCode, 429);
  await assert.rejects(Array.fromAsync(response), /aborted/);
  await until("its place", async () => (await it.open(CLIP)).statusCode === 200);
});

Deno.test("a user, a link and an address each have a share of streams, and the register can end them", async () => {
  await using it = await setUp('[server]\naccess = "users"\n[limits]\nstreams = 2');
  const [ann, bob] = [adminOf(it.server, "ann"), listenerOf(it.server, "bob")];
  const { access, station } = it.server.services;
  const linkFor = (hours: number) =>
    `${CLIP}&token=` + access.links.make({
      title: "",
      channelId: "ch1",
      span: { fromMs: NOON, toMs: NOON + hours * 3_600_000 },
      expiresMs: Date.now() + 3_600_000,
      userId: access.users.find("ann")!.id,
    }).token;
  const link = linkFor(1);
  const held = [];
  for (const [path, headers, kind] of [[link, {}, "link"], [CLIP, ann.headers, "user"]]) {
    held.push(await it.open(path, headers), await it.open(path, headers));
    const refused = await it.open(path, headers);
    assert.deepEqual([refused.statusCode, refused.headers["retry-after"]], [429, "5"]);
    assert.match((await Array.fromAsync(refused)).join(""), new RegExp(`This ${kind} .*limits.streams = 2`));
  }
  assert.deepEqual(held.map(({ statusCode }) => statusCode), [200, 200, 200, 200]);
  assert.equal((await it.open(linkFor(2))).statusCode, 200);
  assert.equal((await it.open(CLIP, bob.headers)).statusCode, 200);
  assert.equal((await it.open("/api/channels", ann.headers)).statusCode, 200);

  held[2].destroy();
  await until("ann's place", async () => (await it.open(CLIP, ann.headers)).statusCode === 200);
  openStreamsOf(station).end(({ via }) => via === "link");
  await assert.rejects(Array.fromAsync(held[0]), /aborted/);
});

Deno.test("one client cannot take every decoding job", async () => {
  await using it = await setUp("[limits]\nrender_jobs = 1");
  const [ann, bob] = [listenerOf(it.server, "ann"), listenerOf(it.server, "bob")];
  const path = `${CLIP}&gain=3`;
  (await it.open(path, ann.headers)).on("error", () => {}).resume();
  await until("the job", () => runningJobs() === 1);
  for (const each of [path, `${CLIP}&loudness=-23`, "/ch1/20150101120000/0.mp3?gain=3"]) {
    assert.equal((await it.open(each, ann.headers)).statusCode, 429, each);
  }
  assert.equal((await it.open(path, bob.headers)).statusCode, 200);
});

Deno.test("jobs that a client starts without asking wait for its share", async () => {
  const owner = { key: "ann", maxJobs: 2, refuse: assert.fail };
  let [atOnce, most] = [0, 0];
  const make = async () => {
    most = Math.max(most, ++atOnce);
    await new Promise((resolve) => setTimeout(resolve, 10));
    return atOnce--;
  };
  await Promise.all(
    Array.from({ length: 5 }, () => onBehalfOf(owner, () => Array.fromAsync(inOrder(1, make)))),
  );
  assert.equal(most, 2);
});

testWith([CHROMIUM], "a paused player whose stream was dropped resumes by itself", async () => {
  await using it = await setUp('[limits]\nstall_after = "1s"');
  await using browser = await launchBrowser();
  const page = await browser.newPage();
  const ranges = [];
  page.on("request", (sent) => sent.url().includes(".wav") && ranges.push(sent.headers().range));
  await page.goto(`${it.server.url}/`);
  await page.evaluate(async (url) => {
    globalThis.audio = new Audio(url);
    await audio.play();
    audio.pause();
  }, CLIP);
  await until("the stream to be dropped", () => !it.isRead());
  const before = ranges.length;
  await page.evaluate(() => (audio.playbackRate = 16, audio.play()));
  await until("a request for the rest", () => ranges.length > before);
  // What it had in hand at the pause ends where that request begins.
  const resumedAt = Number(/\d+/.exec(ranges[before])) / (192_000 * 4);
  await until(
    "playing on",
    () => page.evaluate((at) => audio.currentTime > at + 2 && !audio.error, resumedAt),
  );
  assert.ok(resumedAt > 0);
});
