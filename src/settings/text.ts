import { AircheckError } from "../base/errors.ts";

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

/** Decodes a settings file as Notepad may have saved it: UTF-8, UTF-16, or Japanese Windows's Shift_JIS. */
export function decodeSettings(bytes: Uint8Array, path: string): string {
  const [first, second] = bytes;
  const utf16 = (first === 0xff && second === 0xfe) || second === 0
    ? "utf-16le"
    : (first === 0xfe && second === 0xff) || first === 0
    ? "utf-16be"
    : undefined;
  const text = tryDecode(bytes, utf16 ?? "utf-8") ?? asJapanese(bytes);
  if (text !== undefined) return text.replace(/\r(?!\n)/g, "\n");
  // A wrong guess at a code page would name another folder than the one meant.
  const line = new TextDecoder().decode(bytes).split("\n").findIndex((text) => text.includes("\uFFFD")) + 1;
  throw new AircheckError("invalid", `${path}, line ${line}: the text is not UTF-8. Save the file as UTF-8.`);
}

function asJapanese(bytes: Uint8Array): string | undefined {
  const text = tryDecode(bytes, "shift_jis");
  // Western accents and EUC-JP can pass as Shift_JIS too, but never give full-width kana or common kanji in a row.
  const hasLowLead = bytes.some((byte) => byte >= 0x82 && byte <= 0x9f);
  return text && hasLowLead && /[ぁ-ヶ]|[一-鿿]{2}/.test(text) ? text : undefined;
}
