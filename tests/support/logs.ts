import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import iconv from "iconv-lite";
import { readNameDates } from "../../src/asrun/read/name_dates.ts";
import { readLog } from "../../src/asrun/read/read_log.ts";
import { logSchema } from "../../src/asrun/settings.ts";
import { formatInstant } from "../../src/time/format.ts";

/** A station in Tokyo whose day starts at 05:00. */
export const TOKYO = { timeZone: "Asia/Tokyo", dayStartMs: 5 * 3_600_000 };

/** Text as another program would store it. */
export function encode(text: string, encoding = "utf-8") {
  return new Uint8Array(iconv.encode(text, encoding));
}

/** Reads one log file. `rows` has a line for each entry: `01T09:55:50 01T09:56:10 text`, from the day of the month, and ✗ if it did not air. */
export function read(
  content: string | Uint8Array,
  { file = "20150101.txt", calendar = TOKYO, modifiedMs = 0, ...settings }: Record<string, unknown> & {
    file?: string;
    calendar?: typeof TOKYO;
    modifiedMs?: number;
  } = {},
) {
  const log = logSchema("/").parse({ name: "log", folder: "logs", ...settings });
  const today = "2026-01-01";
  const name = readNameDates([file], log, today).get(file);
  const bytes = typeof content === "string" ? encode(content) : content;
  const steps = readLog(bytes, { log, calendar, name, modifiedMs, today });
  const runs = [];
  let step = steps.next();
  for (; !step.done; step = steps.next()) runs.push(step.value);
  const reading = { ...step.value, entries: runs.flat() };
  const short = (ms?: number) => ms === undefined ? "-" : formatInstant(ms, calendar.timeZone).slice(8, -6);
  return {
    ...reading,
    rows: reading.entries.map(({ fromMs, toMs, text, aired }) =>
      `${short(fromMs)} ${short(toMs)} ${text}${aired === false ? " ✗" : ""}`
    ),
    said: reading.problems.map(({ level, message }) => `${level}: ${message}`).join("\n"),
  };
}

/** Writes files under `folder`, by their relative paths. */
export async function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    await Deno.mkdir(dirname(join(folder, name)), { recursive: true });
    await Deno.writeFile(join(folder, name), typeof content === "string" ? encode(content) : content);
  }
}

/** Settings for one channel in Tokyo with the log "CM" in the folder `logs`. More of the log's keys may follow. */
export const ONE_LOG =
  `timezone = "Asia/Tokyo"\nday_start = "05:00:00"\n[channels.ch1]\nfolders = ["rec"]\n` +
  `[[channels.ch1.logs]]\nname = "CM"\nfolder = "logs"\n`;

type Case = [content: string, rows: string[], settings?: Parameters<typeof read>[1], said?: RegExp];

/** Each log must give its rows, and say nothing unless `said` is given. */
export function cases(all: Record<string, Case>) {
  for (const [name, [content, rows, settings, said = /^$/]] of Object.entries(all)) {
    Deno.test(name, () => {
      const reading = read(content, settings);
      assert.deepEqual(reading.rows, rows);
      assert.match(reading.said, said);
    });
  }
}
