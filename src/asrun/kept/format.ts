// The files of a log that aircheck keeps itself: JSON Lines, one file a broadcast day, only ever added to.
// An entry is written as it starts, so that a crash loses nothing, and again once its end is known.
import * as z from "zod";
import { AircheckError } from "../../base/errors.ts";
import { broadcastDate, type Calendar } from "../../time/broadcast_day.ts";
import { formatInstant } from "../../time/format.ts";
import type { Entry, FileProblem, Summary } from "../entry.ts";
import { type Bytes, decodeParts } from "../read/decode.ts";
import { splitLines } from "../read/lines.ts";

/** Something that was on air. */
export interface Airing {
  readonly fromMs: number;
  readonly toMs?: number;
  readonly text: string;
}

const VERSION = 1;
const instant = z.string().transform(Date.parse).pipe(z.number());
const lineSchema = z.object({ aircheck: z.int(), from: instant, to: instant.optional(), text: z.string() });

/** An airing as a line of its file. */
export function formatAiring({ fromMs, toMs, text }: Airing, timeZone: string): string {
  const [from, to] = [fromMs, toMs].map((ms) => ms === undefined ? ms : formatInstant(ms, timeZone));
  return `${JSON.stringify({ aircheck: VERSION, from, to, text })}\n`;
}

/** Whether a file is one of these. */
export function isKeptLog(bytes: Bytes): boolean {
  return /^\s*\{"aircheck":/.test(new TextDecoder().decode(bytes.subarray(0, 20)));
}

function parseLine(text: string): z.output<typeof lineSchema> | undefined {
  try {
    return lineSchema.safeParse(JSON.parse(text)).data;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Reads such a file. A later line replaces one with the same start and text. */
export function* readKeptLog(bytes: Bytes, calendar: Calendar): Generator<Entry[], Summary> {
  const entries = new Map<string, Entry>();
  const problems: FileProblem[] = [];
  const warn = (_: string, line: number): void =>
    void problems.push({
      level: "warning",
      message: "The line is damaged, and is left out.",
      line,
      needsSetting: false,
    });
  for (const { lines, firstLine } of splitLines(decodeParts(bytes, "utf-8"), warn)) {
    for (const [at, written] of lines.entries()) {
      const found = written.trim() === "" ? null : parseLine(written);
      if (found === undefined) warn(written, firstLine + at);
      if (!found) continue;
      if (found.aircheck > VERSION) {
        throw new AircheckError("failed", "The file comes from a newer aircheck.");
      }
      const { from: fromMs, to: toMs, text } = found;
      const date = broadcastDate(fromMs, calendar);
      entries.set(`${fromMs} ${text}`, { date, fromMs, toMs, orderMs: fromMs, text, line: firstLine + at });
    }
  }
  const all = [...entries.values()];
  yield all;
  return { problems, days: [...new Set(all.map(({ date }) => date))], how: { shape: "kept by aircheck" } };
}
