import { redact } from "../../base/log.ts";
import { formatInstant, formatSpan } from "../../time/format.ts";
import type { HistoryEntry } from "./history.ts";
import type { BackupJob } from "./jobs.ts";
import type { HistoryJson, JobJson, PlanJson } from "./json_types.ts";
import type { BackupPlan } from "./plan.ts";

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
