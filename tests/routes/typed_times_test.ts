import assert from "node:assert/strict";
import { NOON, ONE_CHANNEL, scratchChannel } from "../support/archive.ts";
import { fetchBytes, writeForeign } from "../support/audio.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { testWith } from "../support/tools.ts";

testWith(["ffmpeg"], "times in URLs", async (t) => {
  using rec = await scratchChannel();
  await writeForeign(rec.named(0), 4);
  await using server = await serverIn(rec.path, ONE_CHANNEL, new SimulatedClock(NOON + 86_400_000));
  const get = async (path, init) => {
    const response = await fetch(server.url + path, init);
    return { response, bytes: await response.bytes() };
  };
  const plain = await fetchBytes(`${server.url}/ch1/2015-01-01T12:00:00?duration=2`);

  await t.step("every spelling gives the same clip, and a relative one is never cached", async () => {
    for (
      const [path, isRelative] of [
        ["2015/01/01/12:00:00?duration=2", false],
        ["2015/1/1 12:00 PM.mp3?to=12:00:02 PM", false],
        ["2015/01/01/12/00?duration=2", false],
        ["2015%2F01%2F01T12%3A00?duration=2", false],
        ["2015年1月1日 12:00?duration=2&_=1&t=5", false],
        ["2015-01-01 21:00:00 +0900?to=21:00:02 +0900", false],
        ["yesterday 12:00?duration=2", true],
        ["yesterday+12:00.mp3?duration=2", true],
        ["-24h?to=-23h59m58s", true],
        ["2015-01-01T12:00:00?to=yesterday 12:00:02", true],
      ]
    ) {
      const { response: { headers }, bytes } = await get(`/ch1/${path}`);
      assert.deepEqual(bytes, plain, path);
      assert.equal(headers.get("Cache-Control") === "no-store" && !headers.has("ETag"), isRelative, path);
    }
  });

  await t.step(
    "a player is sent to the fixed URL, so that its later ranges are of the same audio",
    async () => {
      for (const [ending, headers] of [["", { Range: "bytes=0-" }], [".m3u8", {}]]) {
        const { response } = await get(`/ch1/-24h${ending}?duration=2`, { headers, redirect: "manual" });
        assert.equal(response.headers.get("Location"), `/ch1/2015-01-01T12:00:00${ending}?duration=2`);
        assert.equal(response.headers.get("Cache-Control"), "no-store");
      }
    },
  );

  await t.step("the API takes them too", async () => {
    const coverage = await (await fetch(`${server.url}/api/channels/ch1/coverage?from=yesterday`)).json();
    assert.equal(Date.parse(coverage.spans[0].from), NOON);
  });

  await t.step("a near miss is answered with the right name", async () => {
    for (
      const [query, hint] of [
        ["end=12:00:02", /Did you mean to=12:00:02/],
        ["length=2", /Did you mean duration=2/],
        ["dur=2", /Did you mean duration=2/],
        ["Duration=2", /Did you mean duration=2/],
      ]
    ) {
      const { response, bytes } = await get(`/ch1/2015-01-01T12:00:00?${query}`);
      assert.equal(response.status, 400, query);
      assert.match(new TextDecoder().decode(bytes), hint);
    }
  });
});
