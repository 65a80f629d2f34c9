// Discs that wait for the drive, or for their files to be made for PTBurn. The queue outlasts a restart.
import { oneAtATime } from "../../async/one_at_a_time.ts";
import { AircheckError, messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { type Database, whenUnlocked } from "../../state/database.ts";
import { formatInstant } from "../../time/format.ts";
import type { DeliveryContext } from "../context.ts";
import { submitDisc } from "./ptburn/disc_job.ts";
import { requirePtburn } from "./ptburn/hot_folder.ts";
import { abortPtburnJob } from "./ptburn/status.ts";
import { burnDisc } from "./burn.ts";
import type { Disc } from "./disc.ts";
import { isOver, type JobJson, type JobState } from "./job.ts";

type Target = JobJson["target"];

interface Row {
  readonly id: string;
  readonly target: Target;
  readonly disc: string;
  readonly created_ms: number;
  readonly state: JobState;
  readonly good_discs: number;
  readonly error: string | null;
}

const MAX_UNFINISHED = 200;
const KEPT_FINISHED = 100;
const IS_OVER = "state IN ('done', 'failed', 'aborted')";

function rows(database: Database, where: string, ...values: string[]): Row[] {
  return database.prepare(`SELECT * FROM disc_jobs WHERE ${where} ORDER BY rowid`)
    .all(...values) as unknown as Row[];
}

/** Adds a disc to the queue, unless it has a job of that id already. */
export function queueDisc(
  { database, clock }: DeliveryContext,
  id: string,
  target: Target,
  disc: Disc,
): void {
  if (rows(database, `NOT ${IS_OVER}`).length >= MAX_UNFINISHED) {
    throw new AircheckError("busy", `${MAX_UNFINISHED} discs are waiting already`);
  }
  for (const old of rows(database, IS_OVER).slice(0, -KEPT_FINISHED)) forget(database, old.id);
  database.prepare(
    "INSERT OR IGNORE INTO disc_jobs (id, target, disc, created_ms, state) VALUES (?, ?, ?, ?, 'waiting')",
  ).run(id, target, JSON.stringify({ version: 1, ...disc }), clock.nowMs());
}

function forget(database: Database, id: string): void {
  database.prepare("DELETE FROM disc_jobs WHERE id = ?").run(id);
}

/** Passes on an abort that came too late to keep the job from the robot. */
async function withdraw({ ptburn }: DeliveryContext, id: string): Promise<void> {
  await abortPtburnJob(requirePtburn(ptburn), id).catch((error) =>
    log.error(`A disc could not be aborted: ${messageOf(error)}`, { job: id })
  );
}

/** The jobs of the queue. One that has been handed to PTBurn is in the hot folder instead. */
export function queuedJobs({ database, calendar }: DeliveryContext): JobJson[] {
  return rows(database, "TRUE").map(({ id, target, disc, created_ms, state, good_discs, error }) => {
    const { titles: [title = ""], copies }: Disc = JSON.parse(disc);
    const created = formatInstant(created_ms, calendar.timeZone);
    return { id, target, title, created, state, copies, good_discs, bad_discs: 0, message: error ?? "" };
  });
}

/** Works through the queue, and stops jobs. */
export class DiscQueue {
  readonly #database: Database;
  readonly #running = new Map<string, AbortController>();
  readonly #inTurn = oneAtATime();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Carries out the oldest unfinished job for `target`, and says whether there was one. */
  async workOnNext(context: DeliveryContext, target: Target, stopping: AbortSignal): Promise<boolean> {
    const [row] = rows(this.#database, `target = ? AND NOT ${IS_OVER}`, target);
    if (!row) return false;
    const aborting = new AbortController();
    const signal = AbortSignal.any([stopping, aborting.signal]);
    this.#running.set(row.id, aborting);
    try {
      await this.#mark(row.id, "preparing");
      await this.#carryOut(context, row, signal);
      if (target === "ptburn" && aborting.signal.aborted) await withdraw(context, row.id);
    } catch (error) {
      if (aborting.signal.aborted) this.#mark(row.id, "aborted");
      else if (!stopping.aborted) {
        log.error(`A disc could not be made: ${messageOf(error)}`, { job: row.id });
        this.#mark(row.id, "failed", { error: messageOf(error) });
      }
    } finally {
      await this.#inTurn(() => {});
      this.#running.delete(row.id);
    }
    return true;
  }

  /** Stops a job, and says whether it was in the queue. */
  async abort(id: string): Promise<boolean> {
    const [row] = rows(this.#database, "id = ?", id);
    if (!row) return false;
    if (isOver(row.state)) throw new AircheckError("conflict", `The job ${id} is over already`);
    this.#running.get(id)?.abort();
    await this.#mark(id, "aborted");
    return true;
  }

  async #carryOut(context: DeliveryContext, row: Row, signal: AbortSignal): Promise<void> {
    const disc: Disc = JSON.parse(row.disc);
    if (row.target === "ptburn") {
      await submitDisc(context, row.id, disc, { signal });
      return await whenUnlocked(() => forget(this.#database, row.id));
    }
    await burnDisc(context, { ...disc, copies: disc.copies - row.good_discs }, {
      signal,
      onStep: (step, goodDiscs) => this.#mark(row.id, step, { goodDiscs: row.good_discs + goodDiscs }),
    });
  }

  /** A lock on the database must not break off a burn, so marks wait in order. */
  #mark(
    id: string,
    state: JobState,
    { goodDiscs, error }: { goodDiscs?: number; error?: string } = {},
  ): Promise<void> {
    const update =
      "UPDATE disc_jobs SET state = ?, good_discs = coalesce(?, good_discs), error = ? WHERE id = ?";
    const write = (): void =>
      void this.#database.prepare(update).run(state, goodDiscs ?? null, error ?? null, id);
    return this.#inTurn(() => whenUnlocked(write));
  }
}
