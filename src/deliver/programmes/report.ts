// Runs as the API and `--json` give them.
import { formatInstant, formatSpan, formatTimeOfDay } from "../../time/format.ts";
import type { LedgerRow, RunState } from "./ledger.ts";
import type { ProgrammeRun } from "./schedule.ts";

/** A run that is planned. Times are RFC 3339. */
export interface RunJson {
  readonly fields: readonly string[];
  readonly output: ProgrammeRun["programme"]["output"];
  /** The broadcast day and the time of its first slot. */
  readonly date: string;
  readonly time: string;
  /** With their padding. */
  readonly cuts: readonly { channel: string; from: string; to: string }[];
  readonly ends: string;
}

/** A run in the ledger. */
export interface EntryJson extends RunJson {
  readonly id: number;
  readonly state: RunState;
  readonly gap_seconds: number;
  readonly made: string | null;
  readonly path: string | null;
  readonly job: string | null;
  readonly error: string | null;
}

/** Writes a planned run. */
export function formatRun(run: ProgrammeRun, timeZone: string): RunJson {
  return {
    fields: run.programme.fields,
    output: run.programme.output,
    date: run.date,
    time: formatTimeOfDay(run.timeOfDayMs),
    cuts: run.cuts.map((cut) => ({ channel: cut.channelId, ...formatSpan(cut, timeZone) })),
    ends: formatInstant(run.endMs, timeZone),
  };
}

/** Writes an entry of the ledger. */
export function formatEntry(entry: LedgerRow, timeZone: string): EntryJson {
  const { id, state, path = null, job = null, error = null } = entry;
  const made = entry.madeMs === undefined ? null : formatInstant(entry.madeMs, timeZone);
  return {
    id,
    ...formatRun(entry.run, timeZone),
    state,
    gap_seconds: entry.gapMs / 1000,
    made,
    path,
    job,
    error,
  };
}
