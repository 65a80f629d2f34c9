import assert from "node:assert/strict";
import { DAY_MS, MINUTE_MS } from "../../../src/time/span.ts";
import { basic, CLIP, guardedServer } from "../../support/guarded.ts";
import { serverIn } from "../../support/server.ts";
import { scratch } from "../../support/tools.ts";

const RIGHT = { name: "listener", password: "correct horse" };
const cookieOf = ({ headers }) => ({ Cookie: headers["set-cookie"][0].split(";")[0] });

Deno.test("signing in gives a cookie that scripts cannot read, and signing out ends it", async () => {
  await using site = await guardedServer();
  assert.equal(await site.status(CLIP), 401);
  const answer = await site.ask("/api/session", {}, "POST", { ...RIGHT, name: " ＬＩＳＴＥＮＥＲ" });
  assert.deepEqual(answer.json().user, { name: "listener", role: "listener" });
  assert.match(answer.headers["set-cookie"][0], /HttpOnly; SameSite=Lax$/);
  assert.equal(await site.status(CLIP, cookieOf(answer)), 200);
  assert.equal(await site.status("/api/session", cookieOf(answer), "DELETE"), 204);
  assert.equal(await site.status(CLIP, cookieOf(answer)), 401);
});

Deno.test("a session lasts while it is used, and ends when it is not", async () => {
  await using site = await guardedServer('access = "users"\nsession_length = "10d"');
  for (const [days, status] of [[9, 200], [9, 200], [11, 401]]) {
    site.clock.step(days * DAY_MS);
    assert.equal(await site.status(CLIP, site.listener), status);
  }
});

Deno.test("after five wrong passwords even the right one must wait, but not from another address", async () => {
  await using site = await guardedServer('access = "users"\ntrusted_proxies = ["127.0.0.1"]');
  const guesses = Array.from(
    { length: 8 },
    (_, index) => site.status(CLIP, basic("listener", `guess ${index}`)),
  );
  assert.deepEqual((await Promise.all(guesses)).sort(), [401, 401, 401, 401, 401, 429, 429, 429]);
  const limited = await site.ask("/api/session", {}, "POST", RIGHT);
  assert.deepEqual([limited.status, limited.headers["retry-after"]], [429, "60"]);
  assert.equal(await site.status(CLIP, { ...basic("listener"), "X-Forwarded-For": "192.0.2.7" }), 200);
  site.clock.advance(MINUTE_MS);
  assert.equal(await site.status("/api/session", {}, "POST", RIGHT), 200);
});

Deno.test("an unknown name is refused in the same words as a wrong password", async () => {
  await using site = await guardedServer();
  const [unknown, wrong] = await Promise.all(
    ["nobody", "admin"].map((name) => site.ask(CLIP, basic(name, "x"))),
  );
  assert.deepEqual([unknown.status, unknown.text], [401, wrong.text]);
  assert.match(unknown.headers["www-authenticate"], /^Basic realm/);
});

Deno.test("a locked session can do nothing until its password is given, under open access too", async () => {
  await using site = await guardedServer("");
  const unlock = (password) => site.status("/api/session/unlock", site.admin, "POST", { password });
  assert.equal(await site.status("/api/session/lock", site.admin, "POST"), 204);
  assert.equal(await site.status(CLIP, site.admin), 423);
  assert.equal(await site.status("/api/links", site.admin, "DELETE"), 423);
  assert.equal(await site.status(CLIP, site.listener), 200);
  assert.equal(await unlock("wrong horse"), 403);
  assert.equal((await site.ask("/api/session", site.admin)).json().locked, true);
  assert.equal(await unlock("correct horse"), 204);
  assert.equal(await site.status("/api/links", site.admin, "DELETE"), 204);
});

Deno.test("a new password signs out every other browser, and is stored only as a scrypt hash", async () => {
  await using site = await guardedServer();
  const here = cookieOf(await site.ask("/api/session", {}, "POST", RIGHT));
  const change = (password) =>
    site.ask("/api/session/password", here, "PUT", { password, new_password: "合言葉: 山と川と海" });
  assert.equal((await change("not the old one")).status, 403);
  assert.equal(await site.status(CLIP, cookieOf(await change(RIGHT.password))), 200);
  assert.equal(await site.status(CLIP, site.listener), 401);
  assert.equal(await site.status(CLIP, basic("listener", "合言葉: 山と川と海")), 200);
  assert.match(site.server.services.access.users.find("listener").passwordHash, /^\$scrypt\$ln=14,r=8,p=5\$/);
});

Deno.test("the setup link makes one admin, once", async () => {
  using dir = scratch();
  await using server = await serverIn(dir.path, "[channels]");
  const { setupSecret, users } = server.services.access;
  const setUp = async (secret, name) => {
    const body = JSON.stringify({ secret, name, password: "correct horse" });
    return (await (await fetch(`${server.url}/api/setup`, { method: "POST", body })).json()).status ?? "made";
  };
  assert.equal(await setUp("a guess", "a"), 403);
  assert.deepEqual((await Promise.all([setUp(setupSecret, "a"), setUp(setupSecret, "b")])).sort(), [
    409,
    "made",
  ]);
  users.remove(users.list()[0]);
  assert.equal(await setUp(setupSecret, "c"), 403);
});

Deno.test("an admin adds, promotes and removes users, but never the last admin", async () => {
  await using site = await guardedServer();
  const send = (method, path, json) => site.status(`/api/users${path}`, site.admin, method, json);
  const name = `/${encodeURIComponent("佐藤 花子")}`;
  assert.equal(await send("POST", "", { name: "佐藤　花子", password: "long enough" }), 201);
  assert.equal(await send("POST", "", { name: "ADMIN", password: "long enough" }), 409);
  assert.equal(await send("POST", "", { name: "a:b", password: "long enough" }), 400);
  assert.equal(await send("PATCH", name, { role: "admin", password: "short" }), 400);
  assert.equal(await send("DELETE", "/admin"), 409);
  assert.equal(await send("PATCH", "/admin", { role: "listener" }), 409);
  assert.equal(await send("PATCH", name, { role: "admin" }), 200);
  assert.equal(await send("DELETE", "/listener"), 204);
  assert.equal(await site.status(CLIP, site.listener), 401);
  assert.deepEqual((await site.ask("/api/users", site.admin)).json()[1], {
    name: "佐藤 花子",
    role: "admin",
    created: "2015-01-02T09:00:00+00:00",
  });
});
