import { deepEqual, equal, ok } from "node:assert/strict";
import { runOk, testWith } from "../support/tools.ts";
import { type Evidence, type Excuse, judge, type Truth } from "./judge.ts";
import { makePlan } from "./plan.ts";
import { SOURCE_FAULTS } from "./source_faults.ts";
import { encode } from "./tape.ts";
import { CHORD_MS, CODE_RATE, FILLER, hear, speak } from "./time_code.ts";

const span = (from: number, to: number) => ({ fromMs: from * 1000, toMs: to * 1000 });
const excuse = (excuse: Excuse, from: number, to: number) => ({ ...span(from, to), excuse });
const sent = (from: number, to: number, lateMs = 0) =>
  Array.from({ length: to - from }, (_, i) => ({
    ...span(from + i, from + i + 1),
    sentMs: (from + i + 1) * 1000 + lateMs,
    lateMs,
    isTaken: true,
  }));
/** What aired from one second to another, played from `at`. */
const played = (from: number, to: number, at = from, voice = 1) =>
  Array.from({ length: (to - from) * 1000 / CHORD_MS }, (_, i) => ({
    voice,
    airedMs: from * 1000 + i * CHORD_MS,
    atMs: at * 1000 + i * CHORD_MS,
  }));

/** The findings for 100 s that were all sent and all play, but for what is given. */
function findings(truth: Partial<Truth>, evidence: Partial<Evidence>) {
  return judge(
    {
      span: span(0, 100),
      voice: 1,
      toleranceMs: 300,
      alarmAfterMs: 20_000,
      deliveries: sent(0, 100),
      excuses: [],
      ...truth,
    },
    { heard: played(0, 100), gaps: [], doubts: [], damage: [], alarmedMs: [], ...evidence },
  ).findings.map(({ kind, fromMs, toMs }) =>
    `${kind} ${Math.round(fromMs / 1000)}-${Math.round(toMs / 1000)}`
  );
}

const OUTAGE = { deliveries: [...sent(0, 40), ...sent(70, 100)], excuses: [excuse("absence", 40, 76)] };
const AROUND_OUTAGE = [...played(0, 40), ...played(70, 100)];

Deno.test("the judge passes a whole recording, and an outage that is reported and alarmed", () => {
  deepEqual(findings({}, {}), []);
  deepEqual(findings(OUTAGE, { heard: AROUND_OUTAGE, gaps: [span(40, 70)], alarmedMs: [51_000] }), []);
});

Deno.test("the judge fails an outage that is not reported, or raises no alarm", () => {
  deepEqual(findings(OUTAGE, { heard: AROUND_OUTAGE }), ["unreported gap 40-70"]);
  deepEqual(findings(OUTAGE, { heard: AROUND_OUTAGE, gaps: [span(40, 70)], alarmedMs: [5000] }), [
    "no alarm 40-70",
  ]);
});

Deno.test("the judge fails late audio, unless it arrived late or is reported as doubtful", () => {
  const late = { heard: [...played(0, 50), ...played(50, 100, 53)], gaps: [span(50, 53)] };
  deepEqual(findings({}, late), ["wrong audio 53-103"]);
  deepEqual(findings({ deliveries: [...sent(0, 50), ...sent(50, 100, 3000)] }, late), []);
  deepEqual(findings({ excuses: [excuse("doubt", 50, 90)] }, { ...late, doubts: [span(53, 103)] }), []);
  deepEqual(findings({ excuses: [excuse("doubt", 50, 55)] }, { ...late, doubts: [span(53, 103)] }), [
    "needless doubt 70-103",
  ]);
});

Deno.test("the judge fails a repeat and another channel's audio, even under doubt", () => {
  const truth = { ...OUTAGE, excuses: [...OUTAGE.excuses, excuse("doubt", 40, 70)] };
  const filled = (voice: number) => ({
    heard: [...played(0, 40), ...played(10, 40, 40, voice), ...played(70, 100)],
    doubts: [span(40, 70)],
  });
  deepEqual(findings(truth, filled(1)), ["stored twice 40-70"]);
  deepEqual(findings(truth, filled(2)), ["wrong audio 40-70"]);
});

Deno.test("the judge fails a fallback that covers programme, even under doubt", () => {
  const truth = {
    ...OUTAGE,
    excuses: [...OUTAGE.excuses, excuse("filler", 40, 70), excuse("doubt", 40, 70)],
  };
  const heard = [...played(0, 30), ...played(0, 40, 30, FILLER), ...played(70, 100)];
  deepEqual(findings(truth, { heard }), ["wrong audio 30-40", "missing audio 30-40"]);
  deepEqual(findings(truth, { heard, doubts: [span(30, 70)] }), ["missing audio 30-40"]);
});

Deno.test("the judge misses audio that was delivered or was there to be had, but not what a kill cost", () => {
  const hole = { heard: [...played(0, 40), ...played(45, 100)], gaps: [span(40, 45)] };
  deepEqual(findings({ excuses: [excuse("absence", 30, 60)] }, hole), ["missing audio 40-45"]);
  deepEqual(findings({ deliveries: [] }, hole), ["missing audio 40-45"]);
  deepEqual(findings({ excuses: [excuse("loss", 41, 45)] }, hole), []);
});

Deno.test("the judge fails a gap that plays, and damage where there is none", () => {
  deepEqual(findings({}, { gaps: [span(40, 45)] }), ["false gap 40-45"]);
  const damaged = {
    heard: [...played(0, 40), ...played(45, 100)],
    gaps: [span(40, 45)],
    damage: [span(40, 45)],
  };
  deepEqual(findings({}, damaged), ["needless damage 40-45"]);
  deepEqual(findings({ excuses: [excuse("damage", 30, 50)] }, damaged), []);
});

Deno.test("a seed gives one plan, and a long one has every fault", () => {
  const plan = (seed: number) =>
    makePlan({
      seed,
      minutes: 20,
      faults: SOURCE_FAULTS,
      channels: ["mp3", "opus", "hls"],
      isEveryChannel: true,
    });
  deepEqual(plan(7), plan(7));
  ok(JSON.stringify(plan(7)) !== JSON.stringify(plan(8)));
  deepEqual(new Set(plan(7).faults.map(({ name }) => name)), new Set(Object.keys(SOURCE_FAULTS)));
});

testWith(["ffmpeg"], "the time code survives MP3, AAC and Opus, and silence tells no time", async () => {
  for (const codec of ["mp3", "aac", "opus"] as const) {
    const input = await encode(codec, speak(3, 7_000_000, 7_005_000));
    const { bytes } = await runOk("ffmpeg", `-v error -i - -ar ${CODE_RATE} -f s16le -`.split(" "), {
      input,
    });
    const heard = hear(new Int16Array(bytes.slice().buffer), 7_000_000);
    equal(heard.length, 50, codec);
    ok(heard.every(({ voice, airedMs, atMs }) => voice === 3 && Math.abs(atMs - airedMs) < 70), codec);
  }
  const hurried = await runOk(
    "ffmpeg",
    `-v error -f s16le -ar 16667 -i - -ar ${CODE_RATE} -f s16le -`.split(" "),
    {
      input: new Uint8Array(speak(3, 0, 5000).buffer),
    },
  );
  equal(hear(new Int16Array(hurried.bytes.slice().buffer)).length, 50);
  deepEqual(hear(new Int16Array(CODE_RATE)), []);
});

Deno.test("the judge accepts hidden audio only where a wrong clock may have hidden it", () => {
  const hole = { heard: [...played(0, 40), ...played(45, 100)], gaps: [span(40, 45)] };
  const hidden = played(40, 45, 70);
  deepEqual(findings({ excuses: [excuse("hiding", 40, 46)] }, { ...hole, hidden }), []);
  deepEqual(findings({ excuses: [excuse("hiding", 40, 46)] }, hole), ["missing audio 40-45"]);
  deepEqual(findings({}, { ...hole, hidden }), ["missing audio 40-45"]);
});
