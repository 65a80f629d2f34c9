import { newJobId } from "../job.ts";
import { requirePtburn, submitJob } from "./hot_folder.ts";
import { BURN_LINES } from "./job_file.ts";
import { labelLines } from "./label.ts";
import type { PtburnSettings } from "./settings.ts";

/** What the ids of these jobs begin with. Nobody waits at the robot for them, so a failure is an alarm. */
export const DATA_JOB_PREFIX = "aircheck-data-";

/** A data disc of any files, such as a backup. */
export interface DataJob {
  /** Up to three lines for the label. The first is also the volume's name. */
  readonly titles: readonly string[];
  readonly copies?: number;
  readonly signal?: AbortSignal;
  /** Writes the disc's files into a new, empty folder. */
  fill(folder: string): Promise<unknown>;
}

/** Hands PTBurn a data disc to burn, verify and label, and returns the job's id. */
export async function submitDataJob(ptburn: PtburnSettings | undefined, job: DataJob): Promise<string> {
  const settings = requirePtburn(ptburn);
  const { titles, copies = 1, signal } = job;
  const id = newJobId(DATA_JOB_PREFIX);
  await submitJob(settings, {
    id,
    title: titles[0] ?? "",
    copies,
    signal,
    async prepare(folder, asRobotSees) {
      await job.fill(folder);
      const label = settings.label ? labelLines(settings, { titles, tracks: [] }) : [];
      return [["Data", asRobotSees()], ...BURN_LINES, ["VerifyDisc", "YES"], ...label];
    },
  });
  return id;
}
