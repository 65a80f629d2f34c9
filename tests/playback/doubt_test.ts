import assert from "node:assert/strict";
import { findPresence } from "../../src/analysis/presence.ts";
import { watchStates } from "../../src/monitor/states.ts";
import { Pacer } from "../../src/record/pacing/pacer.ts";
import { LOCAL } from "../../src/record/pacing/timing.ts";
import { wrongClockMessage } from "../../src/monitor/wrong_clock.ts";
import { findRecordedAhead } from "../../src/record/writing/recorded_ahead.ts";
import { findLiveEdge } from "../../src/timeline/live_edge.ts";
import { alarmBoard, rig, specFor } from "../record/support/rig.ts";
import { aircheck } from "../support/aircheck.ts";
import { ONE_CHANNEL } from "../support/archive.ts";
import { fetchBytes } from "../support/audio.ts";
import { serverIn, stationIn } from "../support/server.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { scratch, until } from "../support/tools.ts";

const START = Date.parse("2026-01-01T00:00:00Z");
const RATE = 8000;
const at = (seconds: number) => new Date(START + seconds * 1000).toISOString();
const secondsOf = (spans: { from: string; to: string }[]) =>
  spans.map(({ from, to }) => [from, to].map((time) => Math.round((Date.parse(time) - START) / 1000)));

/** Records a source whose samples hold the true second, times ten. A number is seconds to record. */
async function record(
  folder: string,
  script: (number | { step: number } | "doubt" | "sound")[],
  fileLengthMs = 3_600_000,
) {
  const bench = rig(specFor([folder], { sampleRate: RATE }, { fileLengthMs }));
  await bench.writer.claim();
  const ahead = await findRecordedAhead(specFor([folder]), START);
  if (ahead) bench.track.history.resume(ahead);
  const pacer = new Pacer(LOCAL, bench.track, bench.clock, () => {});
  // The script says what is doubtful, in place of the pacer.
  const doubt = bench.track.doubt.bind(bench.track);
  bench.track.doubt = () => {};
  for (const item of script) {
    if (typeof item === "string") doubt(item === "doubt" ? "timing" : undefined);
    else if (typeof item === "object") bench.clock.step(item.step * 1000);
    for (let tenth = 0; typeof item === "number" && tenth < item * 10; tenth++) {
      const samples = new Int16Array(RATE / 5).fill(10 * Math.floor(bench.clock.monotonicMs() / 1000));
      bench.clock.advance(100);
      pacer.push({ samples, sampleRate: RATE });
      pacer.tick();
    }
    bench.track.flush();
    await bench.written();
  }
  await bench.close();
}

function viewOf(url: string) {
  return {
    /** The true second that plays in the middle of a second by the clock. */
    async heard(seconds: number, more = "") {
      const bytes = await fetchBytes(`${url}/ch1/${at(seconds + 0.5)}.wav?duration=0.01${more}`);
      return Math.round(new DataView(bytes.buffer).getInt16(bytes.length - 2, true) / 10);
    },
    async coverage(from: number, to: number, more = "") {
      return await (await fetch(`${url}/api/channels/ch1/coverage?from=${at(from)}&to=${at(to)}${more}`))
        .json();
    },
  };
}

for (const fileLengthMs of [3_600_000, 5000]) {
  Deno.test(`after a clock was 30 s fast for 10 s, the right audio plays (files of ${fileLengthMs} ms)`, async () => {
    using dir = scratch();
    await record(dir.at("rec"), [20, { step: 30 }, 10, { step: -30 }, 50], fileLengthMs);
    await using server = await serverIn(dir.path, ONE_CHANNEL);
    const { heard, coverage } = viewOf(server.url);
    for (const second of [5, 19, 31, 49, 51, 55, 58, 61, 75]) assert.equal(await heard(second), second);
    assert.equal(await heard(55, "&candidate=2"), 25);
    const { doubtful, gaps } = await coverage(1, 79);
    assert.deepEqual([secondsOf(doubtful), secondsOf(gaps)], [[[50, 60]], [[20, 30]]]);
    assert.deepEqual([doubtful[0].reason, doubtful[0].candidates], ["clock", 2]);
    assert.deepEqual((await coverage(2, 4)).doubtful, []);
    assert.deepEqual(secondsOf((await coverage(1, 79, "&candidate=2")).spans), [[50, 60]]);
    const { headers } = await fetch(`${server.url}/ch1/${at(45)}?duration=10`, { method: "HEAD" });
    assert.equal(Math.round(+headers.get("Aircheck-Doubtful-Seconds")!), 5);
    assert.equal(headers.get("Aircheck-Candidates"), "2");
  });
}

Deno.test("a clock that was slow for a while covers nothing, whether by seconds or by a year", async () => {
  using dir = scratch();
  const year = 365 * 86400;
  await record(dir.at("rec"), [
    40,
    { step: -30 },
    10,
    { step: 30 },
    10,
    { step: -year },
    5,
    { step: year },
    5,
  ]);
  await using server = await serverIn(dir.path, ONE_CHANNEL);
  const { heard, coverage } = viewOf(server.url);
  assert.deepEqual([await heard(15), await heard(15, "&candidate=2"), await heard(55)], [15, 45, 55]);
  assert.deepEqual(secondsOf((await coverage(1, 69)).doubtful), [[10, 20]]);
  assert.deepEqual(secondsOf((await coverage(-year, 100 - year)).doubtful), [[60 - year, 65 - year]]);
});

Deno.test("a clock that is corrected soon after the start wins, and what it recorded before is in doubt", async () => {
  using dir = scratch();
  await record(dir.at("rec"), [{ step: 5 }, 20, { step: -5 }, 20]);
  await using server = await serverIn(dir.path, ONE_CHANNEL);
  const { heard, coverage } = viewOf(server.url);
  assert.equal(await heard(22), 22);
  assert.deepEqual(secondsOf((await coverage(6, 8)).doubtful), [[6, 8]]);
});

Deno.test("a clock that was put back between two runs is found out by what lies ahead of it", async () => {
  using dir = scratch();
  await record(dir.at("rec"), [{ step: 10 }, 5]);
  await record(dir.at("rec"), [20]);
  await using server = await serverIn(dir.path, ONE_CHANNEL);
  const { heard, coverage } = viewOf(server.url);
  assert.deepEqual([await heard(12), await heard(12, "&candidate=2")], [12, 2]);
  assert.deepEqual(secondsOf((await coverage(1, 19)).doubtful), [[10, 15]]);
});

Deno.test("a proof report vouches for no doubtful airing, and an event tells of the doubt", async () => {
  using dir = scratch();
  await record(dir.at("rec"), [5, "doubt", 5, "sound", 5]);
  const clock = new SimulatedClock(at(15));
  const channel = (await stationIn(dir.path, `${ONE_CHANNEL}source = { tone = true }`, clock)).channel("ch1");
  const presence = (from: number) =>
    findPresence(channel, { fromMs: START + from * 1000, toMs: START + from * 1000 + 3000 }, {
      thresholdDb: -200,
    });
  assert.deepEqual([await presence(6), await presence(11)], ["doubtful", "silent"]);
  const notes: string[] = [];
  const alarms = {
    ...alarmBoard(),
    note: (kind: string, _: string, text: string) => notes.push(`${kind} ${text}`),
  };
  await using _watch = watchStates(() => channel, clock, alarms);
  await until("the event", () => (clock.advance(2000), notes.length > 0));
  assert.match(notes[0], /^time-doubtful The time of ch1 is doubtful from .* did not keep time/);
});

Deno.test("the live edge is that of the present clock, and not the end of what a fast one recorded", async () => {
  using dir = scratch();
  await record(dir.at("rec"), [10, { step: 30 }, 10, { step: -30 }, 5]);
  const station = await stationIn(
    dir.path,
    `${ONE_CHANNEL}source = { tone = true }`,
    new SimulatedClock(at(25.2)),
  );
  assert.equal(Math.round(((await findLiveEdge(station.channel("ch1")))!.settledMs - START) / 1000), 25);
});

Deno.test("a source's doubt makes no gap, and travels to a peer, a backup and a healed archive", async () => {
  using there = scratch();
  await record(there.at("rec"), [5, "doubt", 5, "sound", 5]);
  await using server = await serverIn(there.path, ONE_CHANNEL);
  using here = scratch();
  await stationIn(here.path, `${ONE_CHANNEL}source = { tone = true }`);
  const commands = [
    aircheck(["backup", "ch1", "--dest", here.at("copy"), "--from", "2026-01-01"], {
      cwd: there.path,
    }),
    aircheck(["heal", "ch1", "--donor", there.at("rec"), "--from", "2026-01-01", "--to", "2026-01-01"], {
      cwd: here.path,
    }),
  ];
  for (const { code, stderr } of await Promise.all(commands)) assert.equal(code, 0, stderr);
  for (const folder of [`${server.url}/ch1`, "copy", "rec"]) {
    await using reader = await serverIn(here.path, ONE_CHANNEL.replace('"rec"', JSON.stringify(folder)));
    const { doubtful, gaps } = await viewOf(reader.url).coverage(1, 14);
    assert.deepEqual([secondsOf(doubtful), gaps], [[[5, 10]], []], folder);
    assert.equal(doubtful[0].reason, "timing");
  }
});

Deno.test("a mirror takes the audio of the clock that proved right, and keeps a source's doubt", async () => {
  using there = scratch();
  using here = scratch();
  await record(there.at("rec"), [3, "doubt", 3, "sound", 4, { step: 10 }, 3, { step: -10 }, 17]);
  const clock = new SimulatedClock(at(600));
  await using upstream = await serverIn(there.path, ONE_CHANNEL, clock);
  const source = `source = { mirror = ["${upstream.url}/ch1"] }`;
  await using mirror = await serverIn(here.path, ONE_CHANNEL + source, clock);
  const { heard, coverage } = viewOf(mirror.url);
  await until("the copy", async () => {
    clock.advance(1000);
    return `${secondsOf((await coverage(1, 29)).spans)}` === "1,10,13,29";
  });
  assert.equal(await heard(21), 21);
  assert.deepEqual(secondsOf((await coverage(1, 9)).doubtful), [[3, 6]]);
});

Deno.test("cut warns of doubt, and gives the hidden audio when asked", async () => {
  using dir = scratch();
  await record(dir.at("rec"), [5, { step: 10 }, 3, { step: -10 }, 15]);
  await stationIn(dir.path, ONE_CHANNEL);
  const cut = (name: string, ...more: string[]) =>
    aircheck(["cut", "ch1", at(16), at(16.5), "-o", name, "--json", ...more], { cwd: dir.path });
  const [best] = await Promise.all([cut("best.wav"), cut("hidden.wav", "--candidate", "2")]);
  assert.match(best.stderr, /may have aired at another time; --candidate 2/);
  assert.equal(JSON.parse(best.stdout).doubtful[0].candidates, 2);
  const lastSample = (name: string) => new Int16Array(Deno.readFileSync(dir.at(name)).slice(-2).buffer)[0];
  assert.deepEqual(["best.wav", "hidden.wav"].map((name) => Math.round(lastSample(name) / 10)), [16, 6]);
});

for (const year of [1970, 2099]) {
  Deno.test(`a start in ${year} is an alarm until the clock is set, and what it records is doubtful`, async () => {
    using dir = scratch();
    const shift = (Date.UTC(year, 0, 2) - START) / 1000;
    await record(dir.at("rec"), [{ step: shift }, 3, { step: -shift }, 3]);
    const clock = new SimulatedClock(at(shift + 3));
    await using server = await serverIn(dir.path, ONE_CHANNEL, clock);
    const isRaised = async () =>
      (await (await fetch(`${server.url}/healthz`)).json()).warnings.includes("clock-wrong");
    await until("the alarm", isRaised);
    assert.equal((await viewOf(server.url).coverage(shift + 1, shift + 2)).doubtful[0].reason, "clock");
    assert.deepEqual((await viewOf(server.url).coverage(4, 5)).doubtful, []);
    clock.step(-shift * 1000);
    await until("the alarm to end", async () => (clock.advance(1000), !await isRaised()));
  });
}

Deno.test("a clock is wrong if it reads earlier than at the last stop, or a year later", () => {
  const isWrong = (days: number) => !!wrongClockMessage(START + days * 86_400_000, START, "UTC");
  assert.deepEqual([-1, 0, 30, 366].map(isWrong), [true, false, false, true]);
  assert.equal(wrongClockMessage(START, Date.UTC(2099, 0), "UTC"), undefined);
});
