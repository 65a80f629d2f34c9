import assert from "node:assert/strict";
import { reconcile } from "../../src/asrun/reconcile.ts";

/** The outcome and the spot of each row. Entries and airings are by their start in seconds. */
function outcomes(logged: Record<number, string>, aired: Record<number, string>) {
  const spans = (all: Record<number, string>) =>
    Object.entries(all).map(([at, text]) => ({ fromMs: +at * 1000, toMs: +at * 1000 + 15_000, text }));
  const airings = spans(aired).map(({ text, ...span }) => ({
    ...span,
    spot: text,
    verdict: "complete",
    also: [],
  }));
  const findings = {
    fromMs: 0,
    toMs: 600_000,
    spots: ["sale", "brand"],
    airings,
    otherCuts: [],
    unsearched: [],
  };
  return reconcile(spans(logged), findings).map(({ outcome, airing }) => `${outcome} ${airing?.spot}`);
}

Deno.test("two cuts back to back are both heard, though the log is some seconds late", () => {
  assert.deepEqual(
    outcomes({ 12: "Acme sale", 27: "Acme brand" }, { 0: "sale", 15: "brand" }),
    ["heard sale", "heard brand"],
  );
});

Deno.test("a wrong cut is not excused by the right one that another entry has", () => {
  assert.deepEqual(
    outcomes({ 0: "Acme sale", 60: "Acme sale" }, { 0: "brand", 60: "sale" }),
    ["wrong-cut brand", "heard sale"],
  );
});
