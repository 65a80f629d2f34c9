import assert from "node:assert/strict";
import { ALARM_WORDS } from "../../src/base/words/alarms.ts";
import { ERROR_WORDS } from "../../src/base/words/errors/mod.ts";
import { KIND_NAMES } from "../../src/base/words/kinds.ts";
import { NOTE_WORDS } from "../../src/base/words/notes.ts";
import { say } from "../../src/base/words/phrase.ts";
import { type Pair, SLOT } from "../../src/base/words/template.ts";
import { digestNotice, plainNotice } from "../../src/monitor/notice.ts";
import { localMessage, readerIn } from "../../src/monitor/wording.ts";
import { migrate, openDatabase } from "../../src/state/database.ts";
import { bookIn } from "../monitor/book.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch } from "../support/tools.ts";
import { callsOf } from "./source.ts";

const NOON = "2026-06-01T12:00:00Z";
const CHANNELS = { usb: { title: "FM 本線" } };
const QUIET = say("dead-air", { level: -50, duration: "1m30s" });

Deno.test("every key has both languages, with the same values", () => {
  const slots = (text: string) => [...text.matchAll(SLOT)].map(([slot]) => slot).sort();
  const pairs = Object.values({ ...ALARM_WORDS, ...NOTE_WORDS })
    .flatMap((each) => Object.values(each) as Pair[]);
  for (const [en, ja] of [...pairs, ...ERROR_WORDS, ...Object.values(KIND_NAMES)]) {
    assert.deepEqual(slots(ja), slots(en), en);
    assert.doesNotMatch(en, /[぀-鿿]/);
    if (en !== "state_dir") assert.match(ja, /[぀-鿿]/, en);
  }
  for (const key of Object.keys({ ...ALARM_WORDS, ...NOTE_WORDS })) {
    assert.ok(KIND_NAMES[key.split(".")[0]], key);
  }
});

Deno.test("no alarm is raised, and no event noted, without a key of its own kind", () => {
  const calls = callsOf(/(?:\.raise|(?:[aA]larms|book)\.note)\(/g);
  assert.ok(calls.length > 50);
  for (const { path, args } of calls) {
    assert.match(args, /\bsay\(|\bphrase,?$|, \.\.\.|^\.\.\.args$/, path);
    const [kind, key] = [/^"([\w-]+)"/.exec(args)?.[1], /\bsay\(\s*["`]([\w-]+)/.exec(args)?.[1]];
    if (kind && key) assert.equal(key, kind, path);
  }
});

Deno.test("an alarm names its channel by title, says what to do, and keeps its message for programs", async () => {
  using dir = scratch();
  const settings = 'timezone = "UTC"\n[channels.usb]\ntitle = "FM 本線"\nfolders = ["rec"]\n';
  {
    await using server = await serverIn(dir.path, settings, new SimulatedClock(NOON));
    const phrase = say("log-failed", {
      channel: "usb",
      name: "{folder} $& <b>",
      folder: "logs",
      cause: "ftp://me:pw@nas/",
    });
    server.services.alarms.raise("backup-failed", "a folder", "As before", phrase);
  }
  await using server = await serverIn(dir.path, settings, new SimulatedClock(NOON));
  const ask = async (path: string, language: string) =>
    await (await fetch(server.url + path, { headers: { "Accept-Language": language } })).json();
  const same = {
    subject: "a folder",
    message: "As before",
    message_key: "log-failed",
    subject_title: "FM 本線",
  };
  assert.partialDeepStrictEqual((await ask("/api/events", "en")).events.at(-1), {
    ...same,
    local_message: 'The log "{folder} $& <b>" cannot be written (ftp://me:***@nas/). Check the folder logs.',
  });
  assert.partialDeepStrictEqual((await ask("/api/events", "ja-JP,en;q=0.5")).events.at(-1), {
    ...same,
    local_message:
      "ログ「{folder} $& <b>」を書き込めません（ftp://me:***@nas/）。フォルダ logs を確認してください。",
  });
});

Deno.test("mail is in the language that is set, and a program's notice stays as it was", () => {
  using dir = scratch();
  const clock = new SimulatedClock(NOON);
  using it = bookIn(dir.path, clock);
  it.book.raise("dead-air", "usb", "usb is quiet", QUIET);
  clock.advance(5000);
  it.book.clear("dead-air", "usb");
  const events = it.book.events({ afterId: 0, limit: 9 });
  const sender = (language: "en" | "ja") => ({ name: "A", timeZone: "UTC", ...readerIn(language, CHANNELS) });
  assert.equal(digestNotice(events, sender("en")).title, "[A] ALARM Dead air - FM 本線 and 1 more");
  assert.deepEqual(digestNotice(events, sender("ja")), {
    title: "[A] 警報 無音 - FM 本線 ほか 1 件",
    text: "2026-06-01T12:00:00+00:00 警報 無音 - FM 本線\n" +
      "-50 dBFS 未満の状態が1分30秒続いています。放送を聴いて、送出と入力を確認してください。\n\n" +
      "2026-06-01T12:00:05+00:00 復旧 無音 - FM 本線\n5秒後に復旧しました。発生時の内容：-50 dBFS 未満の状態が1分30秒続いています。\n",
  });
  assert.deepEqual(plainNotice(events[0], sender("ja")), {
    title: "[A] ALARM dead-air usb",
    text: "usb is quiet",
  });
});

Deno.test("alarms and events stored before there were keys open whole, and show their English", () => {
  using dir = scratch();
  const old = openDatabase(dir.path);
  migrate(old, "monitor", [
    `CREATE TABLE alarms (id INTEGER PRIMARY KEY, kind TEXT NOT NULL, subject TEXT NOT NULL, message TEXT NOT NULL,
      raised_ms INTEGER NOT NULL, acknowledged_ms INTEGER, acknowledged_by TEXT);
    CREATE TABLE events (id INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, type TEXT NOT NULL, kind TEXT NOT NULL,
      subject TEXT NOT NULL, message TEXT NOT NULL, alarm_id INTEGER, user TEXT);
    CREATE TABLE monitor_values (name TEXT PRIMARY KEY, json TEXT NOT NULL);
    INSERT INTO alarms VALUES (1, 'source-lost', 'usb', 'It is lost', ${Date.parse(NOON)}, NULL, NULL);
    INSERT INTO events VALUES (1, ${
      Date.parse(NOON)
    }, 'raised', 'source-lost', 'usb', 'It is lost', 1, NULL)`,
  ]);
  old.close();
  const clock = new SimulatedClock(NOON);
  const reader = readerIn("ja", CHANNELS);
  {
    using it = bookIn(dir.path, clock);
    it.book.raise("dead-air", "usb", "usb is quiet", QUIET);
    it.book.note("later", "usb", "From a newer aircheck", { key: "later", values: {} });
  }
  using it = bookIn(dir.path, clock);
  const quiet = "-50 dBFS 未満の状態が1分30秒続いています。放送を聴いて、送出と入力を確認してください。";
  assert.deepEqual(it.book.standing().map((alarm) => localMessage(alarm, reader)), ["It is lost", quiet]);
  it.book.clear("source-lost", "usb");
  assert.deepEqual(
    it.book.events({ afterId: 0, limit: 9 }).map((event) => localMessage(event, reader)),
    ["It is lost", quiet, "From a newer aircheck", "Cleared after 0s: It is lost"],
  );
});
