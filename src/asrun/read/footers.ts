// The lines under a report's rows: totals, page numbers, and when it was printed.
import { MONTH } from "./date_text.ts";
import type { Row } from "./table.ts";
import { plainText } from "./time_text.ts";

const TOTAL =
  /\b(?:(?:sub ?|grand )?total(?:s|e|es|t)?|sum|summe|totaal|razem)\b|\bgesamt\p{L}*|[合小総累]計|^計|итого|всего/u;
/** What else a total's line may say. With any other word it is a title, such as Total Eclipse. */
const COUNTED = new RegExp(
  String
    .raw`\b(?:time|length|duration|run(?:ning|time)?|air(?:ed|time)?|play(?:ed|ing|time|s)?|items?|spots?|songs?|tracks?|` +
    String
      .raw`events?|entries|rows?|records?|lines?|carts?|commercials?|music|number|count|hour(?:ly|s)?|da(?:y|ily)|log|` +
    String
      .raw`report|break|block|min(?:ute)?s?|sec(?:ond)?s?|[hms]|for|of|in|the|total|this|zeit|dauer|titel|durée|temps)\b|時間|件数|[件本分秒尺]`,
  "gu",
);
const MADE = new RegExp(
  String
    .raw`^(?:report |log )?(?:printed|generated|exported|created|gedruckt|erstellt|imprimé|出力|印刷|作成)(?:日時?)?` +
    String.raw`(?: (?:on|at|am|um|le|pm|page|seite|of|von|${MONTH}))*(?: by .*)?$`,
);
const END = /^(?:(?:page|seite)(?: of| von)?|end of (?:report|log|file|day)|以上|ページ|頁)$/;

function wordsOf(text: string): string {
  return plainText(text).toLowerCase().replace(/\P{L}+/gu, " ").trim();
}

/** The words beside "total"; undefined unless all of them belong in a total's line. */
function countedIn(words: string): string | undefined {
  if (!TOTAL.test(words)) return undefined;
  const rest = words.replace(TOTAL, "").trim();
  return rest.replace(COUNTED, "").trim() === "" ? rest : undefined;
}

/** Whether a line that has no time of airing is a footer. */
export function isFooter(text: string): boolean {
  const words = wordsOf(text);
  return END.test(words) || MADE.test(words) || countedIn(words) !== undefined;
}

/** The rows that are no footers, by which to find the columns; or all of them, if none is left. */
export function withoutFooters(rows: readonly Row[]): readonly Row[] {
  const kept = rows.filter(({ plain }) => !isFooter(plain) || wordsOf(plain) === "total");
  return kept.length > 0 ? kept : rows;
}

/**
 * Whether a row with a time is a footer all the same. One that `fitsIn` with the rest may be an advertiser's. One that
 * `isStray`, out of order and without the length that the others have, may say what it likes beside "total".
 */
export function isTotalRow(text: string, fitsIn: boolean, isStray: boolean): boolean {
  if (isStray && TOTAL.test(wordsOf(text))) return true;
  return isFooter(text) && (!fitsIn || /:|\btime\b|\bpage \d/i.test(text));
}
