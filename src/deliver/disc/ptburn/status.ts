// What PTBurn says of its robots and jobs (PTBurn 3 SDK, section 3), and the command that stops a job (4.1).
import { join, win32 } from "node:path";
import { AircheckError } from "../../../base/errors.ts";
import { statIfExists, writeWhole } from "../../../files/write_whole.ts";
import { formatInstant } from "../../../time/format.ts";
import { isOver, type JobJson, type JobState } from "../job.ts";
import { type JobEntry, listJobFiles } from "./hot_folder.ts";
import { encodeLines, parseSections, type Sections } from "./job_file.ts";
import type { PtburnSettings } from "./settings.ts";

/** A robot, as the API gives it. */
export interface RobotJson {
  readonly name: string;
  readonly status: string;
  /** Empty if all is well. */
  readonly error: string;
  /** The discs in the left and the right bin; null where the robot does not know. */
  readonly bins: readonly (number | null)[];
}

const MAX_LISTED_JOBS = 100;
const MAX_FILE_BYTES = 2_000_000;

/** A file that PTBurn has not written yet, or has just renamed, has no sections. */
async function readSections(settings: PtburnSettings, path: string): Promise<Sections> {
  try {
    if ((await Deno.stat(path)).size > MAX_FILE_BYTES) return new Map();
    return parseSections(await Deno.readFile(path), settings.encoding);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return new Map();
    throw error;
  }
}

async function readRobots(settings: PtburnSettings): Promise<{ robot: RobotJson; sections: Sections }[]> {
  const inStatus = (name: string): string => join(settings.folder, "Status", win32.basename(name));
  const system = await readSections(settings, inStatus("SystemStatus.txt"));
  const names = [...system.get("RobotList") ?? []].filter(([key]) => /^robot\d+$/.test(key));
  return await Promise.all(names.map(async ([, name]) => {
    const sections = await readSections(
      settings,
      inStatus(system.get(name)?.get("statusfile") || `${name}.txt`),
    );
    const facts = new Map([...system.get(name) ?? [], ...sections.get("System") ?? []]);
    const hasError = !!Number(facts.get("syserrornumber"));
    const robot = {
      name,
      status: facts.get("systemstatus") ?? facts.get("status") ?? "",
      error: hasError ? facts.get("syserrorstring") || `Error ${facts.get("syserrornumber")}` : "",
      bins: ["discsinleftbin", "discsinrightbin"].map((key) => Number(facts.get(key) || NaN))
        .map((count) => count >= 0 ? count : null),
    };
    return { robot, sections };
  }));
}

/** The robots, and the newest jobs of the hot folder. */
export async function readPtburnStatus(
  settings: PtburnSettings,
  timeZone: string,
): Promise<{ robots: RobotJson[]; jobs: JobJson[] }> {
  const dated = await Promise.all((await listJobFiles(settings)).map(async (entry) => (
    { ...entry, createdMs: (await statIfExists(entry.path))?.mtime?.getTime() ?? Date.now() }
  )));
  const robots = await readRobots(settings);
  const newest = dated.sort((a, b) => b.createdMs - a.createdMs)
    .filter(({ state }, index) => index < MAX_LISTED_JOBS || !isOver(state));
  const jobs = await Promise.all(newest.map(async (entry): Promise<JobJson> => {
    const request = (await readSections(settings, entry.path)).get("");
    const names = [entry.id, request?.get("jobid") ?? entry.id];
    const report = robots.flatMap(({ sections }) => names.map((name) => sections.get(name))).find(Boolean);
    const message = report?.get("joberrorstring") || report?.get("currentstatus") || "";
    return {
      id: entry.id,
      target: "ptburn",
      title: request?.get("volumename") ?? entry.id,
      created: formatInstant(entry.createdMs, timeZone),
      state: await stateOf(settings, entry, message),
      copies: Number(request?.get("copies")) || 1,
      good_discs: Number(report?.get("gooddiscs")) || 0,
      bad_discs: Number(report?.get("baddiscs")) || 0,
      message,
    };
  }));
  return { robots: robots.map(({ robot }) => robot), jobs };
}

/** PTBurn ends an aborted job as it does a failed one, so a mark of ours tells them apart. */
function abortMark({ folder }: PtburnSettings, id: string): string {
  return join(folder, `${id}.aborted`);
}

async function stateOf(
  settings: PtburnSettings,
  { id, state }: JobEntry,
  message: string,
): Promise<JobState> {
  if (state === "done") return state;
  const isMarked = !!await statIfExists(abortMark(settings, id));
  if (state === "failed") return isMarked || /abort/i.test(message) ? "aborted" : state;
  return isMarked ? "aborting" : state;
}

/** Stops a job. One that PTBurn has not seen yet is withdrawn, which works while the service is down too. */
export async function abortPtburnJob(settings: PtburnSettings, id: string): Promise<void> {
  const entry = (await listJobFiles(settings)).find((entry) => entry.id === id);
  if (!entry) throw new AircheckError("not-found", `There is no disc job "${id}"`);
  if (isOver(entry.state)) throw new AircheckError("conflict", `The job ${id} is over already`);
  const client = (await readSections(settings, entry.path)).get("")?.get("clientid") ?? "Administrator";
  const command = await encodeLines([["Message", "ABORT"], ["ClientID", client]], settings.encoding);
  await writeWhole(abortMark(settings, id), "", { overwrite: true });
  await writeWhole(join(settings.folder, `${id}.PTM`), command, { overwrite: true });
  if (entry.state !== "submitted") return;
  await Deno.rename(entry.path, join(settings.folder, `${id}.ERR`)).catch((error) => {
    // PTBurn took it meanwhile, and will find the command.
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
}
