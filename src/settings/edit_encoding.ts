// Writing a settings file back in the encoding it was saved in.
import { Buffer, isUtf8 } from "node:buffer";
import { AircheckError } from "../base/errors.ts";
import { decodeSettings } from "./text.ts";

const BOM = "\uFEFF";

async function encodeLike(text: string, original: Uint8Array): Promise<Uint8Array> {
  const [first, second] = original;
  if (first === 0xff || second === 0) return Buffer.from((first === 0xff ? BOM : "") + text, "utf16le");
  if (first === 0xfe || first === 0) {
    return Buffer.from((first === 0xfe ? BOM : "") + text, "utf16le").swap16();
  }
  if (isUtf8(original)) return Buffer.from((first === 0xef ? BOM : "") + text);
  return (await import("iconv-lite")).default.encode(text, "shift_jis");
}

function readsAs(bytes: Uint8Array, text: string): boolean {
  try {
    return decodeSettings(bytes, "") === text;
  } catch (error) {
    if (error instanceof AircheckError) return false;
    throw error;
  }
}

/**
 * `text` in the encoding of `original`, with its byte-order mark. Where Shift_JIS cannot hold the text, it is UTF-8
 * with the mark by which Notepad knows it.
 */
export async function encodeSettings(text: string, original: Uint8Array): Promise<Uint8Array> {
  const endsLinesWithCr = original.includes(0x0d) && !original.includes(0x0a);
  const saved = endsLinesWithCr ? text.replaceAll("\n", "\r") : text;
  const bytes = await encodeLike(saved, original);
  return readsAs(bytes, text) ? bytes : Buffer.from(BOM + saved);
}
