import assert from "node:assert/strict";
import { inOrder } from "../../src/render/blocks.ts";
import { assertCapacity } from "../../src/render/jobs.ts";
import { ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { fetchBytes, writeForeign } from "../support/audio.ts";
import { serverIn } from "../support/server.ts";
import { testWith, until } from "../support/tools.ts";

/** Whether a server with one job would take a request. */
function hasRoom() {
  try {
    assertCapacity(1);
    return true;
  } catch (error) {
    assert.equal(error.kind, "busy");
    return false;
  }
}

testWith(
  ["ffmpeg"],
  "past render_jobs, whatever needs decoding gets 503 with Retry-After, and the rest is served",
  async () => {
    using archive = await scratchChannel();
    await writeForeign(archive.named(0), 2);
    await using server = await serverIn(archive.path, `render_jobs = 1\n${ONE_CHANNEL}`);
    const url = (rest) => `${server.url}/ch1/20150101120000${rest}`;
    const block = Promise.withResolvers();
    const job = Array.fromAsync(inOrder(1, () => block.promise));
    for (const rest of [".wav", ".mp3?gain=3", ".wav?loudness=-23", "/0.mp3?gain=3"]) {
      const response = await fetch(url(rest));
      assert.deepEqual([response.status, response.headers.get("Retry-After")], [503, "5"], rest);
      assert.match((await response.json()).detail, /render_jobs = 1/);
    }
    assert.ok((await fetchBytes(url(".mp3"))).length > 30_000);
    assert.equal((await fetch(url(".wav"), { method: "HEAD" })).status, 200);
    block.resolve();
    await job;
    assert.ok((await fetchBytes(url(".wav?loudness=-23"))).length > 384_000);
  },
);

Deno.test("of requests that come at one moment, only as many as the limit get in", async () => {
  await until("room", hasRoom);
  assert.equal(hasRoom(), false);
  await until("the place that was not used to be freed", hasRoom);
});

Deno.test("a reader that stalls gives up its job, and gets every block when it goes on", async () => {
  const blocks = inOrder(6, (index) => Promise.resolve(index));
  assert.deepEqual([(await blocks.next()).value, (await blocks.next()).value], [0, 1]);
  assert.equal(hasRoom(), false);
  await until("the job to be given up", hasRoom);
  assert.deepEqual(await Array.fromAsync(blocks), [2, 3, 4, 5]);
});

Deno.test("a block that fails ends its job with the error, after the blocks before it", async () => {
  const given = [];
  await assert.rejects(async () => {
    for await (
      const index of inOrder(
        9,
        (index) => index < 3 ? Promise.resolve(index) : Promise.reject(new Error("gone")),
      )
    ) {
      given.push(index);
    }
  }, /gone/);
  assert.deepEqual(given, [0, 1, 2]);
});
