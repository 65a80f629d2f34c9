import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { aircheck } from "../support/aircheck.ts";
import { decodeWithFfmpeg, ffmpeg } from "../support/audio.ts";
import { ONE_LOG, writeFiles } from "../support/logs.ts";
import { serverIn } from "../support/server.ts";
import { scratch, testWith } from "../support/tools.ts";

Deno.test("the API gives a day's entries, its problems and searches, and names what it refuses", async () => {
  using dir = scratch();
  await writeFiles(dir.at("logs"), {
    "20150101.csv": "Start,End,Title\n9:55:50,9:56:10,Spot A\n9:55:60,,Spot B\n25:00:00,,Spot C\n",
    "20150105.csv": "10:00:00,9:59:58,A\n11:00:00,11:00:02,B",
  });
  await using server = await serverIn(dir.path, ONE_LOG);
  const get = (path: string, init?: RequestInit) =>
    fetch(`${server.url}/api/channels/ch1/logs/${path}`, init);
  assert.deepEqual(await (await fetch(`${server.url}/api/logs`)).json(), [{ channel: "ch1", name: "CM" }]);

  const day = await get("2015-01-01");
  const problem = "9:55:60 is not a possible time.";
  assert.deepEqual(await day.json(), [
    { log: "CM", from: "2015-01-01T09:55:50+09:00", to: "2015-01-01T09:56:10+09:00", text: "Spot A" },
    { log: "CM", from: null, to: null, text: "Spot B", file: "20150101.csv", line: 3, problem },
    { log: "CM", from: "2015-01-02T01:00:00+09:00", to: null, text: "Spot C" },
  ]);
  assert.equal(day.headers.get("Aircheck-Log-Problems"), "1");
  assert.equal(
    (await get("2015-01-01", { headers: { "If-None-Match": day.headers.get("ETag")! } })).status,
    304,
  );
  assert.deepEqual(await (await get("2015-01-01/problems")).json(), [
    { log: "CM", file: "20150101.csv", line: 3, level: "warning", message: problem, needs_setting: false },
  ]);
  assert.deepEqual(await (await get("2015-01-02")).json(), []);

  const found = await (await get("search?q=spot&from=2014-12-01&to=2015-01-02&limit=1")).json();
  assert.deepEqual([found.total, found.entries.map(({ text }) => text)], [3, ["Spot A"]]);

  const refusals = {
    "2015-01-05": [409, /20150105.csv: .*Set start/],
    "2015-02-30": [400, /not a day of the calendar/],
    "2015-01-01?log=News": [404, /no log "News". Logs: CM/],
    "search?q=+&from=2015-01-01": [400, /text to search for/],
    "search?q=a": [400, /first broadcast day/],
    "search?q=a&from=2015-01-02&to=2015-01-01": [400, /before the first/],
    "search?q=a&from=2015-01-01&limit=0": [400, /limit must be/],
  } as const;
  for (const [path, [status, detail]] of Object.entries(refusals)) {
    const response = await get(path);
    assert.equal(response.status, status, path);
    assert.match((await response.json()).detail, detail);
  }
});

testWith(
  ["ffmpeg"],
  "a report says which airings are present, silent and missing, and keeps text as text",
  async () => {
    using dir = scratch();
    await writeFiles(dir.path, {
      "rec/.keep": "",
      "logs/20150101.csv":
        '120001,120004,=spot("x")\n120006,120009,<script>spot</script>\n120100,120130,"spot, late"\n120160,,spot',
      "logs/20150102.csv": "10:00:00,9:59:58,spot\n11:00:00,11:00:02,spot",
      "logs/20150201.csv": "10:00:00,many\n".repeat(5001),
    });
    await ffmpeg([
      "-f",
      "lavfi",
      "-i",
      "sine=d=5",
      "-af",
      "apad=whole_dur=10",
      dir.at("rec/20150101120000.mp3"),
    ]);
    await using server = await serverIn(dir.path, ONE_LOG);
    const query = "q=spot&from=2015-01-01&to=2015-01-31";

    const csv = await fetch(`${server.url}/api/channels/ch1/logs/report.csv?${query}`);
    assert.match(csv.headers.get("Content-Disposition")!, /proof_ch1_2015-01-01_2015-01-31.csv/);
    const rows = parse(await csv.text(), { columns: true, bom: true });
    assert.deepEqual(rows.map(({ from, seconds, text, audio }) => [from, seconds, text, audio]), [
      ["2015-01-01T12:00:01+09:00", "3", `'=spot("x")`, "present"],
      ["2015-01-01T12:00:06+09:00", "3", "<script>spot</script>", "silent"],
      ["2015-01-01T12:01:00+09:00", "30", "spot, late", "missing"],
      ["", "", "spot", ""],
      ["", "", "", ""],
    ]);
    assert.match(rows[3].problem, /line 4: 120160/);
    assert.match(rows[4].problem, /20150102.csv.*Set start/);
    assert.equal((await decodeWithFfmpeg(rows[0].link)).length, 3 * 44100);

    const page = await (await fetch(`${server.url}/app/proof/ch1?${query}`)).text();
    assert.match(page, /&lt;script&gt;spot/);
    assert.match(page, /4 \(Present 1, Silent 1, Missing 1, No time 1\)/);
    assert.match(page, /may be incomplete/);

    const tooMany = await fetch(`${server.url}/api/channels/ch1/logs/report.csv?q=many&from=2015-02-01`);
    assert.match((await tooMany.json()).detail, /5001 entries match/);
  },
);

testWith(
  ["ffmpeg"],
  "a search's matches are one file, without what did not air or was not recorded",
  async () => {
    using dir = scratch();
    await writeFiles(dir.path, {
      "rec/.keep": "",
      "logs/20150101.csv":
        "Start,End,Title,Status\n12:00:01,12:00:03,spot,OK\n12:00:04,12:00:05,spot,Skipped\n" +
        "12:00:06,,spot,OK\n12:00:07,12:00:09,song,OK\n13:00:00,13:00:30,spot,OK\n",
    });
    // Each second has a tone of its own: 200 Hz, 400 Hz and so on.
    await ffmpeg([
      "-f",
      "lavfi",
      "-i",
      "aevalsrc=sin(2*PI*200*(1+floor(t))*t)/2:d=10",
      dir.at("rec/20150101120000.mp3"),
    ]);
    await using server = await serverIn(dir.path, ONE_LOG);
    const url = (name: string, q = "spot") =>
      `${server.url}/api/channels/ch1/logs/${name}?q=${q}&from=2015-01-01`;
    const secondsIn = (samples: Int16Array) =>
      Array.from({ length: samples.length / 44100 }, (_, second) => {
        const part = samples.subarray((second + 0.25) * 44100, (second + 0.75) * 44100);
        return Math.round(part.filter((sample, at) => sample >= 0 && part[at - 1] < 0).length / 100) - 1;
      });
    await aircheck(["logs", "ch1", "2015-01-01", "--search", "spot", "--audio", "all.mp3"], {
      cwd: dir.path,
    });
    for (const source of [url("audio.mp3"), url("audio.wav"), dir.at("all.mp3")]) {
      const samples = await decodeWithFfmpeg(source);
      assert.deepEqual([samples.length, secondsIn(samples)], [3 * 44100, [1, 2, 6]], source);
    }
    assert.equal(
      (await fetch(url("audio.mp3"), { method: "HEAD" })).headers.get("Aircheck-Entries-Left-Out"),
      "2",
    );
    const { spans } = await (await fetch(url("spans", ""))).json();
    assert.deepEqual(spans.map(({ from, to }) => from.slice(17, 19) + to.slice(17, 19)), ["0103", "0609"]);
    assert.match(
      (await (await fetch(url("audio.mp3", "skipped"))).json()).detail,
      /both aired and was recorded/,
    );

    const { entries } = await (await fetch(url("search"))).json();
    assert.deepEqual(entries.map(({ aired }) => aired), [undefined, false, undefined, undefined]);
    assert.equal(
      parse(await (await fetch(url("report.csv"))).text(), { columns: true, bom: true }).length,
      3,
    );
    const page = await (await fetch(`${server.url}/app/proof/ch1?q=spot&from=2015-01-01`)).text();
    assert.match(page, /3 \(Present 2, Missing 1\)[^]*did not air[^]*spot Skipped/);
  },
);
