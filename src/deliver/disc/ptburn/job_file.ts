// PTBurn's text files: `Key = Value` lines in the machine's code page (PTBurn 3 SDK, sections 2 to 4).
import { oneLine } from "../../text.ts";
import type { PtburnSettings } from "./settings.ts";

type Encoding = PtburnSettings["encoding"];

/** One line of a job or a command. A key may be repeated. */
export type JobLine = readonly [key: string, value: string | number];

/** For every job that burns. Without the second line, PTBurn adds a session to a used disc. */
export const BURN_LINES: readonly JobLine[] = [["CloseDisc", "YES"], ["RejectIfNotBlank", "YES"]];

/** The bytes of a job or a command. A character that the code page lacks becomes `?`. */
export async function encodeLines(lines: readonly JobLine[], encoding: Encoding): Promise<Uint8Array> {
  const { default: iconv } = await import("iconv-lite");
  const text = lines.map(([key, value]) => `${key} = ${oneLine(String(value))}\r\n`).join("").normalize(
    "NFC",
  );
  const guess = /[\u3000-\u9FFF\uFF00-\uFFEF]/.test(text) ? "shift_jis" : "windows-1252";
  return iconv.encode(text, encoding === "auto" ? guess : encoding);
}

/** A file's sections by name, each with its keys in lower case. Lines before any section are under `""`. */
export type Sections = ReadonlyMap<string, ReadonlyMap<string, string>>;

function decode(bytes: Uint8Array, encoding: Encoding): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (encoding !== "auto") return new TextDecoder(encoding).decode(bytes);
  const utf8 = new TextDecoder().decode(bytes);
  if (!utf8.includes("\uFFFD")) return utf8;
  const japanese = new TextDecoder("shift_jis").decode(bytes);
  // Western accents can pass as rare kanji, but have no lead byte as low as kana and common kanji do.
  const isJapanese = !japanese.includes("\uFFFD") && bytes.some((byte) => byte >= 0x81 && byte <= 0x9f) &&
    /[ぁ-ヶ]|[一-鿿]{2}/.test(japanese);
  return isJapanese ? japanese : new TextDecoder("windows-1252").decode(bytes);
}

/** Reads a job or a status file as Windows reads an INI file: a value runs to the end of its line. */
export function parseSections(bytes: Uint8Array, encoding: Encoding): Sections {
  let section = new Map<string, string>();
  const sections = new Map([["", section]]);
  for (const line of decode(bytes, encoding).split(/[\r\n]+/)) {
    const [, name] = /^\s*\[(.*)\]\s*$/.exec(line) ?? [];
    const [, key, value] = /^([^=;]+)=(.*)$/.exec(line) ?? [];
    if (name !== undefined) sections.set(name, section = new Map());
    else if (key) section.set(key.trim().toLowerCase(), value.trim());
  }
  return sections;
}
