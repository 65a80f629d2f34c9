import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ClockHistory } from "../../src/retention/age_guard.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../src/time/span.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";

const START = Date.UTC(2026, 5, 1);

Deno.test("with a steady clock, an age is the time since", () => {
  const clock = new SimulatedClock(START);
  const history = new ClockHistory(clock);
  clock.advance(10 * DAY_MS);
  for (const days of [0, 3, 10, 400]) {
    assert.equal(history.ageMs(clock.nowMs() - days * DAY_MS), days * DAY_MS);
  }
  assert.equal(history.ageMs(clock.nowMs() + DAY_MS), 0);
  assert.equal(history.takeStepMs(), 0);
});

Deno.test("a step is told once, and time goes on counting after it", () => {
  const clock = new SimulatedClock(START);
  const history = new ClockHistory(clock);
  clock.step(3650 * DAY_MS);
  assert.equal(history.ageMs(START - DAY_MS), DAY_MS);
  assert.deepEqual([history.takeStepMs(), history.takeStepMs()], [3650 * DAY_MS, 0]);
  clock.advance(HOUR_MS);
  assert.equal(history.ageMs(START - DAY_MS), DAY_MS + HOUR_MS);
});

Deno.test("what was recorded after a boot in 1970 is young, and the archive before it ages as usual", () => {
  const clock = new SimulatedClock(DAY_MS);
  const history = new ClockHistory(clock, [{ fromMs: START - 10 * DAY_MS, toMs: START }]);
  clock.advance(HOUR_MS);
  clock.step(START);
  assert.equal(history.ageMs(DAY_MS), HOUR_MS);
  assert.equal(history.ageMs(START - 30 * DAY_MS), 30 * DAY_MS + HOUR_MS);
});

Deno.test("through any steps and restarts, no recording is taken for older than it is", async () => {
  const anyStep = fc.oneof(
    fc.constant(0),
    fc.integer({ min: -5000, max: 5000 }),
    fc.integer({ min: -2e7, max: 2e7 }),
  );
  const stretch = fc.record({
    minutes: fc.integer({ min: 1, max: 5000 }),
    step: anyStep,
    restart: fc.boolean(),
  });
  await fc.assert(
    fc.property(fc.array(stretch, { maxLength: 12 }), (stretches) => {
      const clock = new SimulatedClock(START);
      let history = new ClockHistory(clock);
      const recorded = [{ namedMs: START - 90 * DAY_MS, atMs: -90 * DAY_MS }];
      for (const { minutes, step, restart } of stretches) {
        for (const _half of [1, 2]) {
          recorded.push({ namedMs: clock.nowMs(), atMs: clock.monotonicMs() });
          clock.advance(minutes * MINUTE_MS / 2);
        }
        const saved = [...history.uptimes()];
        clock.step(step * MINUTE_MS);
        if (restart) history = new ClockHistory(clock, saved);
        for (const { namedMs, atMs } of recorded) {
          // Steps of up to a minute count as time.
          assert.ok(history.ageMs(namedMs) <= clock.monotonicMs() - atMs + stretches.length * MINUTE_MS);
        }
      }
    }),
    { seed: 4, numRuns: 400 },
  );
});
