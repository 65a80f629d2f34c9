// People's text, on its way into formats that have lines, columns and limits.
import * as z from "zod";

/** Text on one line, with no character that XML forbids or that a parser could take for a line's end. */
export function oneLine(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\p{Zl}\p{Zp}\uFFFE\uFFFF]+/gu, " ").trim();
}

/** A title or a field, in the settings or in a cut list. */
export function titleText(): z.ZodType<string, string> {
  return z.string().max(200, "must be 200 characters at most").transform(oneLine);
}

const WIDE =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFF00-\uFF60\uFFE0-\uFFE6\u{1F300}-\u{3FFFF}]/u;

/** The start of `text` that fits in so many columns. An East Asian character takes two. */
export function fitColumns(text: string, columns: number): string {
  let [fitted, left] = ["", columns];
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    left -= WIDE.test(segment) ? 2 : 1;
    if (left < 0) break;
    fitted += segment;
  }
  return fitted.trimEnd();
}
