// From a log's text to its lines.
import { stripVTControlCharacters } from "node:util";
import type { Lines } from "./table.ts";
import { plainText } from "./time_text.ts";

/** How many lines must show that the last one stops short. */
const WITNESS_COUNT = 3;
const MAX_HELD_LENGTH = 100_000;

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

function split(text: string): string[] {
  // Two files that were joined leave a byte-order mark in the middle.
  return stripVTControlCharacters(text).replaceAll("\uFEFF", "").split(/\r\r?\n|[\n\r\u0085\u2028]/);
}

/**
 * A log's lines, a part of its text at a time. A playout system that is still writing, or lost power, can leave
 * `1002` of `100230`, which would be read as another time: such a last line goes to `onUnfinished` instead.
 */
export function* splitLines(
  texts: Iterable<string>,
  onUnfinished: (text: string, line: number) => void,
): Generator<Lines> {
  let [firstLine, held] = [1, ""];
  for (const text of texts) {
    // The last line goes on in the next part, and so may the \r\n that ends it.
    const [returns] = /\r*$/.exec(held.slice(-2))!;
    const lines = split(held.slice(0, held.length - returns.length));
    held = lines.pop()!.slice(0, MAX_HELD_LENGTH) + returns + text;
    if (lines.length > 0) yield { lines, firstLine };
    firstLine += lines.length;
  }
  const lines = split(held);
  const above = lines.slice(-1 - WITNESS_COUNT, -1).filter((line) => /\d{4}|\d:\d\d/.test(plainText(line)));
  if (stopsShort(lines.at(-1)!, above)) onUnfinished(lines.pop()!, firstLine + lines.length);
  yield { lines, firstLine };
}
