// Handing jobs to PTBurn. A job's files lie in `aircheck/ID/` inside the hot folder, where both machines see them.
import { join, win32 } from "node:path";
import { AircheckError, messageOf } from "../../../base/errors.ts";
import { removeIfExists, statIfExists, writeWhole } from "../../../files/write_whole.ts";
import { DAY_MS } from "../../../time/span.ts";
import type { JobState } from "../job.ts";
import { sweepLeftovers } from "../../leftovers.ts";
import { fitColumns } from "../../text.ts";
import { encodeLines, type JobLine } from "./job_file.ts";
import type { PtburnSettings } from "./settings.ts";

const FILES_FOLDER = "aircheck";

/** PTBurn renames a job's file as it goes. */
const STATES: Readonly<Record<string, JobState>> = {
  JRQ: "submitted",
  QRJ: "queued",
  INP: "burning",
  DON: "done",
  ERR: "failed",
};

/** A job's file in the hot folder. */
export interface JobEntry {
  readonly id: string;
  readonly path: string;
  readonly state: JobState;
}

/** What to submit. */
export interface Submission {
  readonly id: string;
  readonly title: string;
  readonly copies: number;
  readonly signal?: AbortSignal;
  /** Writes the job's files into a new folder, and returns the lines that say what to do with them. */
  prepare(folder: string, asRobotSees: (name?: string) => string): Promise<JobLine[]>;
}

/** The settings, or an error that says that there are none. */
export function requirePtburn(settings: PtburnSettings | undefined): PtburnSettings {
  if (settings) return settings;
  throw new AircheckError("invalid", "PTBurn is not set up: name its hot folder with ptburn.folder");
}

/** The jobs in the hot folder, other clients' too. */
export async function listJobFiles({ folder }: PtburnSettings): Promise<JobEntry[]> {
  const entries = await Array.fromAsync(Deno.readDir(folder)).catch((cause) => {
    throw new AircheckError("failed", `Cannot read PTBurn's hot folder ${folder}: ${messageOf(cause)}`, {
      cause,
    });
  });
  return entries.flatMap(({ name }) => {
    const [, id, extension = ""] = /^(.+)\.(\w{3})$/.exec(name) ?? [];
    const state = STATES[extension.toUpperCase()];
    return state ? [{ id, path: join(folder, name), state }] : [];
  });
}

/** Puts a job in the hot folder, unless one of that id is there. Its file appears whole, and after all the others. */
export async function submitJob(settings: PtburnSettings, job: Submission): Promise<void> {
  const { id, signal } = job;
  // This also fails on a share that is not mounted, where a job would wait for ever.
  if ((await listJobFiles(settings)).some((entry) => entry.id === id)) return;
  const folder = join(settings.folder, FILES_FOLDER, id);
  const asRobotSees = (name: string = ""): string =>
    settings.robot_folder ? win32.join(settings.robot_folder, FILES_FOLDER, id, name) : join(folder, name);
  try {
    await removeIfExists(folder);
    await Deno.mkdir(folder, { recursive: true });
    const lines: JobLine[] = [
      ["JobID", id],
      ["ClientID", settings.client_id],
      ["VolumeName", fitColumns(job.title.replace(/[*/:;?\\]/g, "_"), 32) || id],
      ["Copies", job.copies],
      ...await job.prepare(folder, asRobotSees),
    ];
    await writeWhole(join(settings.folder, `${id}.JRQ`), await encodeLines(lines, settings.encoding), {
      signal,
    });
  } catch (error) {
    await removeIfExists(folder);
    throw error;
  }
}

/** Removes the files of jobs that are over, and of those that never got a job file or have lost it. */
export async function removeSpentFiles(settings: PtburnSettings): Promise<void> {
  const parent = join(settings.folder, FILES_FOLDER);
  if (!await statIfExists(parent)) return;
  await sweepLeftovers(settings.folder);
  const states = new Map((await listJobFiles(settings)).map(({ id, state }) => [id, state]));
  for await (const { name } of Deno.readDir(parent)) {
    const state = states.get(name);
    // File dates go by the machine's clock, not the station's.
    const ageMs = Date.now() - ((await statIfExists(join(parent, name)))?.mtime?.getTime() ?? Infinity);
    if (state ? state === "done" || state === "failed" : ageMs > 7 * DAY_MS) {
      await removeIfExists(join(parent, name));
    }
  }
}
