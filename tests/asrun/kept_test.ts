// The logs that aircheck keeps itself.
import assert from "node:assert/strict";
import { KeptLog } from "../../src/asrun/kept/kept_log.ts";
import { LogLibrary } from "../../src/asrun/library.ts";
import { StreamTitles } from "../../src/record/stream_titles.ts";
import { channelLogs, findLogBackup } from "../../src/station/asrun.ts";
import { startKeptLogs } from "../../src/station/kept_logs.ts";
import { fakeBoxes } from "../monitor/fake_boxes.ts";
import { ffmpeg } from "../support/audio.ts";
import { encode, ONE_LOG, read, TOKYO } from "../support/logs.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const TOKEN = "0123456789abcdef";
const at = (time: string) => Date.parse(`2015-01-01T${time}+09:00`);
const around = () =>
  [-2, 2].map((days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10));

async function entriesOf(station) {
  using library = new LogLibrary();
  const [from, to] = around();
  return (await library.find(channelLogs(station, "ch1"), { from, to })).entries;
}

Deno.test("a kept log ends each entry with the next, and survives a torn line and a lost folder", async () => {
  using dir = scratch();
  const path = dir.at("log/2015-01-01.jsonl");
  const log = new KeptLog(dir.at("log"), () => TOKYO);
  await Deno.writeTextFile(dir.at("log"), "in the way");
  log.follow("A", at("10:00:00"));
  await assert.rejects(log.flush());
  await Deno.remove(dir.at("log"));
  await log.flush();
  await Deno.writeTextFile(path, '{"aircheck":1,"fr', { append: true });
  log.follow("", at("10:01:00"));
  log.follow("A", at("10:01:05"));
  log.follow("10:00 Skipped\nTotal", at("10:03:00"));
  log.begin({ fromMs: at("09:00:00"), text: "late" });
  log.follow("B", at("10:04:00"));
  log.follow("C", at("20:00:00"));
  await log.flush();
  const { rows, said } = read(await Deno.readFile(path));
  assert.deepEqual(rows, [
    "01T10:00:00 01T10:03:00 A",
    "01T10:03:00 01T10:04:00 10:00 Skipped Total",
    "01T09:00:00 - late",
    "01T10:04:00 - B",
    "01T20:00:00 - C",
  ]);
  assert.match(said, /^warning: The line is damaged/);
});

Deno.test("a title that comes in a burst gets the time of its audio", () => {
  const titles = new StreamTitles();
  titles.hear("A");
  titles.advance(3000, undefined);
  titles.hear("A");
  titles.hear("B");
  titles.advance(2000, 100_000);
  titles.advance(500, undefined);
  titles.close();
  assert.deepEqual(titles.recent, [{ text: "A", atMs: 95_000 }, { text: "B", atMs: 98_000 }, {
    text: "",
    atMs: 100_500,
  }]);
});

testWith(["ffmpeg"], "a stream's titles become a log with nothing set", async () => {
  using dir = scratch();
  await ffmpeg([
    "-f",
    "lavfi",
    "-i",
    "sine=d=60:r=48000",
    "-b:a",
    "32k",
    "-write_xing",
    "0",
    "-id3v2_version",
    "0",
    dir.at("a.mp3"),
  ]);
  const audio = await Deno.readFile(dir.at("a.mp3"));
  // Each 960 bytes are 240 ms, and the first three seconds come at once.
  async function* stream() {
    const startMs = performance.now() - 3000;
    for (let block = 0; block < 240; block++) {
      await new Promise((resolve) => setTimeout(resolve, startMs + block * 240 - performance.now()));
      yield audio.slice(block * 960, (block + 1) * 960);
      yield new TextEncoder().encode(
        `\x02StreamTitle='${block < 10 ? "First" : "Second"}';`.padEnd(33, "\0"),
      );
    }
  }
  const stopping = new AbortController();
  const source = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {}, signal: stopping.signal },
    () => new Response(ReadableStream.from(stream()), { headers: { "icy-metaint": "960" } }),
  );
  try {
    await using server = await serverIn(
      dir.path,
      `[channels.ch1]\nfolders = ["rec"]\nsource = { url = "http://127.0.0.1:${source.addr.port}/" }\n`,
    );
    const { station } = server.services;
    await until("both titles", async () => (await entriesOf(station)).length === 2);
    const [first, second] = await entriesOf(station);
    assert.deepEqual([first.text, second.text, first.toMs], ["First", "Second", second.fromMs]);
    assert(Math.abs(first.toMs! - first.fromMs! - 2400) < 300, `${first.toMs! - first.fromMs!} ms`);
    assert.deepEqual(await (await fetch(`${server.url}/api/logs`)).json(), [{
      channel: "ch1",
      name: "Stream titles",
    }]);
    const [from, to] = around();
    assert.match(
      (await findLogBackup(station, "ch1", { from, to })).files[0].backupPath,
      /^log\/Stream titles\/.*jsonl$/,
    );
  } finally {
    stopping.abort();
    await source.finished;
  }
});

Deno.test("a playout system posts what is on air, and its token allows nothing else", async () => {
  using dir = scratch();
  await using server = await serverIn(dir.path, `${ONE_LOG}token = "${TOKEN}"\n[server]\naccess = "users"\n`);
  const { station } = server.services;
  const headers = { Authorization: `Bearer ${TOKEN}` };
  const send = async (path: string, init: RequestInit) => {
    const response = await fetch(server.url + path, init);
    return `${response.status} ${await response.text()}`;
  };
  const post = (body: BodyInit, query = "", own: HeadersInit = headers) =>
    send(`/api/channels/ch1/logs/now${query}`, { method: "POST", body, headers: own });
  const ago = (seconds: number) => String(Math.floor(Date.now() / 1000) - seconds);

  assert.match(
    await post(JSON.stringify({ artist: "Kea", title: "船", length: 20, from: ago(90) })),
    /^201 .*Kea - 船/,
  );
  assert.match(await post(new URLSearchParams({ text: "R&B", token: TOKEN, from: ago(60) }), "", {}), /^201/);
  assert.match(await post("Microphone open", `?from=${ago(30)}`), /^201/);
  assert.match(await post("", "?end=true"), /^204/);
  const [a, b, c] = await entriesOf(station);
  assert.deepEqual([a.toMs! - a.fromMs!, b.text, b.toMs, c.text], [
    20_000,
    "R&B",
    c.fromMs,
    "Microphone open",
  ]);
  assert(c.toMs! - c.fromMs! >= 30_000);

  assert.match(await post("", "?artist=Beyonc%E9&title=D%E9j%E0+Vu"), /^201 .*Beyoncé - Déjà Vu/);
  assert.match(await post(encode("港モータースのお知らせ", "shift_jis")), /^201 .*港モータースのお知らせ/);

  assert.match(await post("A", "", {}), /^401/);
  assert.match(await post("A", "", { Authorization: `Bearer ${TOKEN}x` }), /^401/);
  assert.match(await post(""), /^400 .*text/);
  assert.match(await post('{"text":"A","duration":3}'), /^400 .*duration/);
  assert.match(await post("A", "?length=205000"), /^400 .*seconds/);
  assert.match(await post("A", "?from=2015-01-01T10:00:00"), /^400 .*24 hours/);
  for (const path of ["/api/logs", "/api/channels/ch1/logs/now", "/ch1/live", `/api/logs?token=${TOKEN}`]) {
    assert.match(await send(path, { headers }), /^401/, path);
  }
  assert.match(await send("/api/recording/stop", { method: "POST", headers }), /^401/);
  const [from, to] = around();
  const { files, notes } = await findLogBackup(station, "ch1", { from, to });
  assert(files.length > 0 && !notes[0].text.includes(TOKEN));
});

Deno.test("a contact logs for as long as it is closed, and an unplugged box raises an alarm", async () => {
  using dir = scratch();
  const station = await stationIn(dir.path, `${ONE_LOG}contact = { input = 2 }\n`);
  const { state, driver } = fakeBoxes();
  const raised: string[] = [];
  const alarms = {
    raise: (_kind, _subject, message) => raised.push(message),
    clear() {},
    clearOthers() {},
    note() {},
  };
  await using _service = startKeptLogs(station, alarms, { status: () => [] }, driver);
  await until("the box to be read", () => state.polls > 1);
  state.j2 = 0x0d;
  await until("the entry", async () => (await entriesOf(station)).length === 1);
  const openedMs = Date.now();
  state.j2 = 0x0f;
  await until("its end", async () => (await entriesOf(station))[0].toMs !== undefined);
  const [{ text, fromMs, toMs }] = await entriesOf(station);
  assert(text === "Microphone open" && fromMs! < toMs! && toMs! <= openedMs + 20);
  state.isPlugged = false;
  await until("the alarm", () => raised.length > 0);
  assert.match(raised[0], /contact of the log "CM" of ch1 cannot be read/);
});
