// Walks the routes that the app really has, so that a new one is covered on the day it is added.
import assert from "node:assert/strict";
import { createApp } from "../../../routes/app.ts";
import { guardedServer, PEER_TOKEN } from "../../support/guarded.ts";

/** What a stranger may read. None of it may tell of a channel. */
const PUBLIC = /^\/(static\/|dist\/|(embed\.js|favicon\.ico|healthz|api\/session|app\/sign-in|app\/setup)$)/;

/** These ask for a password or a secret themselves, or touch only the visitor's own session. */
const SELF_SERVICE = /^\w+ \/api\/(session|setup)\b/;

/** The changes that a listener is meant to make. */
const FOR_LISTENERS = [
  "POST /api/channels/:id/notes",
  "DELETE /api/channels/:id/notes/:entry",
  "POST /api/links",
  "POST /api/channels/:id/logs/report-links",
  "POST /api/channels/:id/searches",
  "DELETE /api/searches/:search",
  "POST /api/discs/downloads",
];

const QUERY = "?from=2015-01-01T12:00:00&to=2015-01-01T12:00:05";

function examples(pattern: string, channel: string) {
  const fill = (time: string) =>
    pattern.replace(/:(\w+)(\{.*?\}(?=\/|$))?\??|\*/g, (_, name) => {
      const values = { channel, id: channel, time, date: "2015-01-01", name: "admin" };
      return values[name] ?? time;
    });
  return new Set(
    ["", ".mp3", ".wav", ".m3u8"].map((extension) => fill(`2015-01-01T12:00:00${extension}`)).concat(
      fill("live"),
    ),
  );
}

/** Each route with the answers to its example requests. */
async function walk(
  site,
  wanted: (method: string) => boolean,
  headers = {},
  { channel = "ch1", query = QUERY, isLetIn = false } = {},
) {
  const routes = new Set(
    createApp(site.server.services).routes.map(({ method, path }) => `${method} ${path}`),
  );
  routes.delete("ALL /*");
  // These never end for someone who is let in, or take seconds to build and hold nothing of the station.
  if (isLetIn) {
    for (
      const route of routes
    ) {
      if (/meters$|^GET \/(app(\/(?!proof|shared|lists).*)?|embed\.js|)$/.test(route)) routes.delete(route);
    }
  }
  const answers = [];
  for (const route of routes) {
    const [declared, pattern] = route.split(" ");
    const methods = { ALL: ["GET", "POST"], GET: ["GET", "HEAD"] }[declared] ?? [declared];
    for (const method of methods.filter(wanted)) {
      if (SELF_SERVICE.test(route) && isChange(method)) continue;
      for (const path of examples(pattern, channel)) {
        answers.push({
          route,
          path,
          ...await site.ask(path + query, headers, method, isChange(method) ? {} : undefined),
        });
      }
    }
  }
  assert.ok(answers.length >= 10);
  return answers;
}

const isRead = (method: string) => method === "GET" || method === "HEAD";
const isChange = (method: string) => !isRead(method);

function assertNothingRevealed(answers, refusal: number) {
  for (const { route, path, status, headers, text } of answers) {
    if (!PUBLIC.test(path)) assert.equal(status, refusal, `${route} as ${path}`);
    assert.doesNotMatch(headers["content-type"] ?? "", /^audio|mpegurl/, path);
    assert.doesNotMatch(text + JSON.stringify(headers), /hush|aircheck-test-|aircheck-span/i, path);
  }
}

function admitted(answers) {
  return [
    ...new Set(answers.filter(({ status }) => ![401, 403, 423].includes(status)).map(({ route }) => route)),
  ].sort();
}

Deno.test('under access = "users" no route gives a stranger audio or data', async () => {
  await using site = await guardedServer();
  site.server.services.alarms.raise("dead-air", "hush2", "hush2 is silent");
  // Whatever the server remembers from a user's requests must not help a stranger.
  const own = await walk(site, (method) => method === "HEAD", site.listener);
  assert.ok(own.some(({ status, headers }) => status === 200 && headers["content-type"] === "audio/mpeg"));
  assertNothingRevealed(await walk(site, isRead), 401);
  assertNothingRevealed(await walk(site, isRead, { Authorization: "Bearer not-the-token" }), 401);
  for (const channel of ["static", "dist", "static/..", "dist/%2e%2e"]) {
    // A channel that is named like a public folder must not carry a request past the guard.
    for (const { route, path, status, text } of await walk(site, isRead, {}, { channel })) {
      if (route.includes(":")) assert.ok(status > 400 && !/hush/i.test(text), path);
    }
  }
});

Deno.test("no route gives the holder of a link anything of another channel", async () => {
  await using site = await guardedServer();
  const span = { channel: "ch1", from: "2015-01-01T12:00:00", to: "12:00:05" };
  const { token } = (await site.ask("/api/links", site.admin, "POST", span)).json();
  const query = `${QUERY}&token=${token}`;
  assertNothingRevealed(await walk(site, isRead, {}, { channel: "hush2", query }), 403);
  assert.deepEqual(admitted(await walk(site, isChange, {}, { query })), []);
});

Deno.test("a locked screen reads the alarms and nothing else, and changes nothing", async () => {
  await using site = await guardedServer();
  await site.ask("/api/session/lock", site.admin, "POST");
  assertNothingRevealed(
    (await walk(site, isRead, site.admin)).filter(({ path }) => path !== "/api/alarms"),
    423,
  );
  assert.equal(await site.status("/api/alarms", site.admin), 200);
  assert.deepEqual(admitted(await walk(site, isChange, site.admin)), []);
});

Deno.test("every change needs an admin, but for the few that are meant for listeners", async () => {
  await using site = await guardedServer();
  assert.deepEqual(admitted(await walk(site, isChange)), []);
  assert.deepEqual(admitted(await walk(site, isChange, { Authorization: `Bearer ${PEER_TOKEN}` })), []);
  assert.deepEqual(admitted(await walk(site, isChange, site.listener)), FOR_LISTENERS.toSorted());
  await using open = await guardedServer("");
  assert.deepEqual(
    admitted(await walk(open, isChange)).filter((route) => !FOR_LISTENERS.includes(route)),
    [],
  );
});

Deno.test("a peer's token and a listener read audio, but not users, settings or the audit trail", async () => {
  await using site = await guardedServer();
  for (const headers of [site.listener, { Authorization: `Bearer ${PEER_TOKEN}` }]) {
    assert.equal(await site.status("/ch1/2015-01-01T12:00:00", headers), 200);
    for (
      const path of ["/api/users", "/api/settings", "/api/settings/devices", "/api/audit", "/api/audit.csv"]
    ) {
      assert.equal(await site.status(path, headers), 403, path);
    }
  }
});

const BROWSER = { "User-Agent": "Mozilla/5.0", "Accept-Language": "en" };

for (const access of ["users", "open"]) {
  Deno.test(`under access = "${access}" no route shows a listener a path or a host`, async () => {
    await using peer = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      () => new Response(null, { status: 403 }),
    );
    await using site = await guardedServer(
      `access = "${access}"\n[channels.far]\nfolders = ["gone", "http://127.0.0.1:${peer.addr.port}/backroom"]\n` +
        '[[channels.far.logs]]\nname = "CM"\nfolder = "no-logs"\n',
    );
    const { alarms } = site.server.services;
    alarms.raise(
      "dead-air",
      "far",
      `Cannot open ${site.dir.at("gone/a.mp3")} or http://backroom.lan:8000/x at 10.1.2.3:21`,
    );
    const note = { from: "2015-01-01T12:00:00", to: "12:00:05", text: "See https://sponsor.example/offer" };
    assert.equal(await site.status("/api/channels/ch1/notes", site.listener, "POST", note), 201);
    const internal = new RegExp(`aircheck-test-|backroom|1:${peer.addr.port}|10\\.1\\.2\\.3`);
    const options = { channel: "far", query: "?from=2015-01-01&to=2015-01-01&q=offer", isLetIn: true };
    const telling = async (headers) => {
      const answers = await walk(
        site,
        (method) => method === "GET" || method === "POST" && headers !== site.admin,
        headers,
        options,
      );
      return [
        ...new Set(
          answers.filter(({ text, headers }) => internal.test(text + JSON.stringify(headers))).map((
            { route },
          ) => route),
        ),
      ];
    };
    // These show that the faults are there to be seen.
    const toAdmin = await telling(site.admin);
    for (
      const route of [
        "/api/alarms",
        "/api/status",
        "/metrics",
        "/api/channels/:id/coverage",
        "/:channel/:time",
      ]
    ) {
      assert(toAdmin.includes(`GET ${route}`), `${route} is not among ${toAdmin}`);
    }
    const listener = access === "users" ? site.listener : BROWSER;
    assert.deepEqual(await telling(listener), []);
    assert.deepEqual(await telling({ ...listener, Accept: "text/html" }), []);
    assert.match(
      (await site.ask("/api/alarms", listener)).text,
      /Cannot open \[folder \d+\].+a\.mp3 or \[host\] at \[host\]/,
    );
    assert.match(
      (await site.ask(`/api/channels/ch1/notes${options.query}`, listener)).text,
      /https:..sponsor.example.offer/,
    );
    const monitor = access === "users" ? { Authorization: `Bearer ${PEER_TOKEN}` } : {};
    assert.match((await site.ask("/metrics", monitor)).text, internal);
  });
}
