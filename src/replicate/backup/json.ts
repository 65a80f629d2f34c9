// Backups as the API and `--json` give them.
import { redact } from "../../log.ts";
import { formatInstant, formatSpan } from "../../time/format.ts";
import type { HistoryEntry } from "./history.ts";
import type { BackupJob, JobLabel } from "./jobs.ts";
import type { BackupItem, BackupPlan } from "./plan.ts";

/** What a backup would copy. */
export interface PlanJson {
  readonly dest: string;
  readonly files:
    (Pick<BackupItem, "name" | "kind" | "state"> & { bytes: number; from?: string; to?: string })[];
  readonly needed_bytes: number;
  readonly free_bytes: number | null;
  readonly warnings: readonly string[];
}

/** A backup that runs or has run. */
export interface JobJson extends JobLabel, Pick<BackupJob, "state"> {
  readonly file: string | null;
  readonly done_bytes: number;
  readonly total_bytes: number;
  readonly copied: number;
  readonly present: number;
  readonly warnings: readonly string[];
  readonly problems: readonly string[];
  readonly error: string | null;
}

/** A backup that succeeded. */
export type HistoryJson = Omit<HistoryEntry, "timeMs"> & { readonly time: string };

/** A plan as JSON. */
export function planJson({ request, items, neededBytes, freeBytes, warnings }: BackupPlan): PlanJson {
  const { timeZone } = request.channel.calendar;
  return {
    dest: request.dest.location,
    files: items.map(({ name, kind, state, size, span }) => ({
      name,
      kind,
      state,
      bytes: size,
      ...(span && formatSpan(span, timeZone)),
    })),
    needed_bytes: neededBytes,
    free_bytes: freeBytes ?? null,
    warnings,
  };
}

/** A job as JSON. */
export function jobJson({ progress, result, error, ...label }: BackupJob): JobJson {
  return {
    ...label,
    file: label.state === "running" ? progress?.name ?? null : null,
    done_bytes: progress?.doneBytes ?? 0,
    total_bytes: progress?.totalBytes ?? 0,
    copied: result?.copied ?? 0,
    present: result?.present ?? 0,
    warnings: result?.warnings ?? [],
    problems: result?.problems ?? [],
    error: error ? redact(error.message) : null,
  };
}

/** An entry of the history as JSON. */
export function historyJson({ timeMs, ...entry }: HistoryEntry, timeZone: string): HistoryJson {
  return { time: formatInstant(timeMs, timeZone), ...entry };
}
