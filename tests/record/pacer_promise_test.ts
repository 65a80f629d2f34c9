// What the pacer promises, whatever way audio arrives.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { LOCAL, STREAM } from "../../src/record/pacing/timing.ts";
import { type Fault, pace, type Pattern, type Sent } from "./support/arrivals.ts";

const errorMs = ({ madeMs, stored }: Sent) => Math.abs(stored[0].fromMs - madeMs!);
const isSound = ({ stored }: Sent) => stored.length > 0 && !stored[0].isDoubtful;
const worstMs = (sent: Sent[]) => sent.reduce((worst, each) => Math.max(worst, errorMs(each)), 0);

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const kind = <const T>(name: T) => fc.constant(name);
const stall = fc.record({
  kind: kind("stall"),
  ms: between(100, 9000),
  speed: fc.constantFrom(1.1, 1.25, 1.5, 2, 4, 1000),
});
const hole = fc.record({ kind: kind("hole"), ms: between(50, 9000) });
const freeze = fc.record({ kind: kind("freeze"), ms: between(500, 20_000), keptMs: between(0, 3000) });
const anyFault: fc.Arbitrary<Fault> = fc.oneof(
  stall,
  hole,
  freeze,
  fc.tuple(stall, between(100, 5000)).map(([fault, lostMs]) => ({ ...fault, lostMs })),
  fc.record({
    kind: kind("dribble"),
    ms: between(500, 15_000),
    speed: fc.constantFrom(0.1, 0.5, 0.9),
    isLost: fc.boolean(),
  }),
  fc.record({ kind: kind("delay"), ms: between(500, 15_000), byMs: between(100, 5000) }),
  fc.record({
    kind: kind("fallback"),
    ms: between(500, 12_000),
    speed: fc.constantFrom(1.5, 3, 8, 30),
    silentMs: fc.oneof(fc.constant(0), between(0, 9000)),
  }),
);

function patterns(fault: fc.Arbitrary<Fault>, thenMs: fc.Arbitrary<number>, most: number) {
  return fc.record({
    isStream: fc.boolean(),
    chunkMs: fc.constantFrom(24, 50, 100),
    burstMs: between(0, 8000),
    jitter: between(0, 10),
    seed: fc.nat(),
    faults: fc.array(fc.tuple(fault, thenMs), { minLength: 1, maxLength: most }),
  }).map(({ isStream, burstMs, jitter, faults, ...rest }): Pattern => ({
    ...rest,
    timing: isStream ? STREAM : LOCAL,
    burstMs: isStream ? burstMs : 0,
    jitterMs: jitter * (isStream ? 15 : 3),
    faults: faults.map(([each, thenMs]) => ({ ...each, thenMs })),
  }));
}

function forAll(cases: fc.Arbitrary<Pattern>, numRuns: number, check: (pattern: Pattern) => void) {
  return fc.assert(fc.property(cases, check), { seed: 13, numRuns, endOnFailure: true });
}

Deno.test("under any mix of faults nothing is covered, stored twice, held long or lost unsaid", async () => {
  await forAll(patterns(anyFault, between(0, 15_000), 4), 1500, (pattern) => {
    const { sent, runs, warnings } = pace(pattern);
    for (const { fromMs, afterMs } of runs) {
      assert.ok(fromMs >= afterMs, `${afterMs - fromMs} ms are covered`);
    }
    // A source that is only a little slow may get a gap each second.
    const mostGaps = pattern.faults.reduce(
      (sum, each) => sum + 2 + ("speed" in each && each.speed === 0.9 ? each.ms / 1000 : 0),
      0,
    );
    assert.ok(runs.length <= 1 + mostGaps, `It is cut into ${runs.length} runs`);
    const frozenMs = pattern.faults.reduce((sum, each) => sum + (each.kind === "freeze" ? each.ms : 0), 0);
    const mayLose = pattern.faults.some((each) => each.kind === "fallback") &&
      /does not fit/.test(warnings.join());
    let lastMs = -Infinity;
    for (const { stored, arrivedMs } of sent) {
      if (stored.length !== 1 && !(mayLose && stored.length === 0)) {
        assert.fail(`What came at ${arrivedMs} is stored ${stored.length} times`);
      }
      for (const { fromMs, toMs, atMs, isDoubtful } of stored) {
        if (fromMs < lastMs) assert.fail(`What came at ${arrivedMs} is out of order`);
        if (atMs - arrivedMs > 12_000 + frozenMs) {
          assert.fail(`What came at ${arrivedMs} waited until ${atMs}`);
        }
        if (!isDoubtful && toMs > arrivedMs + 700) assert.fail(`What came at ${arrivedMs} plays at ${toMs}`);
        lastMs = toMs;
      }
    }
  });
});

Deno.test("after any one fault, audio is at its time or doubtful, and in the end it is exact and sound", async () => {
  await forAll(patterns(anyFault, fc.constant(200_000), 1), 400, (pattern) => {
    const { sent } = pace(pattern);
    const { jitterMs } = pattern.timing;
    // A delay that lasts cannot be told from a hole, so such audio may be at the time at which it came.
    const [fault] = pattern.faults;
    const isDelay = fault.kind === "delay" || (fault.kind === "dribble" && fault.isLost);
    // Nor can other audio that just fills a silence be told from the programme catching up.
    const isFill = fault.kind === "fallback" && Math.abs(fault.ms * (fault.speed - 1) - fault.silentMs) < 400;
    for (const each of isFill ? [] : sent.filter(isSound)) {
      const fromArrivalMs = Math.abs(each.stored[0].toMs - each.arrivedMs);
      const offMs = each.madeMs === undefined ? fromArrivalMs : errorMs(each);
      if (Math.min(offMs, isDelay ? fromArrivalMs : Infinity) > jitterMs + pattern.chunkMs) {
        assert.fail(`What came at ${each.arrivedMs} is ${offMs} ms off, and is not doubtful`);
      }
    }
    const last = sent.slice(-20);
    assert.ok(last.every(isSound), "It stays doubtful");
    assert.ok(worstMs(last) < 100, `It stays ${worstMs(last)} ms off`);
  });
});

Deno.test("a source that is late and gaining is catching up: there is no gap, and all is at its time", async () => {
  await forAll(patterns(stall, between(2000, 10_000), 3), 400, (pattern) => {
    const { sent, runs, warnings } = pace(pattern);
    assert.deepEqual([runs.length, warnings], [1, []]);
    assert.ok(worstMs(sent) < 50, `${worstMs(sent)} ms`);
  });
});

for (
  const [name, timing, ms, speed] of [["stream", STREAM, 8000, 1.25], ["command", LOCAL, 7000, 2]] as const
) {
  Deno.test(`a ${name} that stalls for ${ms} ms and catches up at ${speed} times real time has no gap`, () => {
    const { sent, runs } = pace({
      timing,
      chunkMs: 24,
      faults: [{ kind: "stall", ms, speed, thenMs: 9000 }],
    });
    assert.equal(runs.length, 1);
    assert.ok(worstMs(sent) < 1);
    assert.ok(sent.slice(-300).every(isSound));
  });
}

for (const silentMs of [0, 5000]) {
  Deno.test(`a fast fallback file after ${silentMs} ms of silence stays in the outage, as doubtful`, () => {
    const fault = { kind: "fallback", ms: 8000, speed: 4, silentMs, thenMs: 15_000 } as const;
    const { sent, runs } = pace({ timing: STREAM, chunkMs: 24, burstMs: 4000, faults: [fault] });
    assert.ok(runs.every(({ fromMs, afterMs }) => fromMs >= afterMs));
    const programme = sent.filter(({ madeMs }) => madeMs !== undefined);
    assert.ok(worstMs(programme) < 50, `${worstMs(programme)} ms`);
    assert.ok(sent.filter((each) => each.madeMs === undefined && isSound(each)).length * 24 < 500);
  });
}

Deno.test("what waited in the pipe while the recorder was frozen is stored before the gap", () => {
  const fault = { kind: "freeze", ms: 5000, keptMs: 340, thenMs: 5000 } as const;
  const { sent, runs } = pace({ timing: LOCAL, chunkMs: 20, faults: [fault] });
  assert.equal(runs.length, 2);
  assert.ok(worstMs(sent.filter(isSound)) < 1);
  assert.ok(sent.filter((each) => errorMs(each) > 1).length <= 1);
});

const upTo = (stepMs: number, ms: number) => Math.ceil(ms / stepMs) * stepMs;
const healthy: Pattern["faults"] = [{ kind: "hole", ms: 0, thenMs: 300_000 }];

Deno.test("an Ogg stream whose pages Icecast cuts anew has no gap and no doubt", () => {
  for (const pageMs of [512, 503, 530]) {
    // The encoder sends a page each second, and the server passes on those of its own that are whole by then.
    const lumpedAtMs = (ms: number) => upTo(1000, upTo(pageMs, ms));
    const { sent, runs } = pace({ timing: STREAM, chunkMs: 20, burstMs: 4000, lumpedAtMs, faults: healthy });
    assert.deepEqual([runs.length, sent.slice(0, -100).filter((each) => !isSound(each)).length], [1, 0]);
    assert.ok(worstMs(sent) < 600, `${worstMs(sent)} ms`);
  }
});

Deno.test("a command that writes seldom is not placed by its first write alone", () => {
  for (const lumpMs of [1000, 2000]) {
    const lumpedAtMs = (ms: number) => Math.max(lumpMs + 400, upTo(lumpMs, ms));
    const { sent, runs, warnings } = pace({ timing: LOCAL, chunkMs: 100, lumpedAtMs, faults: healthy });
    assert.deepEqual([runs.length, warnings, sent.every(isSound)], [1, [], true]);
    assert.ok(worstMs(sent) < 1, `${worstMs(sent)} ms`);
  }
});
