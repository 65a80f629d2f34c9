import * as z from "zod";
import { processingFields } from "../../render/settings.ts";
import { date, duration, path, timeOfDay } from "../../schema/fields.ts";
import { DAY_MS, HOUR_MS, SECOND_MS } from "../../time/span.ts";
import { titleText } from "../text.ts";

/** The days of the week as the settings name them, from Sunday. */
export const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"] as const;

function weekday() {
  const shorten = (day: string): string =>
    day.trim().toLowerCase().replace(/^(sun|mon|tue|wed|thu|fri|sat)(s|nes|rs|ur)?day$/, "$1");
  return z.string().transform(shorten).pipe(z.enum(WEEKDAYS));
}

function slotTime(): z.ZodType<number, string> {
  return timeOfDay().refine((ms) => ms % SECOND_MS === 0, "must be a whole second");
}

const slotSchema = z.strictObject({
  channel: z.string().describe("The channel's id."),
  days: z.array(weekday()).min(1).default([...WEEKDAYS])
    .describe('The broadcast days, such as `["mon", "thu"]`. Default: every day.'),
  from: slotTime().describe(
    "The start. A time before `day_start`, or past 24:00, is after midnight, at the end of the broadcast day.",
  ),
  to: slotTime().describe("The end. It is the first occurrence of this time after the start."),
  except: z.array(date()).default([]).describe("Broadcast days to leave out."),
  title: titleText().optional().describe(
    "The track's name, or the title in the file's tag. Default: the date.",
  ),
  subtitle: titleText().optional().describe("The second line of the track's name. Default: the times."),
}).refine(({ from, to }) => to - from === DAY_MS || (to - from) % DAY_MS !== 0, {
  path: ["to"],
  error: "must not be the same time as from",
});

/** One `[[merge.programmes]]` table. */
export function programmeSchema() {
  return z.strictObject({
    fields: z.array(titleText()).max(3, "must be three fields at most")
      .refine(([name]) => !!name, "must begin with the programme's name")
      .describe("The programme's name, which also names its folder, and up to two more fields."),
    slots: z.array(slotSchema).min(1).max(200).describe("When and where it is on the air."),
    pad_before: duration(0, HOUR_MS).prefault(0).describe("How much to take before each slot."),
    pad_after: duration(0, HOUR_MS).prefault(0).describe("How much to take after each slot."),
    output: z.enum(["file", "audio_disc", "data_disc"]).default("file")
      .describe("`file`, `audio_disc` or `data_disc`."),
    format: z.enum(["mp3", "wav"]).optional().describe("A file's format. Default: as it was recorded."),
    copies: z.int().min(1).max(999).default(1).describe("How many of each disc to make."),
    weekly: z.boolean().default(false).describe("Put a week's slots on one disc, after the last of them."),
    ...processingFields(),
  }).refine(({ weekly, output }) => !weekly || output !== "file", {
    path: ["weekly"],
    error: 'goes only with output = "audio_disc" or "data_disc"',
  });
}

/** The `[merge]` table. */
export function mergeSchema(baseDir: string) {
  return z.strictObject({
    folder: path(baseDir).prefault("merged").describe("Where programmes are written."),
    labels: z.array(titleText()).min(1).max(3, "must be three labels at most")
      .transform((labels) => ["Programme", "Sponsor", "Agency"].map((usual, index) => labels[index] || usual))
      .prefault(["Programme", "Sponsor", "Agency"]).describe("What the three fields are called."),
    keep_days: z.int().min(0).default(0).describe("Delete programmes older than this. 0 keeps them all."),
    delay: duration(0, DAY_MS).prefault("5s").describe(
      "How long after its end a programme is made. Raise it if recordings reach their folder late.",
    ),
    paused: z.boolean().default(false).describe(
      "`true` delays every programme until it is `false` again.",
    ),
    programmes: z.array(programmeSchema()).max(2000).default([]).describe("The schedule."),
  });
}

/** The scheduled cuts. */
export type MergeSettings = z.output<ReturnType<typeof mergeSchema>>;

/** One programme. */
export type Programme = MergeSettings["programmes"][number];

/** One line of a programme's schedule. */
export type Slot = Programme["slots"][number];
