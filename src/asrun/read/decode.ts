// From a log's bytes to its text. A day's log may hold only a handful of letters beyond ASCII, too few for
// statistical detectors, so each candidate is judged by whether its words are ones a person would write.
import { AircheckError } from "../../base/errors.ts";

/** A log's text, and how it was stored. */
export interface Decoded {
  readonly text: string;
  readonly encoding: string;
  /** Why the letters may be wrong. The times are right all the same. */
  readonly doubt?: string;
}

/** How Excel's two kinds of workbook and a PDF begin. */
const DOCUMENT_MARKS = ["504b0304", "d0cf11e0", "25504446"];
const SAMPLE_RUNS = 2000;
const NON_ASCII_RUN = /([A-Za-z]?)([^\0-\x7f]+)(?=([A-Za-z]?))/g;

/** A file that is still being written may end in the middle of a character, which streaming holds back. */
function decodeAs(bytes: Uint8Array, encoding: string): string {
  return new TextDecoder(encoding).decode(bytes, { stream: true });
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  return bytes[0] === 0xfe && bytes[1] === 0xff ? "utf-16be" : undefined;
}

/** The digits of the times give UTF-16 away: every other byte is zero. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, 4096));
  const digits = /(?:[\d:]\0){4}/.exec(head);
  return digits ? digits.index % 2 === 0 ? "utf-16le" : "utf-16be" : undefined;
}

let commonKanji: ReadonlySet<string> | undefined;

/** The first level of JIS X 0208, which holds nearly every kanji in daily use. */
function isCommonKanji(letter: string): boolean {
  commonKanji ??= new Set(decodeAs(
    Uint8Array.from({ length: 32 * 94 * 2 }, (_, at) => at % 2 ? 0xa1 + (at >> 1) % 94 : 0xb0 + at / 188),
    "euc-jp",
  ));
  return letter !== "\uFFFD" && commonKanji.has(letter);
}

function japaneseShare(run: string, touchesLatin: boolean): number {
  // A Western accent and the letter after it pass for one kanji in the middle of a word.
  if (run.length === 1 && (touchesLatin || /[ｦ-ﾟ]/.test(run))) return isCommonKanji(run) ? 0.75 : 0.4;
  // EUC-JP read as Shift_JIS is half-width kana strewn with punctuation and stray voicing marks.
  const sound = run.replace(/[｡｢｣､]|･(?=.･)|(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|^[ｦ-ｰ]/g, "\uFFFD");
  const common = [...sound].filter((letter) =>
    /[\u2010-\u266f\u3000-\u33ff！-ﾟ￥×髙﨑]/.test(letter) || isCommonKanji(letter)
  );
  return common.length / run.length;
}

function westernShare(run: string, touchesLatin: boolean): number {
  if (/^(?:[\u00a0–—€£©®°«»…·•§×™½¡¿´]{1,2}|[àÀéÉèÈåÅøöô])$/.test(run)) return 1;
  const isWordPart = touchesLatin && /^[À-ÿŒœŠšŽžŸ«»´¡¿ºª°®™…–\u00a0]{1,3}$/.test(run);
  return isWordPart ? 1 : run.length === 1 ? 0.5 : 0;
}

/** Quotes in pairs and apostrophes after a letter are sound. Any other is more likely half of a kanji. */
function withSoundQuotes(text: string): string {
  return text.replace(/[„“‘]([^\n„“”‘]{1,80})[“”’]|(?<=[A-Za-z\d])[’”]/g, "é$1");
}

/** From 0 to 1: how much of what is not ASCII reads as language. */
function plausibility(text: string, shareOf: typeof westernShare): number {
  const runs = text.matchAll(NON_ASCII_RUN).take(SAMPLE_RUNS).toArray();
  const total = runs.reduce((sum, [, before, run, after]) => sum + shareOf(run, !!(before || after)), 0);
  return total / Math.max(1, runs.length);
}

/** UTF-8 into which another program has put a few Windows-1252 bytes. */
function mendUtf8(bytes: Uint8Array): string {
  const parts: string[] = [];
  const decoder = new TextDecoder();
  const western = new TextDecoder("windows-1252");
  for (let at = 0, end; at < bytes.length; at = end) {
    const isAscii = bytes[at] < 0x80;
    for (end = at; end < bytes.length && bytes[end] < 0x80 === isAscii;) end++;
    const part = decoder.decode(bytes.subarray(at, end), { stream: end === bytes.length });
    parts.push(part.includes("\uFFFD") && end - at <= 3 ? western.decode(bytes.subarray(at, end)) : part);
  }
  return parts.join("");
}

function guessLegacy(bytes: Uint8Array): Decoded {
  const [best, second] = ["windows-1252", "shift_jis", "euc-jp"].map((encoding, index) => {
    const text = decodeAs(bytes, encoding);
    const score = index === 0
      ? plausibility(withSoundQuotes(text), westernShare)
      : plausibility(text, japaneseShare);
    return { text, encoding, score };
  }).sort((a, b) => b.score - a.score);
  // Chinese and Korean code pages pass for EUC-JP with no kana, or for half-width kana in pairs.
  const mayBeOther = best.encoding === "euc-jp"
    ? !/[ぁ-ヶｦ-ﾟ]/.test(best.text)
    : best.encoding === "shift_jis" && !/[ぁ-ヶ\u4e00-\u9fff]|[｡-ﾟ]/.test(best.text.replace(/[｡-ﾟ]{2}/g, ""));
  const isSure = best.score >= 0.75 && best.score - second.score >= 0.1 && !mayBeOther;
  const doubt = `The encoding is not clear, and is taken to be ${best.encoding}. Set encoding to decide it.`;
  return { text: best.text, encoding: best.encoding, doubt: isSure ? undefined : doubt };
}

function decodeUnknown(bytes: Uint8Array, isMarkedUtf8: boolean): Decoded {
  const text = decodeAs(bytes, "utf-8");
  if (!text.includes("\uFFFD")) return { text, encoding: "utf-8" };
  const runs = text.matchAll(NON_ASCII_RUN).take(SAMPLE_RUNS).toArray();
  const sound = runs.filter(([, , run]) => !run.includes("\uFFFD")).length;
  const isUtf8 = isMarkedUtf8 || sound >= runs.length / 2;
  return isUtf8 ? { text: mendUtf8(bytes), encoding: "utf-8" } : guessLegacy(bytes);
}

/** Decodes a log. A byte-order mark outranks `encoding`, since saving the file again is what put it there. */
export function decodeLog(bytes: Uint8Array, encoding?: string): Decoded {
  if (DOCUMENT_MARKS.includes(bytes.subarray(0, 4).toHex())) {
    throw new AircheckError(
      "failed",
      "This is not a text file. Save it as CSV, or leave it out with patterns.",
    );
  }
  const marked = markedEncoding(bytes);
  const known = marked ?? encoding ?? unmarkedUtf16(bytes);
  if (!known || marked === "utf-8") return decodeUnknown(bytes, !!marked);
  const text = decodeAs(bytes, known);
  if (marked || !encoding) return { text, encoding: known };
  // Notepad saves as UTF-8 with no mark, and text in a code page is hardly ever valid UTF-8.
  const asUtf8 = known.startsWith("utf-") ? "" : decodeAs(bytes, "utf-8");
  if (/[^\0-\x7f]{2}|[À-ÿ]/.test(asUtf8) && !asUtf8.includes("\uFFFD")) {
    return { text: asUtf8, encoding: "utf-8" };
  }
  const doubt = text.includes("\uFFFD") ? `Some of the text is not ${known}. Check encoding.` : undefined;
  return { text, encoding: known, doubt };
}
