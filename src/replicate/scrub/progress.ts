// How far the scrub has come, kept so that a machine that restarts often still gets through its archive.
import { join } from "node:path";
import * as z from "zod";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { writeWhole } from "../../files/write_whole.ts";
import type { Channel } from "../../timeline/channel.ts";

const progressSchema = z.object({
  /** When the latest pass began. */
  startedMs: z.number(),
  /** Recordings named before this have been read in it. Absent once it is over. */
  nextMs: z.number().optional(),
  /** The recordings that failed and are not repaired, each as `LOCATION/PATH`. */
  damaged: z.array(z.string()),
});

/** One channel's progress. */
export type Progress = z.output<typeof progressSchema>;

const pathOf = ({ cacheDir }: Channel): string => join(cacheDir, "scrub.json");

/** Progress that is missing or damaged only means a new pass, which finds the same again. */
export function loadProgress(channel: Channel): Promise<Progress> {
  return Deno.readTextFile(pathOf(channel)).then((text) => progressSchema.parse(JSON.parse(text)))
    .catch(() => ({ startedMs: 0, damaged: [] }));
}

/** It never throws: a full `state_dir` must not stop the scrub. */
export function saveProgress(channel: Channel, progress: Progress): Promise<void> {
  return writeWhole(pathOf(channel), JSON.stringify(progress), { overwrite: true, sync: false })
    .catch((error) => log.warn(`Cannot note how far the scrub of ${channel.id} is: ${messageOf(error)}`));
}
