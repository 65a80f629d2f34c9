import assert from "node:assert/strict";
import { measureScripts } from "../../bench/player.ts";
import { serverIn } from "../../support/server.ts";
import { scratch } from "../../support/tools.ts";

Deno.test("the client is served small, checked against its ETag, and nothing else of the source is", async () => {
  using dir = scratch();
  await using server = await serverIn(dir.path, "[channels]");
  const statusOf = async (path: string, headers = {}) => {
    const response = await fetch(server.url + path, { headers });
    await response.body?.cancel();
    return { status: response.status, etag: response.headers.get("ETag")! };
  };

  const { playerGzipBytes, embedGzipBytes } = await measureScripts(server.url);
  assert.ok(playerGzipBytes > 20_000 && playerGzipBytes < 50_000, `the player is ${playerGzipBytes} bytes`);
  assert.ok(embedGzipBytes < 10_000, `embed.js is ${embedGzipBytes} bytes`);
  for (const path of ["/static/player/main/main.js", "/embed.js"]) {
    assert.equal((await statusOf(path, { "If-None-Match": (await statusOf(path)).etag })).status, 304);
  }
  for (
    const path of [
      "deno.json",
      "src/base/log.ts",
      "src/access/users.ts",
      "..%2Fmain.ts",
      "ui/none.css",
      "ui/none/none.js",
      "player/main.ts",
    ]
  ) {
    assert.equal((await statusOf(`/static/${path}`)).status, 404, path);
  }
});
