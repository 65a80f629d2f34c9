// How the pages look.
import * as z from "zod";
import { path } from "../schema/fields.ts";

/** The `[display]` table. */
export function displayFields(baseDir: string) {
  return {
    display: z.strictObject({
      title: z.string().trim().min(1).max(200).default("aircheck")
        .describe("The station's name, at the top of every page."),
      stylesheet: path(baseDir).optional()
        .describe("A CSS file that replaces the style of the plain day and hour lists."),
      week_start: z.enum(["sunday", "monday"]).default("sunday")
        .describe("The first column of the calendar: `sunday` or `monday`."),
      meter_red_line: z.number().min(-40).max(0).default(-9)
        .describe("The level, in dBFS from -40 to 0, above which meters turn red."),
      wall_columns: z.int().min(0).max(10).default(0)
        .describe("The columns of the monitor wall, up to 10; 0 fits as many as the window has room for."),
      fast_speed: z.number().min(1.1).max(4).default(2)
        .describe("The speed of the player's fast play (F4), 1.1 to 4."),
    }).prefault({}),
  };
}

/** What a channel adds. */
export function displayChannelFields(baseDir: string) {
  return {
    logo: path(baseDir)
      .refine(
        (file) => /\.(png|jpe?g|gif|webp|svg|bmp)$/i.test(file),
        "must be a PNG, JPEG, GIF, WebP, SVG or BMP file",
      )
      .optional().describe("A picture file shown beside the channel's title."),
  };
}
