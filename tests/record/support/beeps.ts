// A signal that tells the time: each second opens with a beep whose pitch gives the second's number.
import assert from "node:assert/strict";
import { stereo } from "./stereo.ts";

/** The pitches repeat after this many seconds, which are a whole number of MP3 frames at 48 kHz. */
export const CYCLE_SECONDS = 24;
const BEEP_SECONDS = 0.1;

const pitchOf = (second: number) => 500 + 100 * (second % CYCLE_SECONDS);

/** The signal from a sample counted from the epoch. */
export function beepSamples(startSample: number, count: number, sampleRate: number) {
  return stereo(count, (index) => {
    const seconds = (startSample + index) % sampleRate / sampleRate;
    const hz = pitchOf(Math.floor((startSample + index) / sampleRate));
    return seconds < BEEP_SECONDS ? 16000 * Math.sin(2 * Math.PI * hz * seconds) : 0;
  });
}

/** Checks that in stereo audio from `fromMs`, each whole second of `span` has its own beep within `mostMs`. */
export function assertBeeps(
  samples: Int16Array,
  sampleRate: number,
  fromMs: number,
  span: number[],
  mostMs = 50,
) {
  const leadMs = mostMs + 50;
  const left = (timeMs: number) => 2 * Math.round((timeMs - fromMs) * sampleRate / 1000);
  const errorsMs = [];
  for (let second = Math.ceil((span[0] + leadMs) / 1000); second * 1000 + leadMs + 100 <= span[1]; second++) {
    const name = new Date(second * 1000).toISOString();
    const around = samples.subarray(
      Math.max(0, left(second * 1000 - leadMs)),
      left(second * 1000 + leadMs + 100),
    );
    const onset = around.findIndex((value) => Math.abs(value) > 6000) & ~1;
    assert.ok(onset >= 0, `There is no beep at ${name}`);
    const errorMs = onset / 2 / sampleRate * 1000 - leadMs;
    assert.ok(Math.abs(errorMs) <= mostMs, `The beep of ${name} is ${errorMs} ms late`);
    // The rises through zero in 50 ms tell the pitch.
    let rises = 0;
    for (let at = onset + 200, end = at + sampleRate / 10; at < end; at += 2) {
      rises += +(around[at] < 0 && around[at + 2] >= 0);
    }
    assert.ok(Math.abs(rises * 20 - pitchOf(second)) < 50, `At ${name} is the beep of another second`);
    errorsMs.push(errorMs);
  }
  return errorsMs;
}

// As a program it writes the signal in real time. The file named second holds `hang` or `exit` to make it do so.
if (import.meta.main) {
  const sampleRate = +Deno.args[0];
  const now = () => Math.floor(Date.now() / 10) * (sampleRate / 100);
  const output = Deno.stdout.writable.getWriter();
  for (let next = now(), wasHung = false;;) {
    await new Promise((resolve) => setTimeout(resolve, 13));
    const order = Deno.args[1] && Deno.readTextFileSync(Deno.args[1]);
    if (order === "exit") {
      console.error("The line is dead");
      Deno.exit(3);
    }
    const due = now();
    // The turn that finds the hang over may have been long, and most of it still in the hang.
    if (order !== "hang" && !wasHung && due > next) {
      await output.write(new Uint8Array(beepSamples(next, due - next, sampleRate).buffer));
    }
    [next, wasHung] = [due, order === "hang"];
  }
}
