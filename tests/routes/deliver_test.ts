import assert from "node:assert/strict";
import { submitDataJob } from "../../src/deliver/disc/ptburn/data_job.ts";
import { adminOf, listenerOf } from "../support/admin.ts";
import { fetchBytes, probe } from "../support/audio.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { runOk, scratch, testWith, until } from "../support/tools.ts";
import { filesIn, programme, put, record, STATION } from "../deliver/studio.ts";

const SLOT = { channel: "ch1", days: ["mon"], from: "11:00:02", to: "11:00:08" };
const TRACK = { channel: "ch1", from: "2015-01-05T11:00:11", to: "11:00:13" };

async function running(toml: string) {
  const dir = scratch();
  const clock = new SimulatedClock("2015-01-05T10:00:00Z");
  await record(dir.path, "2015-01-05T11:00:00");
  const server = await serverIn(dir.path, STATION + toml, clock);
  const admin = adminOf(server);
  return {
    ...dir,
    server,
    admin,
    clock,
    url: server.url,
    get: async (path: string) => await (await admin.fetch(path)).json(),
    /** The status and the JSON of an answer. */
    async send(method: string, path: string, body?: unknown, user = admin) {
      const response = await user.send(method, path, body);
      return [response.status, JSON.parse(await response.text() || "null")];
    },
    /** Lets seconds pass until something holds. */
    when: (what: string, check: () => unknown) =>
      until(what, async () => await check() || void clock.advance(1000)),
    async [Symbol.asyncDispose]() {
      await server[Symbol.asyncDispose]();
      dir[Symbol.dispose]();
    },
  };
}

testWith(["ffmpeg"], "a programme added over HTTP is made, published and heard with no sign-in", async () => {
  await using s = await running(`[server]\naccess = "users"\n[dist]\nfolder = "site"\n`);
  assert.equal(
    (await s.send("POST", "/api/merge/programmes", { fields: ["Show", "Acme"], slots: [SLOT] }))[0],
    201,
  );
  assert.deepEqual((await s.get("/api/merge")).next.map((run) => run.ends), [
    "2015-01-05T11:00:08+00:00",
    "2015-01-12T11:00:08+00:00",
  ]);
  s.clock.advance(2 * 3600_000);
  const page = await s.when("the page", async () => (await s.get("/api/dist")).site.pages[0]);
  const base = `${s.url}/dist/${page.path}`;
  const feed = await until(
    "the feed",
    async () => /enclosure url="([^"]+)/.exec(await (await fetch(`${base}feed.xml`)).text())?.[1],
  );
  assert.equal(feed, `${base}2015-01-05_11-00-02.mp3`);
  const { path } = await until(
    "the run to be done",
    async () => (await s.get("/api/merge")).history.find(({ state }) => state === "done"),
  );
  assert.deepEqual(await fetchBytes(feed), await Deno.readFile(path));
  assert.deepEqual(
    await fetchBytes(feed, { headers: { Range: "bytes=10-19" } }),
    (await Deno.readFile(path)).subarray(10, 20),
  );
  assert.equal((await probe(feed)).tags.album, "Show");
  const moved = await fetch(base.slice(0, -1));
  assert.deepEqual([moved.url, (await moved.text()).includes("Acme")], [base, true]);

  await put(s.at("site/notes.txt"), "not the builder's");
  for (
    const path of ["notes.txt", "0".repeat(32), "..%2Faircheck.toml", `${page.path}..%2F..%2Faircheck.toml`]
  ) {
    const response = await fetch(`${s.url}/dist/${path}`);
    assert.deepEqual([response.status, (await response.json()).title], [404, "Not Found"], path);
  }
  assert.doesNotMatch(await (await fetch(`${s.url}/dist/`)).text(), /[0-9a-f]{32}/);
  assert.equal((await s.send("GET", "/api/dist", undefined, listenerOf(s.server)))[0], 403);
});

testWith(
  ["ffmpeg"],
  "the editor keeps comments, and refuses a wrong programme or a stale revision",
  async () => {
    const slot = `from = "11:00", to = "12:00"`;
    await using s = await running(
      `${programme(["One"], slot)}# Sold until March\n${programme(["Two"], slot, "gain = 3 # quiet")}`,
    );
    const { revision, programmes: [, two] } = await s.get("/api/merge/programmes");
    const [status, { errors }] = await s.send("PUT", "/api/merge/programmes/1", {
      ...two,
      slots: [{ ...SLOT, channel: "ch9" }],
    });
    assert.deepEqual([status, errors[0].key], [400, "merge.programmes[1].slots[0].channel"]);
    assert.equal(
      (await s.send("PUT", `/api/merge/programmes/1?revision=${revision}`, {
        ...two,
        fields: ['2 "x"\n[server]'],
      }))[0],
      200,
    );
    assert.equal((await s.send("DELETE", `/api/merge/programmes/0?revision=${revision}`))[0], 409);
    assert.equal((await s.send("DELETE", "/api/merge/programmes/2"))[0], 404);
    assert.equal((await s.send("DELETE", "/api/merge/programmes/0"))[0], 200);
    assert.equal((await s.send("PATCH", "/api/merge", { paused: true }))[0], 204);
    const { paused, programmes } = s.server.services.station.settings.merge;
    assert.deepEqual([paused, programmes.map(({ fields }) => fields)], [true, [['2 "x" [server]']]]);
    assert.match(
      await Deno.readTextFile(s.at("aircheck.toml")),
      /# Sold until March\n\[\[merge.programmes\]\][^]*gain = 3 # quiet/,
    );
  },
);

testWith(
  ["ffmpeg"],
  "past days are made on request, and a failure is an alarm until it is dismissed",
  async () => {
    await using s = await running(programme(["Show"], `from = "11:00:02", to = "11:00:08"`));
    assert.equal((await s.send("POST", "/api/merge/redo", { from: "2015-01-04", to: "2015-01-03" }))[0], 400);
    assert.deepEqual(await s.send("POST", "/api/merge/redo", { from: "2015-01-04", to: "2015-01-09" }), [
      202,
      { runs: 1 },
    ]);
    const alarms = async () =>
      (await s.get("/api/alarms")).alarms.filter(({ kind }) => kind === "merge-failed");
    await until("the alarm", async () => (await alarms()).length);
    assert.deepEqual(await s.send("POST", "/api/merge/dismiss"), [200, { runs: 1 }]);
    assert.deepEqual(await alarms(), []);

    await record(s.path, "2015-01-04T11:00:00");
    s.server.services.station.channel("ch1").catalog.invalidate();
    await s.send("POST", `/api/merge/runs/${(await s.get("/api/merge")).history[0].id}/redo`);
    await until("the file", () => filesIn(s.at("merged")).includes("Show/2015-01-04 11_00_02[Show][][].mp3"));
  },
);

testWith(
  ["ffmpeg", "unzip", "cdrdao"],
  "a listener downloads a disc as a ZIP file, but only an admin saves or burns",
  async () => {
    await using s = await running(`[ptburn]\nfolder = "."\n`);
    const listener = listenerOf(s.server);
    const list = { titles: ['朝/"x"'], tracks: [TRACK] };
    const [, { url, gap_seconds }] = await s.send("POST", "/api/discs/downloads", list, listener);
    const response = await listener.fetch(url);
    const zip = await response.bytes();
    assert.deepEqual([gap_seconds, zip.length], [1, Number(response.headers.get("Content-Length"))]);
    assert.match(response.headers.get("Content-Disposition"), /UTF-8''%E6%9C%9D__x_\.zip$/);
    await put(s.at("disc.zip"), zip);
    await runOk("unzip", ["disc.zip", "-d", "disc"], { cwd: s.path });
    assert.deepEqual(filesIn(s.at("disc")), ["disc.cue", "disc.toc", "track01.wav"]);
    await runOk("cdrdao", ["show-toc", "disc.toc"], { cwd: s.at("disc") });
    assert.match(
      (await s.send("POST", "/api/discs/downloads", { tracks: Array(100).fill(TRACK) }))[1].detail,
      /99 tracks at most/,
    );

    const path = `/api/cut-lists/${encodeURIComponent("朝 / 100%?")}`;
    assert.equal((await s.send("PUT", path, list, listener))[0], 403);
    await s.send("PUT", path, list);
    const [{ name, list: saved }] = (await s.get("/api/cut-lists")).lists;
    assert.deepEqual([name, saved.tracks[0].to, saved], [
      "朝 / 100%?",
      "2015-01-05T11:00:13+00:00",
      await s.get(path),
    ]);
    assert.deepEqual([(await s.send("DELETE", path))[0], (await s.send("GET", path))[0]], [204, 404]);

    const order = { target: "ptburn", list: { ...list, kind: "data" } };
    assert.equal((await s.send("POST", "/api/discs/jobs", order, listener))[0], 403);
    assert.match(
      (await s.send("POST", "/api/discs/jobs", { target: "drive", list }))[1].detail,
      /No drive is set/,
    );
    const [, { id }] = await s.send("POST", "/api/discs/jobs", order);
    await until(
      "the job",
      async () => (await s.get("/api/discs")).jobs.some((job) => job.id === id && job.state === "submitted"),
    );
  },
);

testWith(["ffmpeg"], "with downloads turned off there is no ZIP file either", async () => {
  await using s = await running(`[server]\nexport = false\n`);
  assert.equal(
    (await s.send("POST", "/api/discs/downloads", { tracks: [TRACK] }, listenerOf(s.server)))[0],
    403,
  );
});

testWith(["ffmpeg"], "a backup disc that the robot spoils is an alarm until its job is removed", async () => {
  await using s = await running(`[ptburn]\nfolder = "."\n`);
  const { station, alarms } = s.server.services;
  const id = await submitDataJob(station.settings.ptburn, { titles: ["ch1"], fill: async () => {} });
  const alarm = () => alarms.standing().find(({ kind }) => kind === "disc-failed");
  await Deno.rename(s.at(`${id}.JRQ`), s.at(`${id}.ERR`));
  assert.match((await s.when("the alarm", alarm)).message, /backup disc of ch1/);
  await Deno.remove(s.at(`${id}.ERR`));
  await s.when("the alarm to clear", () => !alarm());
});
