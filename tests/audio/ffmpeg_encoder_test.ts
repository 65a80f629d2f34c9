import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter } from "node:path";
import { concatBytes } from "../../src/audio/bytes.ts";
import { ENCODER_DELAY } from "../../src/audio/codecs/encoder.ts";
import { ffmpeg, splitFrames } from "../support/audio.ts";
import { runOk, scratch, testWith, which } from "../support/tools.ts";

const RATE = 44100;
const SECONDS = 9;
const INPUT = Int16Array.from({ length: 2 * RATE * SECONDS }, (_, at) => {
  const time = (at >> 1) / RATE;
  return 12000 * Math.sin(2 * Math.PI * time * (300 + 200 * (at % 2) + 40 * time));
});

/** Feeds the encoder a quarter of a second at a time, and waits for its frames. It runs with a PATH of its own. */
const FEEDER = `
import { loadEncoder } from "${import.meta.resolve("../../src/audio/codecs/encoder.ts")}";
const input = new Int16Array(Deno.readFileSync("input.raw").buffer);
using encoder = (await loadEncoder(Deno.args[0])).open({ sampleRate: ${RATE}, channels: 2, bitrate: 128 });
let given = 0;
const keep = (frames) => (given += frames.length, Deno.writeFileSync("output.mp3", frames, { append: true }));
for (let at = 0; at < input.length; at += ${RATE / 2}) {
  keep(encoder.encode(input.subarray(at, at + ${RATE / 2})));
  while (given / 16000 < at / ${2 * RATE} - Number(Deno.args[1])) {
    await new Promise((resolve) => setTimeout(resolve, 5));
    keep(encoder.encode(new Int16Array(0)));
  }
}
keep(encoder.flush());
`;

/** Encodes with an `ffmpeg` that is this shell script, in which $RUN counts its starts and $REAL is the real one. */
async function encodeWith(kind: string, script: string, lagSeconds = 0.6) {
  using dir = scratch();
  const head = `#!/bin/sh\necho >>runs\nRUN=$(wc -l <runs)\nREAL=${which("ffmpeg")}\n` +
    'briefly() { exec 3<&0; { $REAL "$@" <&3 & } | dd bs=1 count=50001; }\n';
  writeFileSync(dir.at("runs"), "");
  writeFileSync(dir.at("ffmpeg"), head + script, { mode: 0o755 });
  writeFileSync(dir.at("input.raw"), INPUT);
  const { stderr } = await runOk(Deno.execPath(), [
    ...["eval", "--node-modules-dir=manual", "--no-lock", "--ext=ts", FEEDER, kind, `${lagSeconds}`],
  ], { cwd: dir.path, env: { PATH: dir.path + delimiter + Deno.env.get("PATH") } });
  return {
    mp3: new Uint8Array(readFileSync(dir.at("output.mp3"))),
    runs: readFileSync(dir.at("runs")).length,
    stderr,
  };
}

/** The largest error in any 10 ms, as a share of the signal's level. A lost or repeated sample is far above 0.1. */
async function worstError(mp3: Uint8Array) {
  const { bytes } = await ffmpeg(["-f", "mp3", "-i", "-", "-f", "s16le", "-"], mp3);
  const output = new Int16Array(concatBytes([bytes]).slice().buffer).subarray(2 * ENCODER_DELAY);
  assert.ok(output.length >= INPUT.length);
  let worst = 0;
  // The first and last hundredths hold the signal's abrupt ends.
  for (let start = 882; start < INPUT.length - 2 * 882; start += 882) {
    const squares = INPUT.subarray(start, start + 882).reduce(
      (sum, value, at) => sum + (value - output[start + at]) ** 2,
      0,
    );
    worst = Math.max(worst, Math.sqrt(squares / 882) / 8485);
  }
  return worst;
}

const lengthsOf = (mp3: Uint8Array) => splitFrames(mp3).map(({ length }) => length);

testWith(
  ["ffmpeg", "sh"],
  "ffmpeg's frames match the library's, whatever becomes of its process",
  async (t) => {
    const lengths = lengthsOf((await encodeWith("libmp3lame", "")).mp3);
    // The first run is the trial at loading, and the last one finishes the stream.
    const cases = {
      "it runs well": { script: 'exec $REAL "$@"', runs: 3 },
      "it dies twice in the middle of a frame": {
        script: 'case $RUN in 2|3) briefly "$@" ;; *) exec $REAL "$@" ;; esac',
        runs: 5,
      },
      // It ends in the same way on SIGTERM and Ctrl-C.
      "it stops early and fills its last frames with silence": {
        script: 'case $RUN in 2) exec $REAL -t 2.01 "$@" ;; *) exec $REAL "$@" ;; esac',
        runs: 4,
      },
      "it dies and cannot start again, so lamejs takes over": {
        script: 'case $RUN in 1) exec $REAL "$@" ;; 2) briefly "$@" ;; *) exit 1 ;; esac',
        warning: /ffmpeg cannot encode: it does not keep running/,
      },
      "it hangs": { script: '[ $RUN = 2 ] && exec sleep 100\nexec $REAL "$@"', lagSeconds: 6, runs: 4 },
      "it fails at the very end": {
        script: 'case "$*" in *file:*) [ $RUN = 1 ] || exit 7 ;; esac\nexec $REAL "$@"',
        warning: /ffmpeg cannot encode: it exited with code 7/,
      },
    };
    // They mostly wait, so they run side by side.
    const results = await Promise.all(
      Object.values(cases).map(({ script, lagSeconds }) => encodeWith("ffmpeg", script, lagSeconds)),
    );
    for (const [name, { runs, warning }] of Object.entries(cases)) {
      await t.step(name, async () => {
        const result = results.shift()!;
        // On a busy machine a slow start costs one more.
        if (runs) assert.ok(result.runs >= runs, `${result.runs} runs`);
        assert.match(result.stderr, warning ?? /^$/);
        const count = Math.ceil((INPUT.length / 2 + ENCODER_DELAY) / 1152);
        assert.deepEqual(lengthsOf(result.mp3).slice(0, count), lengths.slice(0, count));
        const error = await worstError(result.mp3);
        assert.ok(error < 0.03, `${error}`);
      });
    }
  },
);
