// The real process records, and says what is wrong, whatever else fails.
import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { migrateAccess } from "../../src/access/tables.ts";
import { openDatabase } from "../../src/state/database.ts";
import { recordingsIn } from "../record/support/rig.ts";
import { aircheck, launchAircheck, spawnAircheck } from "../support/aircheck.ts";
import { SMALL_DISK, smallDisk } from "../support/small_disk.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";

const CHANNEL = '[channels.ch1]\nfolders = ["rec"]\nsource = { tone = true }\nformat = "wav"\n';
const OLD = "20150101120000.wav";

function stationFolder(server = "port = 0", channel = "") {
  const dir = scratch();
  writeFileSync(dir.at("aircheck.toml"), `timezone = "UTC"\n[server]\n${server}\n${CHANNEL}${channel}`);
  return dir;
}

const records = (dir) => until("a recording", () => recordingsIn(dir.at("rec")).some((name) => name !== OLD));
/** The recordings that began after a break. One that begins on the hour only follows on. */
const breaksIn = (dir) => recordingsIn(dir.at("rec")).slice(1).filter((name) => !name.endsWith("0000.wav"));
const warnings = async ({ url }) => (await (await fetch(`${url}/healthz`)).json()).warnings ?? [];
const warns = (server, kind: string) => until(kind, async () => (await warnings(server)).includes(kind));
const calms = (server, kind: string) =>
  until(`the end of ${kind}`, async () => {
    const response = await fetch(`${server.url}/healthz`);
    return (await response.json()).warnings?.includes(kind) === false;
  });

async function statusOf(url: string, init?: RequestInit) {
  const response = await fetch(url, init);
  await response.body?.cancel();
  return response.status;
}

testWith(
  ["openssl"],
  "with no certificate and the port taken it records, and listens once it can",
  async () => {
    using stack = new DisposableStack();
    const taken = stack.use(Deno.listen({ hostname: "127.0.0.1", port: 0 }));
    const told: string[] = [];
    await using hook = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
      told.push(await request.text());
      return new Response();
    });
    using dir = stationFolder(
      `port = ${taken.addr.port}\ntls = { cert = "cert.pem", key = "key.pem" }`,
      `[alarms.webhook]\nurl = "http://127.0.0.1:${hook.addr.port}/"\n`,
    );
    await using server = launchAircheck(["start"], { cwd: dir.path });
    await records(dir);
    await until(
      "the webhook",
      () => told.some((body) => /start-failed/.test(body) && /cert\.pem/.test(body)),
    );
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost";
    await runOk("openssl", `${request} -keyout key.pem -out cert.pem`.split(" "), { cwd: dir.path });
    await until("another try", () => /Cannot listen.*another program/.test(server.output()));
    stack.dispose();
    assert.equal(await server.listening(), `https://127.0.0.1:${taken.addr.port}`);
    await until("the all-clear", () => told.some((body) => /cleared/i.test(body)));
    assert.deepEqual(breaksIn(dir), []);
  },
);

Deno.test("a corrupt database is set aside, access stays closed, and nothing old is deleted", async () => {
  using dir = stationFolder('port = 0\naccess = "users"', "keep_days = 30\n");
  await Deno.mkdir(dir.at("state"));
  await Deno.mkdir(dir.at("rec"));
  const rubbish = "not a database ".repeat(500);
  writeFileSync(dir.at("state", "aircheck.db"), rubbish);
  // The first start of a new station would believe the clock, and delete these.
  const old = [OLD, OLD.replace("12", "13")];
  const header =
    "52494646 24100000 57415645 666d7420 10000000 01000100 401f0000 803e0000 02001000 64617461 00100000";
  const wav = Uint8Array.fromHex(header.replaceAll(" ", "") + "01".repeat(4096));
  for (const name of old) writeFileSync(dir.at("rec", name), wav);
  for (const loss of ["corrupt", "removed"]) {
    await using server = await spawnAircheck(["start"], { cwd: dir.path });
    assert.equal(await statusOf(`${server.url}/ch1/live`), 401);
    if (loss === "corrupt") await until("the alarm", () => /Alarm: .* set aside/.test(server.output()));
    assert.equal(readFileSync(dir.at("state", "aircheck-corrupt-1.db"), "utf8"), rubbish);
    const count = old.length + (loss === "corrupt" ? 1 : 2);
    await until("a recording, beside the old ones", () => recordingsIn(dir.at("rec")).length >= count);
    await server.stop();
    assert.deepEqual(recordingsIn(dir.at("rec")).slice(0, 2), old, loss);
    rmSync(dir.at("state", "aircheck.db"));
  }
});

testWith(
  [SMALL_DISK],
  "it records on a read-only state disk, and the users and events return with it",
  async () => {
    using dir = stationFolder();
    await using disk = await smallDisk(dir.at("state"), 4000);
    const password = new TextEncoder().encode("long enough\n");
    const added = await aircheck(["user", "add", "ann", "--admin"], {
      cwd: dir.path,
      input: password,
    });
    assert.equal(added.code, 0, added.stderr);
    await disk.makeReadOnly();
    await using server = await spawnAircheck(["start"], { cwd: dir.path });
    await records(dir);
    await warns(server, "state-failed");
    const asAnn = { headers: { Authorization: `Basic ${btoa("ann:long enough")}` } };
    assert.equal(await statusOf(`${server.url}/api/users`, asAnn), 503);
    assert.equal(await statusOf(`${server.url}/ch1/`), 200);
    for (
      const path of ["dist/news/feed.xml", "api/spots", "api/cut-lists/a"]
    ) {
      assert.equal(await statusOf(`${server.url}/${path}`), 503, path);
    }
    const onAir = `${server.url}/api/channels/ch1/logs/now?token=wrong&text=News`;
    assert.equal(await statusOf(onAir, { method: "POST" }), 401, "a playout system's token is still checked");
    assert.doesNotMatch(server.output(), /setup#/);

    await runOk("mount", ["-o", "remount,rw", disk.path]);
    await calms(server, "state-failed");
    assert.equal(await statusOf(`${server.url}/api/users`, asAnn), 200);
    const { events } = await (await fetch(`${server.url}/api/events?kind=state-failed`, asAnn)).json();
    assert.deepEqual(events.map(({ type }) => type), ["cleared", "raised"]);
    assert.deepEqual(breaksIn(dir), []);
  },
);

async function startsOnFullDisk() {
  using dir = stationFolder();
  await using disk = await smallDisk(dir.at("state"), 4000);
  await disk.fill();
  await using server = await spawnAircheck(["start"], { cwd: dir.path });
  await records(dir);
  await warns(server, "state-failed");
  await disk.free();
  await calms(server, "state-failed");
}

async function meetsLock(when: "at the start" | "later") {
  using dir = stationFolder();
  await Deno.mkdir(dir.at("state"));
  using other = new DatabaseSync(dir.at("state", "aircheck.db"), { timeout: 5000 });
  if (when === "at the start") other.exec("BEGIN EXCLUSIVE");
  await using server = await spawnAircheck(["start"], { cwd: dir.path });
  if (when === "later") other.exec("BEGIN IMMEDIATE");
  await records(dir);
  await warns(server, "state-failed");
  await until("its line in the log", () => /Alarm: .*state database .* locked/.test(server.output()));
  other.exec("ROLLBACK");
  await calms(server, "state-failed");
}

testWith(
  [SMALL_DISK],
  "a database that is full or locked stops no recording, and is an alarm while it lasts",
  async () => {
    const stories = [startsOnFullDisk(), meetsLock("at the start"), meetsLock("later")];
    await Promise.allSettled(stories);
    await Promise.all(stories);
  },
);

Deno.test("a database that becomes corrupt while the server runs is set aside, with no break in the recording", async () => {
  using dir = stationFolder();
  // The table is in the file before the start. A later checkpoint could use up the minute's one check for damage.
  let rootpage;
  {
    using database = openDatabase(dir.at("state"));
    migrateAccess(database);
    ({ rootpage } = database.prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'users'").get()!);
  }
  await using server = await spawnAircheck(["start"], { cwd: dir.path });
  await records(dir);
  {
    using file = await Deno.open(dir.at("state", "aircheck.db"), { write: true });
    await file.seek((Number(rootpage) - 1) * 4096, Deno.SeekMode.Start);
    await file.write(new Uint8Array(4096).fill(0x55));
  }
  await until("the alarm", () => /Alarm: .* set aside/.test(server.output()));
  assert.equal(await statusOf(`${server.url}/api/session`), 200);
  assert.deepEqual(breaksIn(dir), []);
});

Deno.test("a station with no source exits on a corrupt database, and leaves it alone", async () => {
  using dir = scratch();
  writeFileSync(dir.at("aircheck.toml"), 'state_dir = "."\n[server]\nport = 0\n[channels]\n');
  writeFileSync(dir.at("aircheck.db"), "not a database ".repeat(500));
  const { code, stderr } = await aircheck(["start"], { cwd: dir.path });
  assert.deepEqual([code, existsSync(dir.at("aircheck-corrupt-1.db"))], [1, false]);
  assert.match(stderr, /Cannot open the state database/);
});

Deno.test("wrong settings exit 2, are an alarm at a reload, and --last-good runs on the ones before", async () => {
  using dir = stationFolder();
  const run = (...args: string[]) => aircheck(args, { cwd: dir.path });
  // A server begins to take these requests a moment after it listens.
  const firstReload = () =>
    until("the server to take reloads", async () => {
      const result = await run("reload");
      return !/No aircheck is running/.test(result.stderr) && result;
    });
  const good = readFileSync(dir.at("aircheck.toml"), "utf8");
  const save = (text: string) => writeFileSync(dir.at("aircheck.toml"), text);
  save(`${good}bitrat = 1`);
  assert.equal((await run("start", "--last-good")).code, 2, "none has worked yet");
  save(good);
  {
    await using server = await spawnAircheck(["start"], { cwd: dir.path });
    save(`${good}title = "Reloaded"`);
    assert.equal((await firstReload()).code, 0);
    save(`${good}bitrat = 1`);
    const refused = await run("reload");
    assert.deepEqual([refused.code, /bitrat/.test(refused.stderr)], [2, true]);
    assert.ok((await warnings(server)).includes("settings-refused"));
  }
  const [plain, alone] = await Promise.all([run("start"), run("reload")]);
  assert.deepEqual([plain.code, alone.code, /No aircheck is running/.test(alone.stderr)], [2, 1, true]);
  await using server = await spawnAircheck(["start", "--last-good"], { cwd: dir.path });
  assert.equal((await (await fetch(`${server.url}/api/channels/ch1`)).json()).title, "Reloaded");
  assert.ok((await warnings(server)).includes("settings-refused"));
  save(good);
  assert.equal((await firstReload()).code, 0);
  assert.ok(!(await warnings(server)).includes("settings-refused"));
});
