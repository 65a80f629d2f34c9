// Text reduced to what a search should notice.
import { AircheckError } from "../base/errors.ts";

const MAX_QUERY_LENGTH = 200;

/** Older Japanese systems have no small kana, and write キャンペーン as ｷﾔﾝﾍﾟ-ﾝ. */
const ALIKE: Readonly<Record<string, string>> = Object.fromEntries([
  ..."ぁあ ぃい ぅう ぇえ ぉお っつ ゃや ゅゆ ょよ ゎわ ゕか ゖけ ー- ‐- –- —- ―- −- 〜~ ’' ‘' “\" ”\" ςσ"
    .split(" ")
    .map((pair) => [...pair]),
  ["ß", "ss"],
]);
const UNLIKE = new RegExp(`[ァ-ヶ${Object.keys(ALIKE).join("")}]`, "g");

function foldLetter(letter: string): string {
  const code = letter.charCodeAt(0);
  const plain = code >= 0x30a1 && code <= 0x30f6 ? String.fromCharCode(code - 0x60) : letter;
  return ALIKE[plain] ?? plain;
}

/** Removes the differences of case, width, kana type and accent. Line breaks stay. */
export function fold(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toLowerCase();
  // Voicing marks are put back on their kana, or か would find が.
  return text.replace(/゛/g, "\u3099").replace(/゜/g, "\u309a").normalize("NFKD").toLowerCase()
    .replace(/[\u0300-\u036f]/g, "").normalize("NFC").replace(UNLIKE, foldLetter);
}

/** The words of a query, all of which must be found. Words in double quotes count as one. */
export function termsOf(query: string): string[] {
  if (query.length > MAX_QUERY_LENGTH) {
    throw new AircheckError("invalid", `A search may be ${MAX_QUERY_LENGTH} characters at most`);
  }
  const words = fold(query).replace(/[\s\p{Cc}]+/gu, " ").matchAll(/(?<!\S)"([^"]+)"(?!\S)|\S+/g);
  return [...words].map(([word, phrase]) => phrase ?? word);
}
