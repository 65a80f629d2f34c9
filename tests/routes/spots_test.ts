import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import { parse } from "csv-parse/sync";
import { chain, DECOY, FRIDAY, GARAGE, MONDAY, OFF_AIR, part, save, speech } from "../spots/sounds.ts";
import { adminOf, listenerOf } from "../support/admin.ts";
import { aircheck } from "../support/aircheck.ts";
import { NOON, ONE_CHANNEL } from "../support/archive.ts";
import { decodeWithFfmpeg } from "../support/audio.ts";
import { ONE_LOG, writeFiles } from "../support/logs.ts";
import { startS3 } from "../support/s3.ts";
import { serverIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, testWith, until } from "../support/tools.ts";

const starts = ({ airings }) => airings.map(({ from }) => Math.round((Date.parse(from) - NOON) / 1000));

testWith(
  ["ffmpeg"],
  "the API finds an upload, a range and a saved spot, also on a peer and in a bucket",
  async () => {
    using dir = scratch();
    using far = scratch();
    await writeFiles(dir.path, { "rec/.keep": "" });
    await save(dir.at("rec/20150101120000.mp3"), chain(speech(9, 2), GARAGE, speech(10, 4), GARAGE), OFF_AIR);
    await save(dir.at("rec/20150101120100.flac"), chain(speech(11, 3), GARAGE));
    await Deno.writeTextFile(dir.at("rec/20150101120200.mp3"), "ruined ".repeat(5000));
    // Past the 1 MB that other requests may have.
    const wav = await Deno.readFile(await save(dir.at("a.wav"), GARAGE, ["-ar", "48000", "-ac", "2"]));
    const m4a = await Deno.readFile(await save(dir.at("a.m4a"), GARAGE));
    await using server = await serverIn(dir.path, ONE_CHANNEL);
    const [admin, listener] = [adminOf(server), listenerOf(server)];
    const searched = async (query: string, body?: Uint8Array) => {
      const started = await listener.fetch(`/api/channels/ch1/searches?from=2015-01-01&${query}`, {
        method: "POST",
        body,
      });
      assert.equal(started.status, 202, await started.text());
      return await until("the search", async () => {
        const search = await (await listener.fetch(started.headers.get("Location")!)).json();
        return search.state !== "running" && search;
      });
    };

    const upload = await searched("file=../garage 6s.wav", wav);
    assert.deepEqual([upload.spots, upload.progress, starts(upload.result)], [["garage 6s"], 1, [2, 12, 63]]);
    const ruined = upload.result.unsearched.find(({ reason }) => reason !== "not-recorded");
    assert.deepEqual([ruined.from, ruined.reason], ["2015-01-01T12:02:00+00:00", "damaged"]);
    assert.deepEqual(starts((await searched("file=a.m4a", m4a)).result), [2, 12, 63]);
    assert.deepEqual(starts((await searched("like_from=2015-01-01T12:00:02&like_to=12:00:08")).result), [
      2,
      12,
      63,
    ]);

    const post = (path: string, body?: BodyInit) => admin.fetch(path, { method: "POST", body });
    assert.equal((await (await post(`/api/spots?search=${upload.id}&name=a/b`)).json()).seconds, 6);
    const refusals: [Promise<Response>, number, RegExp][] = [
      [post("/api/spots?file=a.wav&name=a/b", wav), 409, /already a spot "a\/b"/],
      [post("/api/spots?file=a.txt", "words"), 400, /Cannot use a.txt as a spot/],
      [post("/api/channels/ch1/searches"), 400, /from 1 to 20 spots/],
      [
        post("/api/channels/ch1/searches?like_from=2015-01-01T13:00&like_to=13:00:10"),
        400,
        /nothing is recorded/,
      ],
      [admin.fetch("/api/channels/ch1/find?spot=other"), 404, /no saved spot "other"/],
    ];
    for (const [asked, status, detail] of refusals) {
      const problem = await (await asked).json();
      assert.match(problem.detail, detail);
      assert.equal(problem.status, status);
    }
    assert.deepEqual(
      starts(await (await listener.fetch("/api/channels/ch1/find?spot=a/b&to=2015-01-01T12:00:10")).json()),
      [2],
    );
    assert.equal((await admin.fetch("/api/spots/a%2Fb", { method: "DELETE" })).status, 204);
    assert.deepEqual(await (await listener.fetch("/api/spots")).json(), { spots: [] });
    const advert = "Visit https://garage.example now";
    await (await post(`/api/spots?search=${upload.id}&name=${advert}`)).text();
    assert.equal((await (await listener.fetch("/api/spots")).json()).spots[0].name, advert);

    await Deno.remove(dir.at("rec/20150101120200.mp3"));
    server.services.station.channel("ch1").catalog.invalidate();
    await writeFiles(far.path, { "aircheck.toml": ONE_CHANNEL.replace("rec", `${server.url}/ch1`) });
    const remote = await aircheck(["find", "ch1", "--spot", dir.at("a.wav"), "--full"], { cwd: far.path });
    assert.deepEqual(starts(JSON.parse(remote.stdout)), [2, 12, 63], remote.stderr);

    await using s3 = await startS3(far.path);
    const name = "ch1/20150101120000.mp3";
    await (await fetch(`${s3.endpoint}/logs/${name}`, {
      method: "PUT",
      body: await Deno.readFile(dir.at("rec/20150101120000.mp3")),
    })).text();
    await writeFiles(far.path, { "aircheck.toml": ONE_CHANNEL.replace("rec", "s3://logs/ch1") + s3.toml });
    const bucket = await aircheck(["find", "ch1", "--spot", dir.at("a.wav"), "--full"], { cwd: far.path });
    assert.deepEqual(starts(JSON.parse(bucket.stdout)), [2, 12], bucket.stderr);
  },
);

testWith(
  ["ffmpeg"],
  "a search can be cancelled, and prints are made ahead and go with their recording",
  async () => {
    using dir = scratch();
    await writeFiles(dir.path, { "rec/.keep": "", "ahead/.keep": "" });
    await save(dir.at("rec/20150101120000.wav"), chain(GARAGE, GARAGE));
    // Ten hours of silence, which take no room but long to search.
    await Deno.truncate(
      await save(dir.at("rec/20150101130000.wav"), GARAGE, ["-seekable", "0"]),
      36_000 * 32_000,
    );
    for (const name of ["20150101120000", "20150101130000"]) await save(dir.at(`ahead/${name}.wav`), GARAGE);
    const clock = new SimulatedClock("2024-01-01T00:00:00Z");
    await using server = await serverIn(
      dir.path,
      `${ONE_CHANNEL}[channels.ch2]\nfolders = ["ahead"]\nprints_ahead = true\n`,
      clock,
    );
    const cached = (id: string) =>
      Array.fromAsync(Deno.readDir(dir.at(`state/cache/${id}/prints-1`))).then(
        ({ length }) => length,
        () => 0,
      );
    await until("the prints", async () => await cached("ch2") === 2);
    assert.equal(await cached("ch1"), 0);
    await Deno.remove(dir.at("ahead/20150101120000.wav"));
    await until("the sweep", async () => (clock.advance(60_000), await cached("ch2") === 1));

    const query = "like_from=2015-01-01T12:00:00&like_to=12:00:06";
    const { id } = await (await fetch(`${server.url}/api/channels/ch1/searches?${query}`, { method: "POST" }))
      .json();
    assert.equal((await fetch(`${server.url}/api/searches/${id}`, { method: "DELETE" })).status, 204);
    const search = () => fetch(`${server.url}/api/searches/${id}`).then((response) => response.json());
    assert.equal(
      await until("its end", async () => (await search()).state.replace("running", "")),
      "cancelled",
    );
  },
);

testWith(["ffmpeg"], "a report on a spot reconciles the log with what was heard", async () => {
  using dir = scratch();
  await writeFiles(dir.path, {
    "rec/.keep": "",
    "logs/20150101.csv": ["120004,120014", "121000,121010", "122000,122010", "123000,123010", "130000,130010"]
      .map((times) => `${times},Bakery\n`).join(""),
  });
  const aired = {
    "00": MONDAY,
    "10": FRIDAY,
    "20": chain(part(MONDAY, 0, 4), speech(8, 6)),
    "30": DECOY,
    "40": MONDAY,
  };
  for (const [minute, audio] of Object.entries(aired)) {
    await save(dir.at(`rec/2015010112${minute}00.wav`), chain(audio, speech(9, 5)));
  }
  await using server = await serverIn(dir.path, ONE_LOG);
  for (const [name, audio] of Object.entries({ "<monday>": MONDAY, friday: FRIDAY })) {
    const body = await Deno.readFile(await save(dir.at("spot.wav"), audio));
    assert.equal(
      (await (await adminOf(server).fetch(`/api/spots?file=a.wav&name=${name}`, { method: "POST", body }))
        .json()).name,
      name,
    );
  }
  const text = async (path: string) =>
    await (await fetch(`${server.url}${path}from=2015-01-01&spot=<monday>`)).text();
  const rowsOf = (csv: string) => parse(csv, { columns: true, bom: true });

  const rows = rowsOf(await text("/api/channels/ch1/logs/report.csv?q=bakery&"));
  const outcomes = (all) =>
    all.filter(({ outcome }) => outcome).map((
      { from, outcome, spot, also },
    ) => [from.slice(11, 19), outcome, spot, also]);
  assert.deepEqual(outcomes(rows), [
    ["12:00:04", "heard", "<monday>", ""],
    ["12:10:00", "wrong-cut", "friday", ""],
    ["12:20:00", "cut-short", "<monday>", "friday"],
    ["12:30:00", "not-heard", "", ""],
    ["", "not-logged", "<monday>", ""],
    ["13:00:00", "not-searched", "", ""],
  ]);
  assert.equal(rows.filter(({ problem }) => problem === "Not searched: not-recorded").length, 6);
  assert.equal(Math.round((await decodeWithFfmpeg(rows[4].link, ["-ar", "8000"])).length / 8000), 10);
  const command = await aircheck(["logs", "ch1", "2015-01-01", "--search", "bakery", "--spot", "<monday>"], {
    cwd: dir.path,
  });
  assert.deepEqual(outcomes(rowsOf(command.stdout)), outcomes(rows), command.stderr);

  const page = await text("/app/proof/ch1?q=bakery&");
  assert.match(
    page,
    /6 \(Heard 1, Wrong cut 1, Cut short 1, Logged but not heard 1, Heard but not logged 1, Could not be checked 1\)/,
  );
  assert.match(page, /&lt;monday&gt; or friday/);
  assert.match(await text("/app/proof/ch1?"), /3 \(Heard 2, Cut short 1\)/);

  const link = await (await adminOf(server).send(
    "POST",
    "/api/channels/ch1/logs/report-links?q=bakery&from=2015-01-01&spot=<monday>",
    {},
  )).json();
  server.services.spots.library.remove("<monday>");
  assert.match(await (await fetch(link.page_url)).text(), /6 \(Heard 1, Wrong cut 1/);
  const zip = unzipSync(await (await fetch(link.page_url.replace("?", "/report.zip?"))).bytes());
  // Audio that is not the logged spot is not named after it.
  assert.deepEqual(Object.keys(zip).map((name) => name.replace(/_ch1_[\d_.-]+\d/, "")), [
    "clips/1_Bakery.mp3",
    "clips/2_friday.mp3",
    "clips/3_Bakery.mp3",
    "clips/4.mp3",
    "clips/5__monday_.mp3",
    "report.html",
    "report.csv",
  ]);
});
