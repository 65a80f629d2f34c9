import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { pruneEntries, readEntries } from "../../../src/access/audit_table.ts";
import { DAY_MS } from "../../../src/time/span.ts";
import { basic, CLIP, guardedServer } from "../../support/guarded.ts";

const ACTOR = { user: "admin", via: "session", address: "192.0.2.1" };
const entriesOf = async (site, query = "") =>
  (await site.ask(`/api/audit?${query}`, site.admin)).json().entries;

Deno.test("the trail tells who listened, exported and changed what, with one line for a listener's many ranges", async () => {
  await using site = await guardedServer();
  for (let start = 0; start < 500; start += 100) {
    await site.ask(CLIP, { ...site.listener, Range: `bytes=${start}-` });
  }
  await site.ask(`${CLIP}&download`, basic("admin"));
  await site.ask(CLIP, basic("admin", "a slip"));
  await site.ask("/api/users/listener", site.admin, "DELETE");
  const entries = await entriesOf(site);
  assert.deepEqual(entries.map(({ user, via, action, detail }) => [user, via, action, detail]), [
    ["admin", "session", "user-remove", "listener"],
    ["", "anonymous", "wrong-password", "admin"],
    ["admin", "basic", "export", ""],
    ["listener", "session", "listen", ""],
  ]);
  assert.partialDeepStrictEqual(entries[3], {
    time: "2015-01-02T09:00:00+00:00",
    address: "127.0.0.1",
    channel: "ch1",
    from: "2015-01-01T12:00:00+00:00",
    to: "2015-01-01T12:00:05+00:00",
  });
});

Deno.test("segments heard one after another make one line with their whole span", async () => {
  await using site = await guardedServer();
  for (const second of [10, 16, 22, 50]) {
    await site.ask(`/ch1/2015-01-01T12:00:${second}?duration=6`, site.listener);
  }
  const spans = (await entriesOf(site)).map(({ from, to }) => `${from.slice(17, 19)}-${to.slice(17, 19)}`);
  assert.deepEqual(spans, ["50-56", "10-28"]);
});

Deno.test("the trail is filtered by day, action and text, and read a page at a time", async () => {
  await using site = await guardedServer();
  for (const [action, detail] of [["a", "one"], ["b", "100%"], ["a", "three"]]) {
    site.server.services.access.trail.note(ACTOR, action, detail);
    site.clock.step(DAY_MS);
  }
  const details = async (query) => (await entriesOf(site, query)).map(({ detail }) => detail);
  assert.deepEqual(await details("from=2015-01-03&to=2015-01-03"), ["100%"]);
  assert.deepEqual(await details("action=a"), ["three", "one"]);
  assert.deepEqual(await details("search=%25"), ["100%"]);
  const { next } = (await site.ask("/api/audit?limit=2", site.admin)).json();
  assert.deepEqual(await details(`before=${next}`), ["one"]);
  assert.equal(await site.status("/api/audit?limit=lots", site.admin), 400);
});

Deno.test("the CSV holds every line, and no cell that a spreadsheet would run", async () => {
  await using site = await guardedServer();
  const { trail } = site.server.services.access;
  for (let count = 0; count < 1100; count++) trail.note(ACTOR, "test", String(count));
  trail.note(ACTOR, "test", '=SUM(1,2) "朝"\nnext');
  const rows = parse((await site.ask("/api/audit.csv?action=test", site.admin)).text, {
    bom: true,
    columns: true,
  });
  assert.equal(rows.length, 1101);
  assert.equal(rows[0].detail, `'=SUM(1,2) "朝"\nnext`);
  assert.deepEqual(new Set(rows.map(({ time }) => time)), new Set(["2015-01-02T09:00:00+00:00"]));
});

Deno.test("old lines go, but not for a wrong clock, and no amount of one action pushes out another", async () => {
  await using site = await guardedServer("audit_keep_days = 2");
  const { access: { trail }, station: { database } } = site.server.services;
  const details = () => readEntries(database, { limit: 99 }).map(({ detail }) => detail);
  trail.note(ACTOR, "change", "old");
  site.clock.step(3650 * DAY_MS);
  site.clock.advance(DAY_MS);
  trail.note(ACTOR, "change", "in the wrong year");
  assert.deepEqual(details(), ["in the wrong year", "old"]);
  site.clock.advance(3 * DAY_MS);
  trail.note(ACTOR, "change", "kept");
  for (const detail of ["1", "2", "3"]) trail.note(ACTOR, "listen", detail);
  assert.deepEqual(details(), ["3", "2", "1", "kept"]);
  pruneEntries(database, () => false, 2);
  assert.deepEqual(details(), ["3", "2", "kept"]);
});
