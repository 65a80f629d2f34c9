import { concatBytes } from "../../src/audio/bytes.ts";
import { sampleAt } from "../../src/audio/grid.ts";
import { markTag } from "../../src/audio/mpeg/id3.ts";
import { recordingName } from "../../src/archive/names/recording_name.ts";
import { HOUR_MS } from "../../src/time/span.ts";
import { NOON } from "../support/archive.ts";
import { gridFrames } from "../support/audio.ts";

let hour: Promise<Uint8Array> | undefined;

/** An hour of frames at 48 kHz and 128 kbit/s: a minute, sixty times. */
export function hourOfFrames() {
  return hour ??= gridFrames(61).then((frames) =>
    concatBytes(Array(60).fill(concatBytes(frames.slice(0, 2500))))
  );
}

/** The name, in UTC, of the recording that starts so many hours after noon on 1 January 2015. */
export function hourName(hours: number) {
  return recordingName(NOON + hours * HOUR_MS, { timeZone: "UTC", dayStartMs: 0 }, "mp3");
}

/** Writes hourly recordings as the recorder does, from noon on. Returns their paths. */
export async function writeHours(folder: string, count: number) {
  await Deno.mkdir(folder, { recursive: true });
  const paths = Array.from({ length: count }, (_, hours) => `${folder}/${hourName(hours)}`);
  for (const [hours, path] of paths.entries()) {
    const tag = markTag({
      channel: "ch1",
      startSample: sampleAt(NOON + hours * HOUR_MS, 48000),
      sampleRate: 48000,
    });
    await Deno.writeFile(path, concatBytes([tag, await hourOfFrames()]));
    // A file that has just changed is looked at again and again, in case it is still growing.
    await Deno.utime(path, new Date(NOON), new Date(NOON + (hours + 1) * HOUR_MS));
  }
  return paths;
}

/** The arguments that serve folders of such recordings. */
export function serveArgs(stateDir: string, ...folders: string[]) {
  return ["serve", ...folders, "--timezone", "UTC", "--port", "0", "--state-dir", stateDir];
}
