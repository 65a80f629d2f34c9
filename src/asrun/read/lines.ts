// From a log's text to its lines.
import { stripVTControlCharacters } from "node:util";
import { plainText } from "./time_text.ts";

/** How many lines must show that the last one stops short. */
const WITNESS_COUNT = 3;

function shapeOf(line: string): string {
  return plainText(line).replace(/\d/g, "0");
}

/** Whether a line stops inside a number or a time that the lines above it have whole, before their words. */
function stopsShort(line: string, above: readonly string[]): boolean {
  const shape = shapeOf(line);
  return /^[^\p{L}]*0[^\p{L}]*$/u.test(shape) && above.length > 0 &&
    above.map(shapeOf).every((whole) =>
      whole.startsWith(shape) && /^[0:].*\p{L}/u.test(whole.slice(shape.length))
    );
}

/**
 * A log's lines. A playout system that is still writing, or lost power, can leave `1002` of `100230`, which would
 * be read as another time: such a last line is given apart, as `unfinished`.
 */
export function splitLines(text: string): { lines: string[]; unfinished?: string } {
  // Two files that were joined leave a byte-order mark in the middle.
  const lines = stripVTControlCharacters(text).replaceAll("\uFEFF", "").split(/\r\r?\n|[\n\r\u0085\u2028]/);
  const above = lines.slice(-1 - WITNESS_COUNT, -1).filter((line) => /\d{4}|\d:\d\d/.test(plainText(line)));
  return stopsShort(lines.at(-1)!, above) ? { unfinished: lines.pop(), lines } : { lines };
}
