import assert from "node:assert/strict";
import { adminOf } from "../support/admin.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, until } from "../support/tools.ts";
import { passUntil } from "./book.ts";
import { HEAD, mailServer } from "./mail_server.ts";

const NOON = "2026-06-01T12:00:00Z";

function webhook(userinfo = "") {
  const taken: { headers: Headers; json: Record<string, unknown> }[] = [];
  const state = { status: (_json: Record<string, unknown>) => 200 };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const headers = new Headers(request.headers);
    const json = await request.json();
    const status = state.status(json);
    if (status === 200) taken.push({ headers, json });
    return new Response(null, { status, headers: { Location: "/elsewhere" } });
  });
  const toml =
    `${HEAD}[alarms.webhook]\nurl = "http://${userinfo}127.0.0.1:${server.addr.port}/hooks/s3cret"\n`;
  const told = () => taken.map(({ json }) => `${json.type} ${json.subject}`);
  return { taken, told, state, toml, [Symbol.asyncDispose]: () => server.shutdown() };
}

Deno.test("the webhook is posted each change of an alarm and a test, and no mere note", async () => {
  using dir = scratch();
  await using hook = webhook("me:p%40ss@");
  await using server = await serverIn(
    dir.path,
    `${hook.toml}headers = { X-Key = "k" }`,
    new SimulatedClock(NOON),
  );
  const { alarms } = server.services;
  alarms.raise("merge-failed", "News", "Cannot cut <!channel> & co");
  alarms.note("folder-changed", "ch1", "Moved");
  alarms.acknowledge(1, "ana");
  alarms.clear("merge-failed", "News");
  assert.deepEqual(await (await adminOf(server).send("POST", "/api/alarms/test")).json(), {
    targets: ["webhook"],
  });
  await until("four posts", () => hook.taken.length === 4);
  assert.deepEqual(hook.told(), ["raised News", "acknowledged News", "cleared News", "note alarms"]);
  const [{ headers, json }] = hook.taken;
  assert.deepEqual(json, {
    id: 1,
    time: "2026-06-01T12:00:00+00:00",
    type: "raised",
    kind: "merge-failed",
    subject: "News",
    message: "Cannot cut <!channel> & co",
    alarm_id: 1,
    user: null,
    station: "rec-a",
    text: "[rec-a] ALARM merge-failed News: Cannot cut &lt;!channel&gt; &amp; co",
  });
  assert.deepEqual(["X-Key", "Content-Type", "Authorization"].map((name) => headers.get(name)), [
    "k",
    "application/json",
    `Basic ${btoa("me:p@ss")}`,
  ]);
});

Deno.test("a webhook that fails is an alarm, and gets what it missed once and in order after a restart", async () => {
  using dir = scratch();
  await using hook = webhook();
  const clock = new SimulatedClock(NOON);
  {
    await using server = await serverIn(dir.path, hook.toml, clock);
    const { alarms } = server.services;
    alarms.raise("merge-failed", "one", "Failed");
    await until("the first post", () => hook.taken.length === 1);
    hook.state.status = () => 302;
    alarms.raise("merge-failed", "two", "Failed");
    alarms.clear("merge-failed", "one");
    await passUntil(clock, 4000, "the alarm", () => alarms.isStanding("notify-failed", "webhook"));
    assert.match(alarms.standing()[1].message, /^Cannot send alarms by webhook: 127.0.0.1:\d+ answered 302$/);
  }
  hook.state.status = () => 200;
  await using server = await serverIn(dir.path, hook.toml, clock);
  await until("the rest", () => hook.taken.length === 3);
  assert.deepEqual(hook.told(), ["raised one", "raised two", "cleared one"]);
  assert.equal(server.services.alarms.isStanding("notify-failed", "webhook"), false);
});

Deno.test("a message that the webhook refuses does not hold up the next, and its URL is never told", async () => {
  using dir = scratch();
  const hook = webhook();
  const clock = new SimulatedClock(NOON);
  await using server = await serverIn(dir.path, hook.toml, clock);
  const { alarms } = server.services;
  hook.state.status = ({ subject }) => subject === "one" ? 400 : 200;
  for (const subject of ["one", "two"]) alarms.raise("merge-failed", subject, "Failed");
  await until(
    "the second post",
    () => hook.taken.length > 0 && !alarms.isStanding("notify-failed", "webhook"),
  );
  assert.deepEqual(hook.told(), ["raised two"]);
  await hook[Symbol.asyncDispose]();
  alarms.clear("merge-failed", "one");
  await passUntil(clock, 4000, "the alarm", () => alarms.isStanding("notify-failed", "webhook"));
  assert.match(alarms.standing()[1].message, /cannot be reached/);
  assert.doesNotMatch(JSON.stringify(alarms.events({ limit: 100 })), /s3cret/);
});

Deno.test("alarms that come together share one mail, and their text cannot add a header", async () => {
  using dir = scratch();
  await using smtp = await mailServer();
  const clock = new SimulatedClock(NOON);
  await using server = await serverIn(
    dir.path,
    `${smtp.toml}security = "none"\nuser = "me"\npassword = "right"`,
    clock,
  );
  for (const subject of ["x\r\nBcc: c@example.org", "b", "c"]) {
    server.services.alarms.raise("merge-failed", subject, "No room");
  }
  await passUntil(clock, 1000, "the mail", () => smtp.mails.length === 1);
  const [{ to, user, text }] = smtp.mails;
  assert.deepEqual([to, user], [["a@example.org", "b@example.org"], "me"]);
  const head = text.split("\r\n\r\n")[0].replaceAll("\r\n ", " ");
  assert.match(head, /^Subject: \[rec-a\] ALARM merge-failed x.* and 2 more\r$/m);
  assert.doesNotMatch(head, /^Bcc/m);
  assert.match(text, /2026-06-01T12:00:00\+00:00 ALARM merge-failed c\r\nNo room/);
  server.services.alarms.clear("merge-failed", "b");
  await passUntil(clock, 5000, "the next mail", () => smtp.mails.length === 2);
  assert.match(smtp.mails[1].text, /^Subject: \[rec-a\] CLEARED merge-failed b\r$/m);
});

Deno.test("a password is not sent in the clear unasked, and mending the settings sends what waited", async () => {
  using dir = scratch();
  await using smtp = await mailServer();
  const clock = new SimulatedClock(NOON);
  await using server = await serverIn(dir.path, `${smtp.toml}user = "me"\npassword = "right"`, clock);
  const { alarms, station } = server.services;
  alarms.raise("merge-failed", "News", "No room");
  await passUntil(clock, 5000, "the alarm", () => alarms.isStanding("notify-failed", "email"));
  assert.deepEqual([smtp.passwords, smtp.mails], [[], []]);
  await Deno.writeTextFile(dir.at("aircheck.toml"), smtp.toml);
  await station.reload();
  await passUntil(clock, 1000, "the mail", () => alarms.standing().length === 1);
  assert.match(smtp.mails[0].text, /Subject: \[rec-a\] ALARM merge-failed News\r/);
});
