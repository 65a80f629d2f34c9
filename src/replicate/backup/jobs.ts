import { AircheckError, messageOf } from "../../base/errors.ts";
import type { Clock } from "../../time/clock.ts";
import type { BackupHistory } from "./history.ts";
import type { BackupLabel, JobJson } from "./json_types.ts";
import type { BackupResult } from "./request.ts";
import type { BackupProgress } from "./run.ts";

/** A job's work. */
export type JobWork = (
  signal: AbortSignal,
  onProgress: (progress: BackupProgress) => void,
) => Promise<BackupResult>;

/** A backup that runs or has run. */
export interface BackupJob extends BackupLabel {
  state: JobJson["state"];
  progress?: BackupProgress;
  result?: BackupResult;
  /** Why it failed. */
  error?: Error;
}

/** Runs backups one at a time, and puts those that succeed into the history. */
export class BackupJobs {
  readonly history: BackupHistory;
  /** The running job, or else the last. */
  latest: BackupJob | undefined;
  readonly #clock: Clock;
  #stop = new AbortController();
  #ended: Promise<unknown> = Promise.resolve();

  constructor(history: BackupHistory, clock: Clock) {
    this.history = history;
    this.#clock = clock;
  }

  get isBusy(): boolean {
    return this.latest?.state === "running";
  }

  /** Starts a job, or throws if one is running. The result settles with the job when it ends, and never rejects. */
  start(label: BackupLabel, work: JobWork): Promise<BackupJob> {
    if (this.isBusy) throw new AircheckError("conflict", `A backup of ${this.latest!.channel} is running`);
    this.#stop = new AbortController();
    return this.#ended = this.#run(this.latest = { ...label, state: "running" }, work, this.#stop.signal);
  }

  /** Stops the running job, if there is one. What it has copied stays. */
  async stop(): Promise<void> {
    this.#stop.abort(new AircheckError("failed", "Interrupted. Start it again to go on from here"));
    await this.#ended;
  }

  async #run(job: BackupJob, work: JobWork, signal: AbortSignal): Promise<BackupJob> {
    try {
      const { copied, present, bytes, problems } = job.result = await work(
        signal,
        (progress) => job.progress = progress,
      );
      if (problems.length > 0) {
        const more = problems.length > 1 ? `, and ${problems.length - 1} more files` : "";
        throw new AircheckError("failed", `The backup is not complete. ${problems[0]}${more}`);
      }
      this.history.add({ ...job, timeMs: this.#clock.nowMs(), files: copied + present, bytes });
      job.state = "done";
    } catch (error) {
      job.error = error instanceof Error ? error : new Error(messageOf(error));
      job.state = signal.aborted ? "stopped" : "failed";
    }
    return job;
  }
}
