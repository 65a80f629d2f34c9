import assert from "node:assert/strict";
import { HOUR_MS } from "../../../src/time/span.ts";
import { probe } from "../../support/audio.ts";
import { CLIP, guardedServer } from "../../support/guarded.ts";
import { testWith } from "../../support/tools.ts";

const SPAN = { channel: "ch1", from: "2015-01-01T12:00:10", to: "12:00:20" };

async function linkOf(site, more = {}) {
  const link = (await site.ask("/api/links", site.listener, "POST", { ...SPAN, ...more })).json();
  return { ...link, path: link.url.slice(site.server.url.length) };
}

testWith(["ffprobe"], "an outside player opens a clip by a signed link, or by basic auth", async () => {
  await using site = await guardedServer();
  for (
    const url of [
      (await linkOf(site)).url,
      site.server.url.replace("//", "//listener:correct%20horse@") + CLIP,
    ]
  ) {
    assert.match(JSON.stringify(await probe(url)), /"mp3"/);
  }
});

Deno.test("a signed link is good for its channel and span, and nothing else", async () => {
  await using site = await guardedServer();
  const { token } = await linkOf(site);
  const expected = {
    "/ch1/2015-01-01T12:00:10?to=12:00:20": 200,
    "/ch1/2015-01-01T12:00:12.mp3?duration=3&download": 200,
    "/api/channels/ch1/coverage?from=2015-01-01T12:00:10&to=12:00:20": 200,
    "/ch1/2015-01-01T12:00:09.9?to=12:00:20": 403,
    "/ch1/2015-01-01T12:00:10?to=12:00:20.1": 403,
    "/ch1/2015-01-01T12:00:10?": 403,
    "/ch1/2015-01-01T12:00:10.m3u8?duration=30": 403,
    "/hush2/2015-01-01T12:00:10?to=12:00:20": 403,
    "/api/channels/ch1/coverage?from=2015-01-01&to=2015-01-01": 403,
    "/api/channels/ch1/days?": 403,
    "/ch1/?": 403,
  };
  for (const [path, status] of Object.entries(expected)) {
    // An answer that the server remembers from a user must be guarded all the same.
    await site.ask(path, site.admin, "HEAD");
    assert.equal(await site.status(`${path}&token=${token}`), status, path);
  }
});

Deno.test("a token with any character changed is no good", async () => {
  await using site = await guardedServer();
  const { token } = await linkOf(site);
  const { links } = site.server.services.access;
  assert.equal(links.read(token).channelId, "ch1");
  for (let at = 0; at <= token.length; at++) {
    assert.equal(
      links.read(token.slice(0, at) + (token[at] === "1" ? "2" : "1") + token.slice(at + 1)),
      undefined,
    );
  }
});

Deno.test("a link ends when it expires, when all are withdrawn, and with its maker", async () => {
  await using site = await guardedServer();
  const endings = [
    [() => site.clock.step(HOUR_MS), /expired at 2015-01-02T10:00:00/],
    [() => site.ask("/api/links", site.admin, "DELETE"), /withdrawn/],
    [() => site.ask("/api/users/listener", site.admin, "DELETE"), /withdrawn/],
  ];
  for (const [end, reason] of endings) {
    const { path } = await linkOf(site, { expires_in: "1h" });
    assert.equal(await site.status(path), 200);
    await end();
    assert.match((await site.ask(path)).json().detail, reason);
  }
});

Deno.test("a link cannot outlast the station's limit", async () => {
  await using site = await guardedServer('max_link_length = "1d"');
  assert.equal((await linkOf(site)).expires, "2015-01-03T09:00:00+00:00");
  const refused = await site.ask("/api/links", site.listener, "POST", { ...SPAN, expires_in: "2d" });
  assert.match(refused.json().detail, /expires_in: must be 1s to 1d/);
  assert.equal(await site.status("/api/links", {}, "POST", SPAN), 401);
});

Deno.test("export = false refuses downloads to everyone, and still plays", async () => {
  await using site = await guardedServer('access = "users"\nexport = false');
  assert.equal(await site.status(CLIP, site.listener), 200);
  assert.equal(await site.status(`${CLIP}&download`, site.admin), 403);
  assert.equal(await site.status(`${(await linkOf(site)).path}&download`), 403);
  assert.equal((await site.ask("/api/session")).json().export, false);
});
