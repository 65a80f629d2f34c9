import { resolve, win32 } from "node:path";
import * as z from "zod";
import { path } from "../../../schema/fields.ts";

const ENCODINGS = [
  "auto",
  "windows-1250",
  "windows-1251",
  "windows-1252",
  "shift_jis",
  "gbk",
  "big5",
  "euc-kr",
  "utf-8",
] as const;

function robotPath(): z.ZodString {
  return z.string().min(1)
    .regex(/^\P{Cc}*$/u, String.raw`holds a control character: write a Windows path as 'C:\PTBurnJobs'`);
}

/** The `[ptburn]` table. */
export function ptburnSchema(baseDir: string) {
  return z.strictObject({
    folder: path(baseDir).describe("PTBurn's hot folder, as this machine reaches it."),
    robot_folder: robotPath().optional()
      .describe("The same folder as PTBurn's machine names it, if that is another machine."),
    label: robotPath().regex(/\.(std|jpe?g|bmp|prn)$/i, "must be a .std, .jpg, .bmp or .prn file")
      .transform((text) => win32.isAbsolute(text) ? text : resolve(baseDir, text)).optional()
      .describe("The label's template, as PTBurn's machine names it. Without it nothing is printed."),
    numbers: z.boolean().default(false).describe("Print each track's number before its name."),
    seconds: z.boolean().default(true).describe("`false` prints times as `HH:MM`."),
    title_width: z.int().min(1).max(200).default(40)
      .describe("The width of a title on the label, in columns. An East Asian character takes two."),
    track_width: z.int().min(1).max(200).default(24).describe(
      "The width of each line of a track's name, in columns.",
    ),
    max_tracks: z.int().min(1).max(99).default(20)
      .describe("How many tracks the template has fields for. A label with more is refused."),
    encoding: z.enum(ENCODINGS).default("auto").describe(
      "The code page of PTBurn's machine. `auto` is windows-1252, or shift_jis for a job with Japanese in it.",
    ),
    client_id: z.string().regex(/^[\w.-]{1,32}$/, "must be up to 32 ASCII letters, digits, dots and dashes")
      .default("aircheck").describe("The name under which jobs are submitted."),
  }).refine(({ folder, robot_folder = folder }) => !/[,>]/.test(robot_folder), {
    path: ["folder"],
    error: "must have no comma and no > in its path, which a job file cannot hold",
  });
}

/** How jobs are handed to a Primera robot. */
export type PtburnSettings = z.output<ReturnType<typeof ptburnSchema>>;
