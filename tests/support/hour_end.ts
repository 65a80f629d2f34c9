// An archive in which the player's first cue ends in the middle of a recording.
import { join } from "node:path";
import { writeTimeCode } from "./player.ts";

/** Where to start playing. */
export const HOUR_START = "2015-01-01T12:00:00";
/** The seconds from there to the zero of the long recording's time code. */
export const CODE_ZERO = 3570;

/** Writes a few seconds at the start, and a recording that runs through the same time an hour later. */
export function writeHourEnd(folder: string) {
  return Promise.all([
    writeTimeCode(join(folder, "20150101120000.mp3"), 0, 5),
    writeTimeCode(join(folder, "20150101125930.mp3"), 0, 50),
  ]);
}
