import { equal, match } from "node:assert/strict";
import { ROOT } from "../support/aircheck.ts";
import { run, testWith } from "../support/tools.ts";

// Only faults that need no privileges, so that the plan is the same on every machine.
const FAULTS = ["catch-up", "fast-fallback", "codec-change", "ogg-tracks", "stale-playlist", "kill"];

testWith(["ffmpeg"], "a short torture run finds no broken promise", async () => {
  const options = `--seed 22 --minutes 0.9 --channels card,mp3,aac,opus,hls --faults ${FAULTS}`;
  const { code, stdout, stderr } = await run(Deno.execPath(), ["task", "torture", ...options.split(" ")], {
    cwd: ROOT,
  });
  equal(code, 0, stdout + stderr);
  for (const fault of FAULTS) match(stdout, new RegExp(` ${fault}\n`));
  match(stdout, /270 seconds judged, 0 findings/);
});
