import type { IsoDate } from "../time/broadcast_day.ts";
import { formatInstant } from "../time/format.ts";

/** One item of an as-run log: a row, and the rows that continue it. */
export interface Entry {
  /** The broadcast day it belongs to. */
  readonly date: IsoDate;
  /** Undefined if the row's time is impossible. */
  readonly fromMs?: number;
  readonly toMs?: number;
  /** Its start, or for want of one that of the row above: its place among the others. */
  readonly orderMs: number;
  /** A line for each row. */
  readonly text: string;
  readonly line: number;
  /** What is wrong with the row. */
  readonly problem?: string;
  /** The log says that it was skipped, or gives only the time that was planned. */
  readonly aired?: false;
}

/** An entry, and where it comes from. */
export interface LogEntry extends Entry {
  readonly log: string;
  /** Relative to the log's folder, with `/`. */
  readonly file: string;
}

/** `error`: a file or folder was not read. `warning`: a row was not. `note`: something was assumed. */
export type ProblemLevel = "error" | "warning" | "note";

/** Something that the reader of a log should know. */
export interface LogProblem {
  readonly log: string;
  readonly file: string | null;
  readonly line: number | null;
  readonly level: ProblemLevel;
  readonly message: string;
  /** A setting would put it right. */
  readonly needs_setting: boolean;
}

/** Broadcast days, both ends included. */
export interface DayRange {
  readonly from: IsoDate;
  readonly to: IsoDate;
}

/** An entry as the API and `logs --json` give it. The last three are there only if the row is faulty. */
export interface EntryJson {
  readonly log: string;
  readonly from: string | null;
  readonly to: string | null;
  readonly text: string;
  /** There only if it did not air. */
  readonly aired?: false;
  readonly file?: string;
  readonly line?: number;
  readonly problem?: string;
}

/** Writes an entry's times in RFC 3339 with the station's offset. */
export function formatEntry(
  entry: Pick<LogEntry, "log" | "text"> & Partial<LogEntry>,
  timeZone: string,
): EntryJson {
  const { log, text, file, line, problem, aired } = entry;
  const [from, to] = [entry.fromMs, entry.toMs].map((ms) =>
    ms === undefined ? null : formatInstant(ms, timeZone)
  );
  return { log, from, to, text, ...aired === false && { aired }, ...problem && { file, line, problem } };
}

/** A problem in one line, with where it is. */
export function formatProblem({ log, file, line, message }: LogProblem): string {
  return `${log}${file === null ? "" : `, ${file}`}${line === null ? "" : `, line ${line}`}: ${message}`;
}

/** Something wrong with a whole file, or assumed about it. */
export interface FileProblem {
  readonly level: ProblemLevel;
  readonly message: string;
  readonly line?: number;
  readonly needsSetting: boolean;
}

/** What a file gave beside its entries. */
export interface Summary {
  readonly problems: readonly FileProblem[];
  /** The broadcast days that it has or may have entries for. With none, its problems concern every day. */
  readonly days: readonly IsoDate[];
  /** How it was read, for people: each setting and the value that was used. */
  readonly how: Readonly<Record<string, string>>;
}

/** A file as it is read: its entries in runs, and then the rest. */
export type Reading = Iterator<readonly Entry[], Summary>;
