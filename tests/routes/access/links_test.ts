import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { storedSecret } from "../../../src/access/secrets.ts";
import { HOUR_MS } from "../../../src/time/span.ts";
import { adminOf, listenerOf } from "../../support/admin.ts";
import { probe } from "../../support/audio.ts";
import { CLIP, guardedServer } from "../../support/guarded.ts";
import { serverIn } from "../../support/server.ts";
import { scratch, testWith, until } from "../../support/tools.ts";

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

const AS_PAGE = { "User-Agent": "Mozilla/5.0", "Accept-Language": "ja", Accept: "text/html" };

async function listed(site) {
  return (await site.ask("/api/links", site.admin)).json().links;
}

Deno.test("an admin sees who made each link, for what and when it was used, and withdraws one", async () => {
  await using site = await guardedServer();
  const [first, second] = [await linkOf(site, { title: "Acme" }), await linkOf(site)];
  site.clock.step(HOUR_MS);
  await site.ask(first.path);
  assert.deepEqual(
    (await listed(site)).map(({ user, title, from, last_used }) => [user, title, from, last_used]),
    [
      ["listener", "", "2015-01-01T12:00:10+00:00", null],
      ["listener", "Acme", "2015-01-01T12:00:10+00:00", "2015-01-02T10:00:00+00:00"],
    ],
  );
  assert.equal(await site.status("/api/links", site.listener), 403);
  assert.equal(await site.status(`/api/links/${first.id}`, site.admin, "DELETE"), 204);
  assert.deepEqual([await site.status(first.path), await site.status(second.path)], [403, 200]);
  assert.deepEqual((await listed(site)).map(({ id }) => id), [second.id]);
  assert.equal(await site.status(`/api/links/${first.id}`, site.admin, "DELETE"), 404);
});

Deno.test("a token with no id, as earlier versions signed it, works, is listed once used, and can be withdrawn", async () => {
  await using site = await guardedServer();
  const { station, access } = site.server.services;
  const times = ["2015-01-01T12:00:00Z", "2015-01-01T12:00:05Z", "2015-02-01"].map(Date.parse);
  const claim = ["ch1", ...[...times, access.users.find("listener").id].map((number) => number.toString(36))]
    .join(".");
  const signature = createHmac("sha256", storedSecret(station.database, "links")).update(claim).digest(
    "base64url",
  );
  const path = `${CLIP}&token=${claim}.${signature.slice(0, 22)}`;
  assert.equal(await site.status(path), 200);
  await site.ask(`/api/links/${(await listed(site))[0].id}`, site.admin, "DELETE");
  assert.equal(await site.status(path), 403);
});

Deno.test("an unknown path with a valid link is refused, and is no failure of the server", async () => {
  await using site = await guardedServer();
  const { token } = await linkOf(site);
  for (const path of ["/ch1/a/b", "/ch1/a/b/c", "/embed/ch1/a/b", "/nothing"]) {
    for (const method of ["GET", "HEAD"]) {
      assert(
        [403, 404].includes(await site.status(`${path}?token=${token}`, {}, method)),
        `${method} ${path}`,
      );
    }
  }
});

Deno.test('listener_links = "aired" keeps listeners from sharing the future, also by links made before', async () => {
  await using site = await guardedServer();
  const year = { ...SPAN, to: "2016-01-01T00:00:00" };
  const [earlier, aired] = [await linkOf(site, year), await linkOf(site)];
  const settings = site.dir.at("aircheck.toml");
  await Deno.writeTextFile(
    settings,
    (await Deno.readTextFile(settings)).replace("[server]", '[server]\nlistener_links = "aired"'),
  );
  await site.server.services.station.reload();
  assert.match(
    (await site.ask("/api/links", site.listener, "POST", year)).json().detail,
    /only audio that has aired/,
  );
  assert.equal(await site.status("/api/links", site.admin, "POST", year), 201);
  assert.equal((await site.ask(earlier.path)).json().link, "unaired");
  assert.equal(await site.status(aired.path), 200);
});

Deno.test("a shared page needs no account, keeps its title as text, and says so when it has ended", async () => {
  await using site = await guardedServer();
  const link = await linkOf(site, { title: "<b>青空</b>\n商事", to: "12:01:10", expires_in: "1h" });
  const path = link.page_url.slice(site.server.url.length);
  const { status, text } = await site.ask(path, AS_PAGE);
  assert.equal(status, 200);
  assert.match(text, /<h1>&lt;b&gt;青空&lt;\/b&gt; 商事<\/h1>.*12:00:10 – 12:01:10.*10 秒は録音がなく/s);
  const download = await site.ask(/href="([^"]+\.mp3[^"]+)"/.exec(text)[1].replaceAll("&amp;", "&"));
  assert.match(
    decodeURIComponent(download.headers["content-disposition"]),
    /ch1_2015-01-01_12-00-10__b_青空__b_ 商事\.mp3$/,
  );
  assert.match((await site.ask(path.slice(0, -3), AS_PAGE)).text, /このリンクは使用できません/);
  assert.equal((await site.ask(path.split("?")[0], AS_PAGE)).headers.location, undefined);
  site.clock.step(HOUR_MS);
  for (const headers of [AS_PAGE, { ...AS_PAGE, ...site.admin }]) {
    const ended = await site.ask(path, headers);
    assert.deepEqual([ended.status, /有効期限が切れています/.test(ended.text)], [403, true]);
  }
});

Deno.test("withdrawing a link or removing a user ends their open streams, and no others", async () => {
  using dir = scratch();
  await using server = await serverIn(
    dir.path,
    '[server]\naccess = "users"\n[channels.ch1]\nfolders = ["rec"]\nsource = { tone = true }',
  );
  const [admin, ann, bob] = [adminOf(server), listenerOf(server, "ann"), listenerOf(server, "bob")];
  await until("live audio", async () => (await admin.fetch("/ch1/live", { method: "HEAD" })).ok);
  const span = {
    channel: "ch1",
    from: new Date(Date.now() - HOUR_MS),
    to: new Date(Date.now() + 48 * HOUR_MS),
  };
  const [anns, bobs] = await Promise.all(
    [ann, bob].map(async (user) => await (await user.send("POST", "/api/links", span)).json()),
  );
  const byLink = ({ token }) => fetch(`${server.url}/ch1/live?token=${token}`);
  const open = new Set();
  const streams = {
    annsLink: byLink(anns),
    bobsLink: byLink(bobs),
    ann: ann.fetch("/ch1/live"),
    bob: bob.fetch("/ch1/live"),
  };
  const leaving = new AbortController();
  for (const [name, response] of Object.entries(streams)) {
    assert.equal((await response).status, 200);
    open.add(name);
    (await response).body.pipeTo(new WritableStream(), { signal: leaving.signal }).catch(() => {}).then(() =>
      open.delete(name)
    );
  }
  await admin.fetch(`/api/links/${anns.id}`, { method: "DELETE" });
  await until("the link's stream to end", () => !open.has("annsLink"));
  assert.equal(open.size, 3);
  // The `user` command does just this, and tells the server nothing.
  const { users } = server.services.access;
  users.remove(users.named("bob"));
  await until("bob's streams to end", () => open.size <= 1);
  assert.deepEqual([...open], ["ann"]);
  leaving.abort();
  await until("the last to end", () => open.size === 0);
});
