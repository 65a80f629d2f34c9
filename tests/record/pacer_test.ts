import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Pacer } from "../../src/record/pacing/pacer.ts";
import { LOCAL, segmentedTiming, STREAM, type Timing } from "../../src/record/pacing/timing.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../src/time/span.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";
import { seededRandom } from "./support/rig.ts";

/** A pacer fed by a made-up source on a simulated clock. Its audio is counted and not kept. */
function simulate(timing: Timing, { ppm = 0, chunkMs = 100, burstMs = 0 } = {}) {
  const clock = new SimulatedClock("2026-03-01T00:00:00Z");
  const seen = {
    runs: [] as number[],
    warnings: [] as string[],
    worstMs: 0,
    worstPpm: 0,
    jerkPpm: 0,
    heldMs: 0,
  };
  let sentMs = 0, storedMs = 0, stretchBefore = 1;
  const sink = {
    endMs: 0,
    open(startMs: number) {
      seen.runs.push(sink.endMs = startMs);
    },
    write(_: unknown, stretch: number) {
      storedMs += chunkMs;
      sink.endMs += chunkMs * stretch;
      seen.worstPpm = Math.max(seen.worstPpm, Math.abs(stretch - 1) * 1e6);
      seen.jerkPpm = Math.max(seen.jerkPpm, Math.abs(stretch - stretchBefore) * 1e6);
      stretchBefore = stretch;
    },
    doubt() {},
    close() {},
  };
  const pacer = new Pacer(timing, sink, clock, (message) => seen.warnings.push(message));
  const chunk = { samples: new Int16Array(2), sampleRate: 1000 / chunkMs };
  /** When the newest audio sent was made, and the next tick, on the monotonic clock. */
  let madeAtMs = -burstMs, tickAtMs = 100;
  const passTo = (timeMs: number) => {
    for (; tickAtMs <= timeMs; tickAtMs += 100) {
      clock.advance(tickAtMs - clock.monotonicMs());
      pacer.tick();
    }
    if (timeMs > clock.monotonicMs()) clock.advance(timeMs - clock.monotonicMs());
  };
  /** How far the newest audio is stored from the time at which it was made. */
  const errorMs = () => sink.endMs - (madeAtMs + clock.nowMs() - clock.monotonicMs());
  return {
    clock,
    pacer,
    seen,
    errorMs,
    get unstoredMs() {
      return sentMs - storedMs;
    },
    /** Sends audio for so long. `delayMs` is asked for each chunk, with the time at which it was made. */
    play(forMs: number, delayMs: (madeAtMs: number) => number = () => 0) {
      for (const endMs = Math.max(0, madeAtMs) + forMs; madeAtMs < endMs;) {
        madeAtMs += chunkMs / (1 + ppm / 1e6);
        passTo(madeAtMs + delayMs(madeAtMs));
        sentMs += chunkMs;
        pacer.push(chunk);
        seen.heldMs = Math.max(seen.heldMs, sentMs - storedMs);
        if (sentMs === storedMs) seen.worstMs = Math.max(seen.worstMs, Math.abs(errorMs()));
      }
    },
    /** Audio that is made and never sent. */
    lose(ms: number) {
      madeAtMs += ms;
    },
  };
}

for (const ppm of [500, -500]) {
  Deno.test(`a card that is ${ppm} ppm off stays within 50 ms for a week, gently, with nothing piling up`, () => {
    const source = simulate(LOCAL, { ppm, chunkMs: 200 });
    const random = seededRandom(ppm);
    source.play(7 * DAY_MS, () => 20 * random() ** 3);
    const { runs, worstMs, worstPpm, jerkPpm, heldMs, warnings } = source.seen;
    assert.deepEqual([runs.length, warnings, source.unstoredMs], [1, [], 0]);
    assert.ok(worstMs < 50, `${worstMs} ms`);
    assert.ok(Math.abs(source.errorMs()) < 5);
    assert.ok(worstPpm < 1501 && jerkPpm < 301, `${worstPpm} ppm, in steps of ${jerkPpm}`);
    assert.ok(heldMs <= 600);
    assert.ok(Math.abs(source.pacer.driftPpm! - ppm) < 5);
  });
}

Deno.test("any drift up to 500 ppm, from a card or from a stream with a burst and jitter, stays within 50 ms", async () => {
  const cases = fc.record({
    ppm: fc.integer({ min: -500, max: 500 }),
    isStream: fc.boolean(),
    burstMs: fc.integer({ min: 0, max: 60_000 }),
    seed: fc.nat(),
  });
  await fc.assert(
    fc.property(cases, ({ ppm, isStream, burstMs, seed }) => {
      const source = simulate(isStream ? STREAM : LOCAL, {
        ppm,
        chunkMs: 24,
        burstMs: isStream ? burstMs : 0,
      });
      const random = seededRandom(seed);
      source.play(20 * MINUTE_MS, () => (isStream ? 150 : 30) * random() ** 6);
      assert.equal(source.seen.runs.length, 1);
      assert.ok(source.seen.worstMs < 50, `${source.seen.worstMs} ms`);
    }),
    { seed: 4, numRuns: 30 },
  );
});

Deno.test("a source that keeps time is stored untouched, however its opening burst and its jitter come", () => {
  const source = simulate(STREAM, { chunkMs: 24, burstMs: 8000 });
  const random = seededRandom(1);
  const startMs = source.clock.nowMs();
  source.play(HOUR_MS, (atMs) => {
    const inCycleMs = atMs % (5 * MINUTE_MS);
    // The burst takes a second. Later come a stall of 8 s, 20 s of congestion, and 6 s at half speed.
    if (atMs < 1000) return Math.max(0, (atMs + 8000) / 9 - atMs);
    if (inCycleMs > 60_000 && inCycleMs < 68_000) return 68_000 - inCycleMs;
    if (inCycleMs > 120_000 && inCycleMs < 140_000) return 600;
    if (inCycleMs > 200_000 && inCycleMs < 206_000) return inCycleMs - 200_000;
    return 100 * random() ** 8;
  });
  assert.equal(source.seen.runs.length, 1);
  assert.ok(Math.abs(source.seen.runs[0] - (startMs - 8000)) < 10, "the burst is the past");
  assert.equal(source.seen.worstPpm, 0);
});

Deno.test("a stream that comes in segments of ten seconds is one unbroken run", () => {
  const source = simulate(segmentedTiming(10_000), { burstMs: 30_000 });
  source.play(HOUR_MS, (atMs) => {
    const segment = Math.ceil(atMs / 10_000 - 1e-6);
    return segment <= 0 ? 0 : segment * 10_000 + segment * 7919 % 5 * 1000 - atMs;
  });
  assert.deepEqual([source.seen.runs.length, source.seen.warnings], [1, []]);
  assert.ok(Math.abs(source.errorMs()) < 1000);
});

for (
  const [kind, timing, holeMs] of [
    ["card", LOCAL, 120],
    ["card", LOCAL, 400],
    ["stream", STREAM, 600],
    ["stream", STREAM, 7000],
  ] as const
) {
  Deno.test(`${holeMs} ms that a ${kind} leaves out become a gap of that length, and what follows is on time`, () => {
    const source = simulate(timing, { chunkMs: 20 });
    source.play(MINUTE_MS);
    source.lose(holeMs);
    source.play(40_000);
    assert.deepEqual([source.seen.runs.length, source.unstoredMs], [2, 0]);
    assert.ok(Math.abs(source.errorMs()) < 1);
    assert.match(source.seen.warnings.join(), /left out/);
  });
}

for (const stepMs of [3 * 365 * DAY_MS, -HOUR_MS, 700]) {
  Deno.test(`when the clock steps by ${stepMs} ms, a new run starts at the new time and no audio is dropped`, () => {
    const source = simulate(LOCAL, { ppm: 300 });
    source.play(5 * MINUTE_MS);
    source.clock.step(stepMs);
    source.play(5 * MINUTE_MS);
    assert.deepEqual([source.seen.runs.length, source.unstoredMs], [2, 0]);
    assert.ok(source.seen.worstMs < 50);
    assert.match(source.seen.warnings.join(), stepMs > 0 ? /clock stepped forward/ : /clock stepped back/);
  });
}

Deno.test("a small correction from the master clock is followed with no break", () => {
  for (const offsetMs of [400, -400]) {
    const source = simulate(LOCAL);
    source.play(MINUTE_MS);
    source.clock.offsetMs = offsetMs;
    source.play(7 * MINUTE_MS);
    assert.equal(source.seen.runs.length, 1);
    assert.ok(Math.abs(source.errorMs()) < 15);
  }
});

Deno.test("a source that gives audio as fast as it is read starts now and is made to wait", () => {
  const source = simulate(LOCAL, { burstMs: 40_000 });
  const startMs = source.clock.nowMs();
  source.play(0);
  assert.deepEqual([source.seen.runs, source.unstoredMs, source.pacer.isAhead], [[startMs], 0, true]);
  assert.match(source.seen.warnings.join(), /faster than real time/);
  source.clock.advance(40_000);
  assert.equal(source.pacer.isAhead, false);
});

Deno.test("audio that is still held when the source ends is stored", () => {
  const source = simulate(STREAM, { burstMs: 3000 });
  source.play(0);
  assert.equal(source.unstoredMs, 3000);
  source.pacer.end();
  assert.deepEqual([source.seen.runs, source.unstoredMs], [[source.clock.nowMs() - 3000], 0]);
});
