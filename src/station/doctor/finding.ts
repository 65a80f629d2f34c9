import { messageOf } from "../../base/errors.ts";
import { redact } from "../../base/log.ts";
import { within } from "../../async/deadline.ts";
import { MINUTE_MS, SECOND_MS } from "../../time/span.ts";

/** `fail`: audio would be lost, or something that is set would not work. `warn`: worth a look. */
export type Status = "ok" | "warn" | "fail";

/** What a check concludes. */
export interface Verdict {
  readonly status: Status;
  readonly message: string;
  /** The figures behind the message, for programs. */
  readonly data?: Readonly<Record<string, unknown>>;
}

/** One line of `doctor`'s report. */
export interface Finding extends Verdict {
  readonly check:
    | "settings"
    | "server"
    | "source"
    | "encoder"
    | "folder"
    | "files"
    | "disk"
    | "clock"
    | "alarms";
  readonly subject: string;
}

const PATIENCE_MS = 30 * SECOND_MS;

/** For a check that goes through a year of files, which on a share is slow. */
export const ARCHIVE_PATIENCE_MS = 10 * MINUTE_MS;

/** Runs one check. Whatever it throws, and its not answering, is a failure of the thing checked. */
export async function examine(
  check: Finding["check"],
  subject: string,
  look: () => Verdict | Promise<Verdict>,
  patienceMs: number = PATIENCE_MS,
): Promise<Finding> {
  const looking = Promise.try(look).catch((error): Verdict => ({
    status: "fail",
    message: messageOf(error),
  }));
  const verdict = await (patienceMs === Infinity ? looking : within(patienceMs, looking)) ??
    { status: "fail", message: "It does not answer" };
  return { check, subject: redact(subject), ...verdict, message: redact(verdict.message) };
}

/** A verdict with nothing to mend. */
export function ok(message: string, data?: Verdict["data"]): Verdict {
  return { status: "ok", message, data };
}

/** A verdict that is worth a look. */
export function warn(message: string, data?: Verdict["data"]): Verdict {
  return { status: "warn", message, data };
}

/** A verdict that must be mended. */
export function fail(message: string, data?: Verdict["data"]): Verdict {
  return { status: "fail", message, data };
}
