/** How far a disc has come. */
export type JobState =
  | "waiting"
  | "preparing"
  | "needs-blank"
  | "submitted"
  | "queued"
  | "burning"
  | "aborting"
  | "done"
  | "failed"
  | "aborted";

/** A disc on its way through the drive or the robot, as the API gives it. */
export interface JobJson {
  readonly id: string;
  readonly target: "drive" | "ptburn";
  readonly title: string;
  /** RFC 3339. */
  readonly created: string;
  readonly state: JobState;
  readonly copies: number;
  readonly good_discs: number;
  readonly bad_discs: number;
  /** What the robot is doing, or why the job failed. */
  readonly message: string;
}

/** Whether nothing more will happen to a job. */
export function isOver(state: JobState): boolean {
  return state === "done" || state === "failed" || state === "aborted";
}

/** A name for a job that no other has, within PTBurn's 32 ASCII characters. */
export function newJobId(prefix: string = "aircheck-"): string {
  return `${prefix}${crypto.getRandomValues(new Uint8Array(8)).toHex()}`;
}
