// Answers questions about a channel's as-run logs.
import { AircheckError } from "../base/errors.ts";
import type { Calendar, IsoDate } from "../time/broadcast_day.ts";
import type { DayRange, LogEntry, LogProblem, ProblemLevel } from "./entry.ts";
import { termsOf } from "./fold.ts";
import { type IndexedFile, type IndexedPart, isIndexError, LogIndex } from "./log_index.ts";
import { refreshLog } from "./refresh.ts";
import type { LogSettings } from "./settings.ts";

/** A channel's logs, as of now. Plain data, since it crosses to the worker. */
export interface ChannelLogs {
  readonly logs: readonly LogSettings[];
  readonly calendar: Calendar;
  readonly cacheDir: string;
  readonly today: IsoDate;
}

/** What is wanted of them. */
export interface LogQuery extends DayRange {
  /** Words that an entry must hold. */
  readonly text?: string;
  /** The name of one log. Without it, all. */
  readonly log?: string;
  /** The most entries to give; the rest are only counted. */
  readonly limit?: number;
}

/** The entries found, in order of time. */
export interface Findings {
  readonly entries: readonly LogEntry[];
  readonly total: number;
  readonly problems: readonly LogProblem[];
}

/** A file, and the name of its log. */
export interface LogFile extends IndexedFile {
  readonly log: string;
}

/** Some files, and the folders that could not be read. */
export interface FoundFiles {
  readonly files: readonly LogFile[];
  readonly problems: readonly LogProblem[];
}

const MAX_PROBLEMS = 200;
const LEVELS = ["error", "warning", "note"];

function chooseLogs({ logs }: ChannelLogs, name?: string): readonly LogSettings[] {
  const chosen = logs.filter((log) => name === undefined || log.name === name);
  if (chosen.length > 0 || name === undefined) return chosen;
  const known = logs.map((log) => log.name).join(", ") || "none";
  throw new AircheckError("not-found", `There is no log "${name}". Logs: ${known}`);
}

function concerns({ days }: IndexedFile, { from, to }: DayRange): boolean {
  return days.length === 0 || days.some((day) => day >= from && day <= to);
}

/** A year of files says the same thing 365 times, so each note is given once. */
function problemsOf(files: readonly LogFile[], blocks: readonly IndexedPart[]): LogProblem[] {
  const noted = new Set<string>();
  const ofFiles = files.flatMap(({ log, file, problems }) =>
    problems.filter(({ level, message }) =>
      level !== "note" || noted.size < noted.add(`${log}\n${message}`).size
    )
      .map(({ level, message, line = null, needsSetting }) => ({
        log,
        file,
        line,
        level,
        message,
        needs_setting: needsSetting,
      }))
  );
  const ofRows = blocks.flatMap(({ log, file, faults }) =>
    faults.map(([line, message]) => ({
      log,
      file,
      line,
      level: "warning" as const,
      message,
      needs_setting: false,
    }))
  );
  return [...ofFiles, ...ofRows];
}

function search(
  index: LogIndex,
  blocks: readonly IndexedPart[],
  terms: string[],
  limit: number,
): Omit<Findings, "problems"> {
  const found: LogEntry[][] = [];
  let total = 0;
  for (const ofDate of Map.groupBy(blocks, ({ date }) => date).values()) {
    const matches = ofDate.map((block) => ({ block, places: index.matches(block, terms) }));
    if (total < limit) {
      const entries = matches.flatMap(({ block, places }) =>
        index.entries(block, places).map((entry) => ({ ...entry, log: block.log, file: block.file }))
      );
      found.push(withoutCopies(entries).sort((a, b) => a.orderMs - b.orderMs));
      total += found.at(-1)!.length;
    } else total += matches.reduce((sum, { places }) => sum + places.length, 0);
  }
  return { entries: found.flat().slice(0, limit), total };
}

/** Exports that overlap, or a spare copy of a file, must not prove one airing twice. */
function withoutCopies(entries: LogEntry[]): LogEntry[] {
  const firstFile = new Map<string, string>();
  return entries.filter(({ log, file, orderMs, text }) => {
    const key = `${log}\n${orderMs}\n${text}`;
    if (!firstFile.has(key)) firstFile.set(key, file);
    return firstFile.get(key) === file;
  });
}

/** The indexes of any number of channels. Reading is heavy, so a server keeps one of these in a worker. */
export class LogLibrary implements Disposable {
  readonly #indexes = new Map<string, LogIndex>();

  /** The entries of some days. */
  find(channel: ChannelLogs, query: LogQuery): Promise<Findings> {
    const terms = termsOf(query.text ?? "");
    return this.#withIndex(channel, async (index) => {
      const { files, problems } = await this.#refresh(index, channel, query.log, query);
      const names = chooseLogs(channel, query.log).map(({ name }) => name);
      return index.snapshot(() => {
        const blocks = index.blocks(query).filter(({ log }) => names.includes(log));
        const all = [...problems, ...problemsOf(files, blocks)]
          .sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
        return {
          ...search(index, blocks, terms, query.limit ?? Infinity),
          problems: all.slice(0, MAX_PROBLEMS),
        };
      });
    });
  }

  /** The files that have, or may have, entries on some days; with no days given, all. */
  files(channel: ChannelLogs, range?: DayRange): Promise<FoundFiles> {
    return this.#withIndex(channel, (index) => {
      if (!range) index.keepLogs(channel.logs.map(({ name }) => name));
      return this.#refresh(index, channel, undefined, range);
    });
  }

  [Symbol.dispose](): void {
    for (const index of this.#indexes.values()) index[Symbol.dispose]();
    this.#indexes.clear();
  }

  async #withIndex<T>({ cacheDir }: ChannelLogs, work: (index: LogIndex) => Promise<T>): Promise<T> {
    const index = this.#indexes.get(cacheDir) ?? new LogIndex(cacheDir);
    this.#indexes.set(cacheDir, index);
    try {
      return await work(index);
    } catch (error) {
      // A damaged cache or a full disk must not keep anyone from the logs.
      if (!isIndexError(error)) throw error;
      index.startAfresh(error);
      return await work(index);
    }
  }

  async #refresh(
    index: LogIndex,
    channel: ChannelLogs,
    name?: string,
    range?: DayRange,
  ): Promise<FoundFiles> {
    const problems: LogProblem[] = [];
    const logs = chooseLogs(channel, name);
    for (const log of logs) {
      const tell = (level: ProblemLevel, message: string): void =>
        void problems.push({
          log: log.name,
          file: null,
          line: null,
          level,
          message,
          needs_setting: level === "note",
        });
      try {
        const doubt = await refreshLog(
          index,
          { log, calendar: channel.calendar, today: channel.today },
          range,
        );
        if (doubt) tell("note", doubt);
      } catch (error) {
        if (!(error instanceof AircheckError)) throw error;
        tell("error", error.message);
      }
    }
    const files = logs.flatMap((log) => index.files(log.name).map((file) => ({ ...file, log: log.name })));
    return { files: files.filter((file) => !range || concerns(file, range)), problems };
  }
}
