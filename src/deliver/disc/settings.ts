import * as z from "zod";
import { duration, path } from "../../schema/fields.ts";

/** The `[disc]` table. */
export function discSchema(baseDir: string) {
  return z.strictObject({
    drive: z.string().trim().regex(/^[^-]/, 'must be a device such as "/dev/sr0"').optional()
      .describe("The CD writer, as cdrdao's `--device` takes it. Without it nothing is burnt here."),
    driver: z.string().regex(/^\w[\w:-]*$/, 'must be a driver such as "generic-mmc:0x10"').optional()
      .describe("cdrdao's `--driver`. Some drives need `generic-mmc:0x10` to write CD-Text."),
    speed: z.int().min(1).max(100).optional().describe("The writing speed. Default: the drive's fastest."),
    cdrdao: z.string().min(1).default("cdrdao").describe("The cdrdao program, if it is not on the PATH."),
    first_track: path(baseDir).optional().describe("A WAV or MP3 file that opens every audio disc."),
    last_track: path(baseDir).optional().describe("A WAV or MP3 file that closes every audio disc."),
    pause: duration(0, 10_000).prefault(0).describe("The silence between the tracks of an audio disc."),
    data_megabytes: z.int().min(1).default(700)
      .describe("What a data disc of cuts may hold, in MiB: 700 for a CD, 4480 for a DVD."),
  });
}

/** How discs are laid out and burnt. */
export type DiscSettings = z.output<ReturnType<typeof discSchema>>;
