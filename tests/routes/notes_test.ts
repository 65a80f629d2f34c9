import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { listenerOf } from "../support/admin.ts";
import { guardedServer, PEER_TOKEN } from "../support/guarded.ts";

const [NOTES, HOLDS] = ["notes", "holds"].map((name) => `/api/channels/ch1/${name}`);
const DRAFT = { from: "2015-01-01T12:00:10", to: "12:00:20", text: "ｷｬﾝﾍﾟｰﾝ <b>cut</b> short" };

Deno.test("anyone signed in adds notes, only an admin holds, and all of it is audited", async () => {
  await using rig = await guardedServer('access = "open"');
  const { ask, status, admin, listener } = rig;
  const peer = { Authorization: `Bearer ${PEER_TOKEN}` };
  const refused = [[NOTES, {}], [NOTES, peer], [HOLDS, {}], [HOLDS, listener]] as const;
  assert.deepEqual(await Promise.all(refused.map(([path, who]) => status(path, who, "POST", DRAFT))), [
    401,
    403,
    401,
    403,
  ]);
  const note = (await ask(NOTES, listener, "POST", DRAFT)).json();
  const hold = (await ask(HOLDS, admin, "POST", DRAFT)).json();
  assert.deepEqual([note.by, note.text, note.to], ["listener", DRAFT.text, "2015-01-01T12:00:20+00:00"]);
  assert.deepEqual((await ask(`${NOTES}?from=2015-01-01&to=2015-01-01`)).json(), {
    entries: [note],
    problems: [],
  });
  assert.deepEqual((await ask(`${NOTES}?from=2015-01-01T12:00:20`)).json().entries, []);
  assert.deepEqual(readdirSync(rig.dir.at("rec")), ["20150101120000.mp3"]);

  const search = async (q: string) =>
    (await ask(`/api/channels/ch1/logs/search?from=2015-01-01&q=${encodeURIComponent(q)}`)).json();
  assert.deepEqual(await search("きゃんぺーん CUT"), {
    total: 0,
    entries: [],
    notes: [note, hold],
    problems: [],
  });
  assert.deepEqual((await search("other")).notes, []);

  const removals = [
    [`${NOTES}/${note.id}`, listenerOf(rig.server, "bob").headers, 403],
    [`${HOLDS}/${hold.id}`, listener, 403],
    [`${NOTES}/${hold.id}`, admin, 404],
    [`${NOTES}/${note.id}`, listener, 204],
    [`${HOLDS}/${hold.id}`, admin, 204],
    [`${HOLDS}/${hold.id}`, admin, 404],
  ] as const;
  for (const [path, who, expected] of removals) {
    assert.equal(await status(path, who, "DELETE"), expected, path);
  }
  const { entries } = (await ask("/api/audit", admin)).json();
  assert.deepEqual(
    entries.map(({ action, user, from }) => `${action} ${user} ${from}`).reverse(),
    [
      "note-add listener",
      "hold-add admin",
      "note-remove listener",
      "hold-remove admin",
    ].map((line) => `${line} ${note.from}`),
  );
});

Deno.test("a bad note is refused with its cause, and notes added at once are all kept", async () => {
  await using rig = await guardedServer();
  const bad = [[{ text: " " }, /needs some text/], [{ text: "x".repeat(2001) }, /2000/], [{
    to: "2014-01-01",
  }, /not after/], [
    { from: "soon" },
    /not a time/,
  ]] as const;
  for (const [change, message] of bad) {
    const answer = await rig.ask(NOTES, rig.listener, "POST", { ...DRAFT, ...change });
    assert.equal(answer.status, 400);
    assert.match(answer.json().detail, message);
  }
  await Promise.all([..."abcdefgh"].map((text) => rig.ask(NOTES, rig.listener, "POST", { ...DRAFT, text })));
  assert.equal((await rig.ask(NOTES, rig.listener)).json().entries.length, 8);
  assert.equal(await rig.status(NOTES), 401);
});
