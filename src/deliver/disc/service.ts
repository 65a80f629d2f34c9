// The drive and the robot together: ordering discs, watching them and stopping them.
import { Deadline, unlessAborted } from "../../async/deadline.ts";
import { type Loop, repeat, together } from "../../async/loop.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { DAY_MS, SECOND_MS } from "../../time/span.ts";
import type { DeliveryContext } from "../context.ts";
import { labelOfDisc } from "./ptburn/disc_job.ts";
import { removeSpentFiles } from "./ptburn/hot_folder.ts";
import { abortPtburnJob, readPtburnStatus, type RobotJson } from "./ptburn/status.ts";
import { checkBurnable } from "./burn.ts";
import type { Disc } from "./disc.ts";
import { type JobJson, newJobId } from "./job.ts";
import { checkDisc } from "./open_disc.ts";
import { DiscQueue, queueDisc, queuedJobs } from "./queue.ts";

const IDLE_MS = 15 * SECOND_MS;
const STATUS_MS = 10 * SECOND_MS;

/** The jobs, newest first, and the robots, as the API gives them. */
export interface JobsJson {
  readonly jobs: readonly JobJson[];
  readonly robots: readonly RobotJson[];
  /** Why the hot folder cannot be read. */
  readonly error: string | null;
}

/** The reads under way, by folder. Another read of a hung share would only take one more thread. */
const reading = new Map<string, ReturnType<typeof readPtburnStatus>>();

const readStatusOnce: typeof readPtburnStatus = (settings, timeZone) =>
  reading.getOrInsertComputed(
    JSON.stringify(settings),
    (key) => readPtburnStatus(settings, timeZone).finally(() => reading.delete(key)),
  );

/** The state of every job and robot. */
export async function readDiscs(context: DeliveryContext): Promise<JobsJson> {
  // The queue first: a job that is handed over meanwhile is then in both lists, and not in neither.
  const jobs = new Map(queuedJobs(context).map((job) => [job.id, job]));
  let robots: RobotJson[] = [];
  let error: string | null = null;
  try {
    using deadline = new Deadline(STATUS_MS);
    const status = context.ptburn &&
      await unlessAborted(deadline.signal, readStatusOnce(context.ptburn, context.calendar.timeZone));
    for (const job of status?.jobs ?? []) jobs.set(job.id, job);
    robots = status?.robots ?? [];
  } catch (cause) {
    error = messageOf(cause);
  }
  return {
    jobs: [...jobs.values()].sort((a, b) => Date.parse(b.created) - Date.parse(a.created)),
    robots,
    error,
  };
}

/** Runs the disc queue, one job at a time for the drive and one for the robot. */
export class DiscService implements AsyncDisposable {
  readonly #contextNow: () => DeliveryContext;
  readonly #queue: DiscQueue;
  readonly #loops: Loop[];

  /** `onFailed` is told, at each look, of the failed jobs, and whether the hot folder could be read. */
  constructor(
    contextNow: () => DeliveryContext,
    onFailed: (jobs: readonly JobJson[], isAll: boolean) => void,
  ) {
    const { database, clock } = contextNow();
    this.#contextNow = contextNow;
    this.#queue = new DiscQueue(database);
    this.#loops = (["drive", "ptburn"] as const).map((target) =>
      repeat(
        { what: "work on the disc queue", clock, everyMs: IDLE_MS, deadlineMs: DAY_MS },
        async (signal) => {
          const context = contextNow();
          const hasWorked = await this.#queue.workOnNext(context, target, signal);
          if (target === "ptburn") {
            const { jobs, error } = await readDiscs(context);
            onFailed(jobs.filter(({ state }) => state === "failed"), !error);
            if (context.ptburn && !error) await removeSpentFiles(context.ptburn);
          }
          return hasWorked ? 0 : IDLE_MS;
        },
      )
    );
  }

  /** Queues a disc, having refused one that cannot be made. Returns the job's id and how much audio is missing. */
  async order(
    target: JobJson["target"],
    disc: Disc,
    signal?: AbortSignal,
  ): Promise<{ id: string; gapMs: number }> {
    const context = this.#contextNow();
    if (target === "drive") checkBurnable(context.disc, disc);
    else labelOfDisc(context, disc);
    const gapMs = disc.action === "print" ? 0 : await checkDisc(context, disc, signal);
    const id = newJobId();
    queueDisc(context, id, target, disc);
    this.wake();
    return { id, gapMs };
  }

  async abort(id: string): Promise<void> {
    if (await this.#queue.abort(id)) return;
    const { ptburn } = this.#contextNow();
    if (!ptburn) throw new AircheckError("not-found", `There is no disc job "${id}"`);
    await abortPtburnJob(ptburn, id);
  }

  /** Looks at the queue now. */
  wake(): void {
    for (const loop of this.#loops) loop.wake();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await together(this.#loops)[Symbol.asyncDispose]();
  }
}
