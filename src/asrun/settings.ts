import * as z from "zod";
import { path } from "../schema/fields.ts";
import { isTimeZone } from "../time/zone.ts";

const position = z.int().min(1).max(10_000);
const column = z.union([position, z.string().trim().min(1)], {
  error: "must be a column's number, from 1, or its heading in quotes",
});

const PLACE = 'must be one of { column = 2 }, { column = "Aired" }, { character = 15 } or { byte = 15 }';
const placeFields = {
  column: column.optional().describe("A column, by its number from 1 or by its heading."),
  character: position.optional().describe("A position in characters, from 1."),
  byte: position.optional().describe("A position in bytes, from 1, where a full-width character takes two."),
};
const place = z.strictObject(placeFields, {
  error: (issue) => issue.code === "invalid_type" ? PLACE : undefined,
}).refine((given) => countWays(given) === 1, PLACE);
const placeOrNone = z.union([place, z.literal(false)], { error: `${PLACE}, or false for none` });

const datePlace = z.strictObject({
  name: position.optional().describe("The date starts at this character of the file's name."),
  line: position.optional().describe(
    "The date is on this line. Without it, `column`, `character` or `byte` gives a date in each row.",
  ),
  ...placeFields,
}).refine(
  (given) =>
    given.name ? !given.line && countWays(given) === 0 : countWays(given) === 1 || isLineAlone(given),
  "must be like { name = 3 }, { line = 1, character = 20 } or, for a date in each row, { column = 1 }",
);

const contact = z.strictObject({
  box: z.string().min(1).optional().describe(
    "The USB box, as `aircheck devices` lists it. Default: the first that fits.",
  ),
  input: z.int().min(1).max(4).default(1).describe("Its input, 1 to 4."),
  text: z.string().trim().min(1).max(200).default("Microphone open").describe("The text of each entry."),
  invert: z.boolean().default(false).describe("An entry lasts while the contact is open instead."),
});

const dateOrder = z.enum(["ymd", "dmy", "mdy"]);

/** Where in a row something stands. Exactly one is set, and counts from 1. */
export interface Place {
  readonly column?: number | string;
  readonly character?: number;
  readonly byte?: number;
}

function countWays({ column, character, byte }: Place): number {
  return [column, character, byte].filter((way) => way !== undefined).length;
}

function isLineAlone(given: Place & { line?: number }): boolean {
  return given.line !== undefined && countWays(given) === 0;
}

/** The encoding's standard name. Windows calls its code pages `cp932` and so on. */
function encodingName(label: string): string | undefined {
  const aliases: Record<string, string> = { cp932: "sjis", cp936: "gbk", cp949: "euc-kr", cp950: "big5" };
  const tidied = label.trim().toLowerCase().replace(/^s-jis$/, "sjis").replace(/^utf[-_]?/, "utf-")
    .replace(/^euc[-_]?/, "euc-");
  try {
    return new TextDecoder(aliases[tidied] ?? tidied).encoding;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** One `[[channels.ID.logs]]` table. */
export function logSchema(baseDir: string) {
  return z.strictObject({
    name: z.string().trim().min(1).max(100).describe("What people call this log."),
    folder: path(baseDir).describe("The folder that the playout system writes its logs to."),
    patterns: z.array(z.string().min(1).max(200)).min(1).optional().describe(
      "Which files belong to it, such as `CM*.txt` or `**/*.csv`. Default: every log in the folder.",
    ),
    keep_days: z.int().min(1).optional()
      .describe("Deletes a log file this many days after its last entry. Default: keep everything."),
    encoding: z.string()
      .refine(encodingName, 'must be an encoding such as "utf-8", "shift_jis" or "windows-1252"')
      .overwrite((label) => encodingName(label) ?? label).optional()
      .describe("The encoding of files that have no byte-order mark. Default: worked out."),
    shape: z.enum(["comma", "semicolon", "tab", "pipe", "fixed"]).optional()
      .describe("What separates the columns; `fixed` for fixed width. Default: worked out."),
    start: place.optional().describe("Where the time of airing is in a row. Default: worked out."),
    end: placeOrNone.optional().describe(
      "Where the end time is in a row; `false` for none. Default: worked out.",
    ),
    length: placeOrNone.optional().describe(
      "Where the length is in a row; `false` for none. Default: worked out.",
    ),
    length_unit: z.enum(["seconds", "milliseconds", "minutes", "mmss", "hhmm", "mm:ss:00"]).optional()
      .describe("How to read a length such as `130`, `01:30` or `1:30:00`. Default: worked out."),
    status: placeOrNone.optional().describe(
      "Where a row says whether it aired; `false` counts every row as an airing. Default: worked out.",
    ),
    not_aired: z.array(z.string().trim().max(100)).optional()
      .describe(
        'More statuses that mean a row did not air, such as `["X"]`. All other statuses then count as aired.',
      ),
    date: datePlace.optional()
      .describe("Where the date is: in the name, on one line, or in each row. Default: worked out."),
    date_order: dateOrder.optional()
      .describe("The order of day, month and year in a date such as `01/02/2015` or `150102`."),
    name_date_order: dateOrder.optional()
      .describe("The same for the date in a file's name, where it differs. Default: `date_order`."),
    two_digit_year: z.boolean().optional()
      .describe("Whether a date with no separators has six digits or eight. Default: worked out."),
    day: z.enum(["broadcast", "calendar"]).optional().describe(
      "Whether a time before `day_start` is at the end of the log's date or at its start. Default: worked out.",
    ),
    clock_hours: z.literal([12, 24]).optional().describe(
      "The clock of times with no AM or PM. With `12`, a day's rows start in the morning. Default: worked out.",
    ),
    timezone: z.string().refine(isTimeZone, 'must be a time zone such as "UTC"').optional()
      .describe("The zone of the log's times. Default: the station's."),
    titles: z.boolean().optional().describe(
      "aircheck writes this log, from the titles in the channel's stream.",
    ),
    token: z.string().regex(/^[\x21-\x7e]{16,}$/, "must be 16 or more characters, with no spaces").optional()
      .describe("aircheck writes this log, from what a playout system posts with this secret."),
    contact: contact.optional().describe(
      "aircheck writes this log, with an entry for each time a contact is closed.",
    ),
  }).refine(({ end, length }) => !(end && length), "may have end or length, but not both")
    .refine(
      ({ titles, token, contact }) => [titles, token, contact].filter(Boolean).length <= 1,
      "may have only one of titles, token and contact",
    );
}

/** One as-run log's settings. */
export type LogSettings = z.output<ReturnType<typeof logSchema>>;

/** Whether aircheck writes a log itself. */
export function isKept({ titles, token, contact }: LogSettings): boolean {
  return !!(titles || token || contact);
}

/** The as-run settings of a channel. */
export function asrunChannelFields(baseDir: string) {
  return {
    logs: z.array(logSchema(baseDir))
      .refine(
        (logs) => new Set(logs.map(({ name }) => name.toLowerCase())).size === logs.length,
        "must each have a name of their own",
      )
      .refine(
        (logs) =>
          logs.filter(isKept).every((log) =>
            logs.every((other) => other === log || other.folder !== log.folder)
          ),
        "must give a log with titles, token or contact a folder of its own",
      )
      .refine(
        (logs) =>
          logs.every((log) =>
            logs.every((other) =>
              other === log || !(log.titles && other.titles || log.token && log.token === other.token)
            )
          ),
        "may have only one log with titles, and no token twice",
      )
      .default([]).describe("The playout systems' as-run logs for this channel."),
    keep_titles: z.boolean().default(true)
      .describe("Keep the titles of a stream as a log. They go to `state_dir` unless a log has `titles`."),
  };
}
