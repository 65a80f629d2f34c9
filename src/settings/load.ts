import { dirname } from "node:path";
import { parse, TomlDate, TomlError } from "smol-toml";
import { AircheckError, messageOf } from "../base/errors.ts";
import { type Settings, settingsSchema } from "./schema.ts";
import { decodeSettings } from "./text.ts";
import { validate } from "../schema/validate.ts";

const MAX_SETTINGS_BYTES = 4_000_000;

/** The text of a settings file, in whichever encoding it was saved. */
export async function readSettingsText(path: string): Promise<string> {
  let bytes: Uint8Array;
  try {
    if ((await Deno.stat(path)).size > MAX_SETTINGS_BYTES) throw new Error("it is over 4 MB");
    bytes = await Deno.readFile(path);
  } catch (cause) {
    const message = cause instanceof Deno.errors.NotFound
      ? `There is no settings file ${path}. Write one with the init command, or name one with --config.`
      : `Cannot read the settings file ${path}: ${messageOf(cause)}`;
    throw new AircheckError("invalid", message, { cause });
  }
  return decodeSettings(bytes, path);
}

/** TOML's own dates and times, written without quotes, count as their text. */
export function datesAsText(value: unknown): unknown {
  if (value instanceof TomlDate) return value.toISOString().replace(".000", "");
  if (Array.isArray(value)) return value.map(datesAsText);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, datesAsText(item)]));
}

/** Checks the text of the settings file at `path`. */
export function parseSettings(text: string, path: string): Settings {
  // A save that failed leaves this, and a reload of it would stop every channel.
  if (text.trim() === "") throw new AircheckError("invalid", `The settings file ${path} is empty`);
  let table: unknown;
  try {
    table = parse(text);
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    // The library's message goes on to quote the lines around, which may hold a password.
    const reason = cause.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const line = text.split("\n")[cause.line - 1] ?? "";
    const hint = /"[^"]*\\/.test(line)
      ? String.raw`. Write a Windows path in single quotes: 'D:\rec'`
      : /[“”‘’\u3000\u00a0＝]/.test(line)
      ? ". The line has a curly quote, a no-break space, or a full-width sign or space"
      : "";
    throw new AircheckError(
      "invalid",
      `${path}, line ${cause.line}, column ${cause.column}: ${reason}${hint}`,
    );
  }
  return validate(settingsSchema(dirname(path)), datesAsText(table), path);
}

/** Reads and checks a settings file. `path` is absolute. */
export async function loadSettings(path: string): Promise<Settings> {
  return parseSettings(await readSettingsText(path), path);
}
