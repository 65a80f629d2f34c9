import { type Database, transaction } from "../../state/database.ts";
import { DAY_MS } from "../../time/span.ts";
import { newJobId } from "../disc/job.ts";
import { type ProgrammeRun, runsEndingIn, scheduleKeys, type Timetable } from "./schedule.ts";

/**
 * `asked` is a redo, which does not wait for a pause to end. `failed` is tried again by itself; `disc-failed` is
 * not, since every try would spoil a disc.
 */
export type RunState = "waiting" | "asked" | "done" | "gap" | "failed" | "disc-failed" | "dismissed";

/** What came of a run. */
export interface Outcome {
  readonly gapMs: number;
  /** The file or folder that was written. */
  readonly path?: string;
  /** The id of its disc job. */
  readonly job?: string;
}

/** A run in the ledger. */
export interface LedgerRow extends Outcome {
  readonly id: number;
  readonly run: ProgrammeRun;
  readonly state: RunState;
  /** The id for its next disc job. It is chosen beforehand, so that a crash cannot submit the disc twice. */
  readonly ticket: string;
  readonly madeMs?: number;
  readonly error?: string;
}

/** Downtime is made up for this far back. */
const CATCH_UP_MS = 92 * DAY_MS;
const HISTORY_MS = 400 * DAY_MS;
const HAS_FAILED = "state IN ('failed', 'disc-failed')";

/** Which runs have come due, and what became of each. It is what makes every programme happen exactly once. */
export class Ledger {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Enters the runs that have ended since the last call. A line that is new to the schedule starts from now. */
  catchUp(timetable: Timetable, nowMs: number): void {
    const keys = scheduleKeys(timetable.merge.programmes);
    transaction(this.#database, () => {
      const starts = new Map<string, number>();
      for (const row of this.#database.prepare("SELECT * FROM merge_schedules").all()) {
        const [key, sinceMs] = [String(row.key), Number(row.since_ms)];
        if (!keys.has(key)) this.#run("DELETE FROM merge_schedules WHERE key = ?", key);
        // A first sight that lies in the future was dated by another clock than this one.
        else starts.set(key, Math.max(Number(row.through_ms), sinceMs > nowMs ? -Infinity : sinceMs));
      }
      const earliestMs = starts.values().reduce((a, b) => Math.min(a, b), nowMs);
      for (
        const run of runsEndingIn(timetable, {
          fromMs: Math.max(earliestMs, nowMs - CATCH_UP_MS),
          toMs: nowMs,
        })
      ) {
        if (run.endMs > (starts.get(run.scheduleKey) ?? nowMs)) this.#enter(run, "waiting", "NOTHING");
      }
      for (const key of keys.difference(starts)) {
        this.#run("INSERT INTO merge_schedules VALUES (?, ?, ?)", key, nowMs, nowMs);
      }
      this.#run("UPDATE merge_schedules SET through_ms = ?", nowMs);
      // What came due under a clock that ran ahead comes due again at its true time.
      this.#run("DELETE FROM merge_runs WHERE end_ms > ? AND made_ms IS NULL", nowMs);
    });
  }

  /** Enters runs to be made again, whatever became of them before, and returns their ids. */
  ask(runs: readonly ProgrammeRun[]): number[] {
    const renew = "UPDATE SET run = excluded.run, end_ms = excluded.end_ms, state = 'asked', error = NULL";
    return transaction(this.#database, () => runs.map((run) => this.#enter(run, "asked", renew)));
  }

  get(id: number): LedgerRow | undefined {
    return this.#select("id = ?", id)[0];
  }

  /** The entries that may need work, oldest first: those not made, and those made with a gap since `sinceMs`. */
  open(sinceMs: number): LedgerRow[] {
    return this.#select(
      "state IN ('waiting', 'asked', 'failed') OR (state = 'gap' AND made_ms > ?) ORDER BY end_ms, id",
      sinceMs,
    );
  }

  /** The entries whose runs ended last, and before them any that have failed. */
  history(limit: number): LedgerRow[] {
    return this.#select(`TRUE ORDER BY ${HAS_FAILED} DESC, end_ms DESC, id DESC LIMIT ?`, limit);
  }

  failures(): LedgerRow[] {
    return this.#select(`${HAS_FAILED} ORDER BY end_ms`);
  }

  /** The first field of every programme that has an entry. */
  programmes(): string[] {
    return this.#database.prepare("SELECT DISTINCT programme FROM merge_runs").all()
      .map((row) => String(row.programme));
  }

  /** When each file or folder was last written. */
  madeTimes(): Map<string, number> {
    const rows = this.#database.prepare(
      "SELECT path, made_ms FROM merge_runs WHERE path NOT NULL ORDER BY made_ms",
    );
    return new Map(rows.all().map((row) => [String(row.path), Number(row.made_ms)]));
  }

  noteMade(id: number, { gapMs, path, job }: Outcome, nowMs: number): void {
    const columns = "state = ?, gap_ms = ?, made_ms = ?, path = ?, job = ?, ticket = ?, error = NULL";
    const values = [gapMs > 0 ? "gap" : "done", gapMs, nowMs, path ?? null, job ?? null, newJobId()];
    this.#run(`UPDATE merge_runs SET ${columns} WHERE id = ?`, ...values, id);
  }

  noteFailure(id: number, error: string): void {
    this.#run("UPDATE merge_runs SET state = 'failed', error = ? WHERE id = ?", error, id);
  }

  /** Notes that the drive or the robot failed at a job, and says whether that is news about a programme. */
  noteDiscFailure(job: string, error: string): boolean {
    const sql =
      "UPDATE merge_runs SET state = 'disc-failed', error = ? WHERE job = ? AND state IN ('done', 'gap')";
    return this.#run(sql, error, job) > 0;
  }

  /** Gives up on everything that has failed, and returns how many that was. */
  dismissFailures(): number {
    return this.#run(`UPDATE merge_runs SET state = 'dismissed' WHERE ${HAS_FAILED}`);
  }

  /** Forgets entries that have long been settled. */
  prune(ageMs: (timeMs: number) => number): void {
    const settled = "SELECT id, coalesce(made_ms, end_ms) AS ms FROM merge_runs WHERE state IN " +
      "('done', 'gap', 'dismissed')";
    for (const { id, ms } of this.#database.prepare(settled).all()) {
      if (ageMs(Number(ms)) > HISTORY_MS) this.#run("DELETE FROM merge_runs WHERE id = ?", Number(id));
    }
  }

  #enter(run: ProgrammeRun, state: RunState, onConflict: string): number {
    const row = this.#database.prepare(
      "INSERT INTO merge_runs (key, programme, run, end_ms, state, ticket) VALUES (?, ?, ?, ?, ?, ?) " +
        `ON CONFLICT (key) DO ${onConflict} RETURNING id`,
    ).get(
      run.key,
      run.programme.fields[0],
      JSON.stringify({ version: 1, ...run }),
      run.endMs,
      state,
      newJobId(),
    );
    return Number(row?.id);
  }

  #run(sql: string, ...values: (string | number | null)[]): number {
    return Number(this.#database.prepare(sql).run(...values).changes);
  }

  #select(where: string, ...values: number[]): LedgerRow[] {
    return this.#database.prepare(`SELECT * FROM merge_runs WHERE ${where}`).all(...values).map((row) => ({
      id: Number(row.id),
      run: JSON.parse(String(row.run)),
      state: row.state as RunState,
      ticket: String(row.ticket),
      gapMs: Number(row.gap_ms),
      madeMs: row.made_ms as number | null ?? undefined,
      path: row.path as string | null ?? undefined,
      job: row.job as string | null ?? undefined,
      error: row.error as string | null ?? undefined,
    }));
  }
}
