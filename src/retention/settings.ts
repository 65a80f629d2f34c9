import * as z from "zod";
import { space } from "./space.ts";

/** What a channel keeps. With none of them set, nothing is ever deleted. */
export function retentionChannelFields(_baseDir: string) {
  return {
    keep_days: z.int().min(0).default(0)
      .describe("Delete recordings that ended more than this many days ago. 0 keeps them all."),
    keep_files: z.int().min(0).default(0).describe(
      "Keep only this many of the newest recordings. 0 keeps them all.",
    ),
    keep_free: space().optional()
      .describe(
        'Delete the oldest recordings to keep this much of the disk free, such as `"20GB"` or `"10%"`.',
      ),
    keep_min_days: z.int().min(0).default(0)
      .describe("Never delete a recording younger than this many days, even if the disk then fills."),
    ring: z.boolean().default(false).describe(
      "Fill the folders' disks in turn, each until only `keep_free` is left. Delete for space only when all have reached that limit.",
    ),
  };
}
