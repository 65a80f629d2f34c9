import { posix } from "node:path";
import { safeName } from "../../files/safe_name.ts";
import { parseName } from "./read_name.ts";
import { recordingName } from "./recording_name.ts";

/** Other spellings that the first release reads as another time, or not at all. */
const NEWER_FORM =
  /UTC|\+\d\d(?!:?\d\d)| -\d{4}|(?:\dp\.|[(\[][ap]\.?m|[-_ ]{2}[ap]m)|[時分]\d[分秒]|[-_. ]\d\d(?:k|min|bit)|^\D*\d\d[-.:h]/i;

/**
 * Names, best first, under which a file keeps its time `namedMs` in a flat folder of `timeZone` that has no pattern.
 * The file's own name comes first if it is suitable. The sequence is endless.
 */
export function* portableNames(path: string, namedMs: number, timeZone: string): Generator<string, never> {
  const keepsTime = (name: string): boolean => {
    const { meanings: [only, ...others] } = parseName(name, timeZone);
    const { month, zone, earlyHalf, endHalf } = only?.form?.match.groups ?? {};
    // Every release reads a numbered date with the year first, and no other file can change its meaning.
    const isPlain = month && !zone && !earlyHalf && !endHalf && !NEWER_FORM.test(name) && others.length === 0;
    return !!isPlain && Math.abs(only.timeMs - namedMs) < 1;
  };
  const { base, ext } = posix.parse(path);
  if (safeName(base) === base && keepsTime(base)) yield base;
  const local = posix.parse(recordingName(namedMs, { timeZone, dayStartMs: 0 }, "mp3")).name;
  const stem = keepsTime(local + ext) ? local : new Date(namedMs).toISOString().replace(/[-:]/g, "");
  for (let copy = 1;; copy++) yield `${stem}${copy > 1 ? `_${copy}` : ""}${ext}`;
}
