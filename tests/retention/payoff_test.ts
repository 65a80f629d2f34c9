import assert from "node:assert/strict";
import { Payoff } from "../../src/retention/payoff.ts";
import { HOUR_MS } from "../../src/time/span.ts";
import { SimulatedClock } from "../support/simulated_clock.ts";

Deno.test("a disk that frees each file just after its deletion is never taken for one that frees nothing", () => {
  const payoff = new Payoff(new SimulatedClock(0));
  for (let free = 0; free < 8000; free += 100) {
    payoff.deleted(100, free, free);
    assert(!payoff.mustWait(Infinity, 2), `at ${free}`);
  }
});

Deno.test("after deleting for nothing, one more file is tried each hour", () => {
  const clock = new SimulatedClock(0);
  const payoff = new Payoff(clock);
  const triedAt = [];
  for (let minute = 0; minute < 150; minute++, clock.advance(HOUR_MS / 60)) {
    if (payoff.mustWait(Infinity, 2)) continue;
    payoff.deleted(100, 0, 0);
    triedAt.push(minute);
  }
  assert.deepEqual(triedAt, [0, 1, 61, 121]);
});

Deno.test("a disk with no room left to record is tried again after a minute, and then ever less often", () => {
  const clock = new SimulatedClock(0);
  const payoff = new Payoff(clock);
  const triedAt = [];
  for (let minute = 0; minute < 150; minute++, clock.advance(HOUR_MS / 60)) {
    if (payoff.mustWait(1, 2, true)) continue;
    payoff.deleted(100, 0, 0);
    triedAt.push(minute);
  }
  assert.deepEqual(triedAt, [0, 1, 2, 4, 8, 16, 32, 64, 124]);
});
