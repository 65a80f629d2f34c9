import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { cutListSchema, discOfList } from "../../src/deliver/disc/cut_list.ts";
import { DiscService, readDiscs } from "../../src/deliver/disc/service.ts";
import { submitDataJob } from "../../src/deliver/disc/ptburn/data_job.ts";
import { submitDisc } from "../../src/deliver/disc/ptburn/disc_job.ts";
import { removeSpentFiles } from "../../src/deliver/disc/ptburn/hot_folder.ts";
import { abortPtburnJob } from "../../src/deliver/disc/ptburn/status.ts";
import { testWith, until } from "../support/tools.ts";
import { AWKWARD, programme, put, studio } from "./studio.ts";

const ROBOT = String.raw`[ptburn]
folder = "hot"
robot_folder = 'C:\PTBurnJobs'
label = 'C:\Labels\default.std'
max_tracks = 3
`;
const TRACKS = [
  {
    channel: "ch1",
    from: "2015-01-05T11:00:01",
    to: "11:00:02",
    title: "朝のニュースと天気予報と交通情報",
    subtitle: "x",
  },
  { channel: "ch1", from: "2015-01-05T11:00:08", to: "11:00:09" },
];

async function robot(toml = "") {
  const s = await studio(ROBOT + toml);
  await Deno.mkdir(s.at("hot"));
  await s.record("2015-01-05T11:00:00");
  const lines = (name: string, encoding = "shift_jis") =>
    new TextDecoder(encoding).decode(Deno.readFileSync(s.at("hot", name))).split("\r\n").slice(0, -1);
  async function submit(id: string, list = {}, options = {}) {
    await submitDisc(
      s.context(),
      id,
      discOfList(s.context(), cutListSchema.parse({ tracks: TRACKS, ...list })),
      options,
    );
    return lines(`${id}.JRQ`);
  }
  return Object.assign(s, { lines, submit });
}

testWith(
  ["ffmpeg"],
  "an audio job names its tracks as the robot sees them, and appears only after them",
  async () => {
    using s = await robot("seconds = false");
    const onProgress = () => assert(!s.files("hot").some((name) => name.endsWith(".JRQ")));
    assert.deepEqual(
      await s.submit("a", { titles: ["朝の番組", AWKWARD], copies: 3, numbers: true }, { onProgress }),
      [
        "JobID = a",
        "ClientID = aircheck",
        "VolumeName = 朝の番組",
        "Copies = 3",
        String.raw`AudioFile = C:\PTBurnJobs\aircheck\a\track01.wav, Pregap0`,
        String.raw`AudioFile = C:\PTBurnJobs\aircheck\a\track02.wav, Pregap0`,
        "CloseDisc = YES",
        "RejectIfNotBlank = YES",
        String.raw`PrintLabel = C:\Labels\default.std`,
        ...["朝の番組", "../Q&A '<b>' ]]>\\ Copies = 99 日本語: ??", ""].map((text) =>
          `MergeField = ${text}`
        ),
        ...["1. 朝のニュースと天気予", "x", "2. 2015-01-05", "11:00-11:00", "", ""].map((text) =>
          `MergeField = ${text}`
        ),
      ],
    );
    assert.deepEqual(s.files("hot"), ["a.JRQ", "aircheck/a/track01.wav", "aircheck/a/track02.wav"]);
  },
);

testWith(
  ["ffmpeg"],
  "a job can be data, print only or burn only, and a label that overflows is refused",
  async () => {
    using s = await robot();
    const keys = (lines: string[]) => [...new Set(lines.slice(4).map((line) => line.split(" ")[0]))];
    assert.deepEqual(keys(await s.submit("print", { action: "print" })), ["PrintLabel", "MergeField"]);
    const burn = await s.submit("burn", {
      action: "burn",
      kind: "data",
      titles: ["Café"],
      tracks: [TRACKS[1]],
    });
    assert.deepEqual(burn.slice(4), [
      String.raw`Data = C:\PTBurnJobs\aircheck\burn`,
      "CloseDisc = YES",
      "RejectIfNotBlank = YES",
    ]);
    assert.equal(s.lines("burn.JRQ", "windows-1252")[2], "VolumeName = Café");
    await assert.rejects(
      s.submit("long", { tracks: [...TRACKS, ...TRACKS] }),
      /room for 3 tracks \(ptburn.max_tracks\)/,
    );
    assert.deepEqual(s.files("hot"), [
      "aircheck/burn/01 2015-01-05 11_00_08-11_00_09.mp3",
      "burn.JRQ",
      "print.JRQ",
    ]);
  },
);

testWith(["ffmpeg"], "a data job of any files leaves nothing behind if it fails", async () => {
  using s = await robot();
  const { ptburn } = s.context();
  const fill = (folder: string) => put(join(folder, "day", "a.mp3"), "x");
  await assert.rejects(
    submitDataJob(ptburn, {
      titles: [],
      fill: (folder) => fill(folder).then(() => Promise.reject(new Error("full"))),
    }),
    /full/,
  );
  assert.deepEqual(s.files("hot"), []);
  const id = await submitDataJob(ptburn, { titles: ["ch1"], fill });
  assert.match(id, /^[!-~]{1,32}$/);
  assert.deepEqual(s.files("hot"), [`${id}.JRQ`, `aircheck/${id}/day/a.mp3`].sort());
  assert(s.lines(`${id}.JRQ`).includes("VerifyDisc = YES"));
  await assert.rejects(submitDataJob(undefined, { titles: [], fill }), /PTBurn is not set up/);
  await assert.rejects(
    submitDataJob({ ...ptburn, folder: s.at("unmounted") }, { titles: [], fill }),
    /Cannot read PTBurn's hot folder/,
  );
});

testWith(["ffmpeg"], "the state of jobs and robots is read, and a job is aborted or withdrawn", async () => {
  using s = await robot();
  const { ptburn } = s.context();
  for (const id of ["new", "busy", "good", "bad"]) await s.submit(id, { titles: ["朝の番組"], kind: "data" });
  for (const name of ["busy.INP", "good.don", "bad.ERR"]) {
    await Deno.rename(s.at("hot", `${name.slice(0, -4)}.JRQ`), s.at("hot", name));
  }
  await put(
    s.at("hot/Status/SystemStatus.txt"),
    "[RobotList]\r\nRobot0=Disc Publisher 4.1\r\n[Disc Publisher 4.1]\r\nStatusFile=Robot.txt\r\nDiscsInLeftBin=-1\r\nDiscsInRightBin=12\r\n",
  );
  const report =
    "\uFEFF[busy]\r\nCurrentStatus=Recording; 40%\r\nGoodDiscs=1\r\n[bad]\r\nBadDiscs=2\r\nJobErrorString=No media\r\n[System]\r\nSystemStatus=Ink Low\r\nSysErrorNumber=5\r\nSysErrorString=The ink is low\r\n";
  await put(
    s.at("hot/Status/Robot.txt"),
    new Uint8Array(Uint16Array.from(report, (sign) => sign.charCodeAt(0)).buffer),
  );
  const jobs = async () =>
    (await readDiscs(s.context())).jobs.map((job) =>
      `${job.id} ${job.title} ${job.state} ${job.good_discs}/${job.bad_discs} ${job.message}`.trim()
    ).sort();
  assert.deepEqual(await jobs(), [
    "bad 朝の番組 failed 0/2 No media",
    "busy 朝の番組 burning 1/0 Recording; 40%",
    "good 朝の番組 done 0/0",
    "new 朝の番組 submitted 0/0",
  ]);
  assert.deepEqual((await readDiscs(s.context())).robots, [{
    name: "Disc Publisher 4.1",
    status: "Ink Low",
    error: "The ink is low",
    bins: [null, 12],
  }]);

  for (const id of ["busy", "new"]) await abortPtburnJob(ptburn, id);
  assert.deepEqual(s.lines("busy.PTM"), ["Message = ABORT", "ClientID = aircheck"]);
  assert.deepEqual((await jobs()).map((line) => line.split(" ")[2]), [
    "failed",
    "aborting",
    "done",
    "aborted",
  ]);
  await assert.rejects(abortPtburnJob(ptburn, "good"), /over already/);
  await assert.rejects(abortPtburnJob(ptburn, "../busy"), /no disc job/);
  await removeSpentFiles(ptburn);
  assert.deepEqual(["new", "busy", "good", "bad"].filter((id) => existsSync(s.at("hot/aircheck", id))), [
    "busy",
  ]);
});

testWith(
  ["ffmpeg"],
  "a programme's job is submitted once, even if the server dies before noting it",
  async () => {
    using s = await robot(
      programme(
        ["Show", "Acme"],
        `from = "11:00:02", to = "11:00:08"`,
        `output = "data_disc"\ncopies = 2\npad_before = "1s"`,
      ),
    );
    await s.round();
    s.ledger.noteMade = () => {};
    await s.round("2015-01-05T12:00:00");
    const [request] = s.files("hot").filter((name) => name.endsWith(".JRQ"));
    assert.deepEqual(
      s.lines(request).filter((line) => /^(Copies|MergeField) = ./.test(line)).map((line) =>
        line.split(" = ")[1]
      ),
      ["2", "Show", "Acme", "2015-01-05", "11:00:02-11:00:08"],
    );
    await Deno.rename(s.at("hot", request), s.at("hot", request.replace("JRQ", "INP")));
    await s.restart();
    await s.round();
    assert.deepEqual([s.files("hot").filter((name) => name.endsWith(".JRQ")), s.states()], [[], [
      "2015-01-05 done",
    ]]);
  },
);

testWith(
  ["ffmpeg"],
  "a job that is aborted just as it is handed over is withdrawn from the robot",
  async () => {
    using s = await robot();
    await using discs = new DiscService(s.context, () => {});
    const { link } = Deno;
    using _slowShare = { [Symbol.dispose]: () => void (Deno.link = link) };
    Deno.link = async (from, to) => {
      await link(from, to);
      if (to.endsWith(".JRQ")) await discs.abort(basename(to, ".JRQ"));
    };
    const { id } = await discs.order(
      "ptburn",
      discOfList(s.context(), cutListSchema.parse({ tracks: TRACKS })),
    );
    await until("the job to be withdrawn", () => existsSync(s.at("hot", `${id}.ERR`)));
    assert.deepEqual(s.lines(`${id}.PTM`), ["Message = ABORT", "ClientID = aircheck"]);
  },
);
