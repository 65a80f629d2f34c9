// From a log's bytes to its text. A day's log may hold only a handful of letters beyond ASCII, too few for
// statistical detectors, so each candidate is judged by whether its words are ones a person would write.
import { Buffer, isAscii } from "node:buffer";

/** A file's bytes, in memory or read as they are asked for. */
export interface Bytes {
  readonly length: number;
  subarray(start: number, end: number): Uint8Array;
}

/** How a log's text is stored. */
export interface Encoding {
  readonly encoding: string;
  /** Why the letters may be wrong. The times are right all the same. */
  readonly doubt?: string;
}

const PART_BYTES = 200_000;
const MAX_WORD_BYTES = 12_000;
const SAMPLE_BYTES = 50_000;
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
  const head = new TextDecoder("latin1").decode(bytes);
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

function cyrillicShare(run: string, touchesLatin: boolean): number {
  const word = run.replace(/^[«„“…–—№\u00a0]+|[»“”…–—\u00a0]+$/g, "");
  if (word === "") return 0.9;
  if (touchesLatin || !/^(?:[А-ЯЁІЇЄҐЎ]?[а-яёіїєґў]+){1,2}$|^[А-ЯЁІЇЄҐЎ]+$/.test(word)) return 0;
  return word.length > 2 && /[аеёиоуыэюяії]/i.test(word) ? 1 : 0.7;
}

/** Greek, Hebrew and Chinese also read as Cyrillic words, but not with its commonest letters. */
function cyrillicPlausibility(text: string): number {
  const letters = text.match(/[А-я]/g) ?? [];
  const commonShare = letters.filter((letter) => /[оеаинтсрвл]/i.test(letter)).length /
    Math.max(1, letters.length);
  return plausibility(text, cyrillicShare) * (letters.length < 4 ? 0.3 : commonShare >= 0.55 ? 1 : 0.7);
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
  const text = decodeAs(bytes, "utf-8");
  if (!text.includes("\uFFFD")) return text;
  const parts: string[] = [];
  const decoder = new TextDecoder();
  const western = new TextDecoder("windows-1252");
  for (let at = 0, end; at < bytes.length; at = end) {
    const isLow = bytes[at] < 0x80;
    for (end = at; end < bytes.length && bytes[end] < 0x80 === isLow;) end++;
    const part = decoder.decode(bytes.subarray(at, end), { stream: end === bytes.length });
    parts.push(part.includes("\uFFFD") && end - at <= 3 ? western.decode(bytes.subarray(at, end)) : part);
  }
  return parts.join("");
}

function guessLegacy(bytes: Uint8Array): Encoding {
  const [best, second] = ["windows-1252", "shift_jis", "euc-jp", "windows-1251", "koi8-r"].map((encoding) => {
    const text = decodeAs(bytes, encoding);
    const score = encoding === "windows-1252"
      ? plausibility(withSoundQuotes(text), westernShare)
      : encoding === "windows-1251" || encoding === "koi8-r"
      ? cyrillicPlausibility(text)
      : plausibility(text, japaneseShare);
    return { text, encoding, score };
  }).sort((a, b) => b.score - a.score);
  // Chinese and Korean code pages pass for EUC-JP with no kana, or for half-width kana in pairs.
  const mayBeOther = best.encoding === "euc-jp"
    ? !/[ぁ-ヶｦ-ﾟ]/.test(best.text)
    : best.encoding === "shift_jis" && !/[ぁ-ヶ\u4e00-\u9fff]|[｡-ﾟ]/.test(best.text.replace(/[｡-ﾟ]{2}/g, ""));
  const isSure = best.score >= 0.75 && best.score - second.score >= 0.1 && !mayBeOther;
  const doubt = `The encoding is not clear, and is taken to be ${best.encoding}. Set encoding to decide it.`;
  return { encoding: best.encoding, doubt: isSure ? undefined : doubt };
}

function guess(bytes: Uint8Array): Encoding {
  const runs = decodeAs(bytes, "utf-8").matchAll(NON_ASCII_RUN).take(SAMPLE_RUNS).toArray();
  const sound = runs.filter(([, , run]) => !run.includes("\uFFFD")).length;
  return sound >= runs.length / 2 ? { encoding: "utf-8" } : guessLegacy(bytes);
}

/** Cuts bytes into runs of about `length`, between letters: no code page uses a byte under 0x30 inside one. */
function* partsOf(bytes: Bytes, length: number): Generator<Uint8Array> {
  for (let at = 0, end; at < bytes.length; at += end) {
    const part = bytes.subarray(at, at + length + MAX_WORD_BYTES);
    if (part.length === 0) return;
    for (end = Math.min(part.length, length); end < part.length && part[end - 1] >= 0x30;) end++;
    yield part.subarray(0, end);
  }
}

/** Of a large file, the stretches that hold letters beyond ASCII, wherever they are. */
function sampleBytes(bytes: Bytes): Uint8Array {
  if (bytes.length <= SAMPLE_BYTES) return bytes.subarray(0, bytes.length);
  const stretches = partsOf(bytes, PART_BYTES).filter((part) => !isAscii(part))
    .flatMap((part) => partsOf(part, SAMPLE_BYTES / 100)).filter((part) => !isAscii(part));
  return Buffer.concat(stretches.take(100).map((part) => part.slice()).toArray());
}

/** Works out a log's encoding. A byte-order mark outranks `encoding`, since saving the file again put it there. */
export function findEncoding(bytes: Bytes, encoding?: string): Encoding {
  const head = bytes.subarray(0, 4096);
  const marked = markedEncoding(head) ?? (encoding ? undefined : unmarkedUtf16(head));
  if (marked) return { encoding: marked };
  const sample = encoding?.startsWith("utf-16") ? bytes.subarray(0, SAMPLE_BYTES) : sampleBytes(bytes);
  if (!encoding) return guess(sample);
  // Notepad saves as UTF-8 with no mark, and text in a code page is hardly ever valid UTF-8.
  const asUtf8 = encoding.startsWith("utf-") ? "" : decodeAs(sample, "utf-8");
  if (/[^\0-\x7f]{2}|[À-ÿ]/.test(asUtf8) && !asUtf8.includes("\uFFFD")) return { encoding: "utf-8" };
  const isSound = !decodeAs(sample, encoding).includes("\uFFFD");
  return { encoding, doubt: isSound ? undefined : `Some of the text is not ${encoding}. Check encoding.` };
}

/** A log's text, a part at a time. */
export function decodeParts(bytes: Bytes, encoding: string): IteratorObject<string> {
  const decoder = new TextDecoder(encoding);
  return partsOf(bytes, PART_BYTES).map((part) =>
    encoding === "utf-8" ? mendUtf8(part) : decoder.decode(part, { stream: true })
  );
}
