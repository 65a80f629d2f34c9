import assert from "node:assert/strict";
import { startRelay } from "../../src/monitor/relay.ts";
import { adminOf, listenerOf } from "../support/admin.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, until } from "../support/tools.ts";
import { bookIn, passUntil, story } from "./book.ts";
import { fakeBoxes } from "./fake_boxes.ts";

const NOON = "2026-06-01T12:00:00Z";
const WATCHED = 'timezone = "UTC"\n[channels.ch1]\nfolders = ["rec"]\nstall_after = "1h"\n';
const get = async (url: string) => await (await fetch(url)).json();

Deno.test("an alarm is raised once and cleared once, and stands acknowledged through a restart", async () => {
  using dir = scratch();
  {
    await using server = await serverIn(dir.path, WATCHED, new SimulatedClock(NOON));
    server.services.alarms.clear("files-stalled", "ch1");
    for (const _again of [1, 2]) {
      server.services.alarms.raise("files-stalled", "ch1", "Lost http://me:hunter2@studio/");
    }
    const refusals = [fetch(`${server.url}/api/alarms/1/acknowledge`, { method: "POST" })]
      .concat(
        listenerOf(server).send("POST", "/api/alarms/acknowledge"),
        adminOf(server).send("POST", "/api/alarms/7/acknowledge"),
      );
    assert.deepEqual((await Promise.all(refusals)).map(({ status }) => status), [401, 403, 404]);
    await adminOf(server, "ana").send("POST", "/api/alarms/1/acknowledge");
    await adminOf(server, "ben").send("POST", "/api/alarms/acknowledge");
  }
  await using server = await serverIn(dir.path, WATCHED, new SimulatedClock("2026-06-01T12:00:30Z"));
  const { alarms } = server.services;
  alarms.raise("files-stalled", "ch1", "Still lost");
  assert.deepEqual(await get(`${server.url}/api/alarms`), {
    alarms: [{
      id: 1,
      kind: "files-stalled",
      subject: "ch1",
      message: "Lost http://me:***@studio/",
      message_key: null,
      message_values: {},
      local_message: "Lost http://me:***@studio/",
      subject_title: "ch1",
      raised: "2026-06-01T12:00:00+00:00",
      acknowledged: { time: "2026-06-01T12:00:00+00:00", by: "ana" },
    }],
  });
  for (const _again of [1, 2]) alarms.clear("files-stalled", "ch1");
  const { events } = await get(`${server.url}/api/events`);
  assert.partialDeepStrictEqual(events, [
    { id: 3, type: "cleared", alarm_id: 1, message: "Cleared after 30s: Lost http://me:***@studio/" },
    { id: 2, type: "acknowledged", user: "ana" },
    { id: 1, type: "raised", user: null },
  ]);
  assert.equal(events.length, 3);
});

Deno.test("events are paged and filtered, and a bad query names its fault", async () => {
  using dir = scratch();
  const clock = new SimulatedClock(NOON);
  await using server = await serverIn(dir.path, 'timezone = "UTC"', clock);
  for (const [kind, subject] of ["ax", "bx", "ay", "by"]) {
    server.services.alarms.note(kind, subject, "Something");
    clock.advance(8 * 3_600_000);
  }
  const ids = async (query: string) =>
    (await get(`${server.url}/api/events?${query}`)).events.map(({ id }: never) => id);
  assert.deepEqual(await ids("limit=2&kind="), [4, 3]);
  assert.deepEqual(await ids("before=3"), [2, 1]);
  assert.deepEqual(await ids("after=1&limit=2"), [2, 3]);
  assert.deepEqual(await ids("kind=a&subject=y"), [3]);
  assert.deepEqual(await ids("from=2026-06-01T13:00:00&to=2026-06-01"), [2]);
  assert.deepEqual(await ids("kind=' OR 1=1 --"), []);
  for (
    const [query, why] of [["limit=1001", /limit: must be at most 1000/], [
      "after=x",
      /after: must be a whole/,
    ], ["from=noon", /noon/]] as const
  ) {
    const { status, detail } = await get(`${server.url}/api/events?${query}`);
    assert.equal(status, 400);
    assert.match(detail, why);
  }
});

Deno.test("alarms work while the database cannot be written, and are stored once it can", () => {
  using dir = scratch();
  const clock = new SimulatedClock(NOON);
  using first = bookIn(dir.path, clock);
  first.book.note("first", "ch1", "Stored");
  first.database.exec("PRAGMA query_only = ON");
  first.book.raise("disk-low", "/rec", "Full");
  first.book.raise("write-error", "ch1", "Full");
  first.book.clear("write-error", "ch1");
  const told = [
    "note first ch1",
    "raised disk-low /rec",
    "raised write-error ch1",
    "cleared write-error ch1",
  ];
  assert.deepEqual(story(first.book), told);
  assert.deepEqual(first.book.events({ limit: 2, subject: "ch1" }).map(({ id }) => id), [4, 3]);
  first.database.exec("PRAGMA query_only = OFF");
  first.book.store();
  using second = bookIn(dir.path, clock);
  assert.deepEqual([story(second.book), second.book.standing().length], [told, 1]);
});

Deno.test("/healthz tells anyone the status, names the failing channels to a reader, and forgets one that leaves the settings", async () => {
  using dir = scratch();
  await using server = await serverIn(
    dir.path,
    `${WATCHED}[channels.ch2]\nfolders = ["two"]\n[server]\naccess = "users"\npeer_tokens = ["0123456789abcdef"]`,
  );
  const { alarms, station } = server.services;
  const health = async (headers = { Authorization: "Bearer 0123456789abcdef" }) => {
    const response = await fetch(`${server.url}/healthz`, { headers });
    return [response.status, await response.json()];
  };
  alarms.raise("master-clock-lost", "clock", "Gone");
  assert.deepEqual(await health(), [200, { status: "ok", failing: [], warnings: ["master-clock-lost"] }]);
  alarms.clear("master-clock-lost", "clock");
  alarms.raise("files-stalled", "ch1", "A secret path");
  const failing = [{ channel: "ch1", problems: ["files-stalled"] }];
  assert.deepEqual(await health(), [503, { status: "failing", failing, warnings: [] }]);
  assert.deepEqual(await health({}), [503, { status: "failing" }]);
  for (const path of ["/metrics", "/api/status", "/api/events", "/api/alarms"]) {
    assert.equal((await fetch(server.url + path)).status, 401);
  }
  await Deno.writeTextFile(dir.at("aircheck.toml"), '[channels.ch2]\nfolders = ["two"]');
  await station.reload();
  assert.deepEqual(await health(), [200, { status: "ok", failing: [], warnings: [] }]);
});

Deno.test("the relay closes on an alarm, opens on its acknowledgement, and is set again after unplugging", async () => {
  using dir = scratch();
  const clock = new SimulatedClock(NOON);
  using opened = bookIn(dir.path, clock);
  const { book } = opened;
  const { state, driver } = fakeBoxes();
  await using _relay = startRelay({ output: 2, until: "acknowledged", invert: false }, book, clock, driver);
  book.raise("dead-air", "ch1", "Quiet");
  await until("the relay to close", () => state.relays[1]);
  Object.assign(state, { isPlugged: false, relays: [false, false] });
  await passUntil(clock, 5000, "its own alarm", () => book.isStanding("contact-lost", "relay"));
  state.isPlugged = true;
  await passUntil(clock, 5000, "it to close again", () => state.relays[1] && book.standing().length === 1);
  book.acknowledge(1, "ana");
  await until("it to open", () => !state.relays[1]);
  assert.equal(state.relays[0], false);
});

Deno.test("an inverted relay is closed only while all is well and aircheck runs", async () => {
  using dir = scratch();
  const clock = new SimulatedClock(NOON);
  using opened = bookIn(dir.path, clock);
  const { state, driver } = fakeBoxes();
  {
    await using _relay = startRelay(
      { output: 1, until: "cleared", invert: true },
      opened.book,
      clock,
      driver,
    );
    await until("the relay to close", () => state.relays[0]);
    opened.book.raise("dead-air", "ch1", "Quiet");
    opened.book.acknowledge(1, "ana");
    await until("it to open", () => !state.relays[0]);
    opened.book.clear("dead-air", "ch1");
    await until("it to close", () => state.relays[0]);
  }
  assert.equal(state.relays[0], false);
});
