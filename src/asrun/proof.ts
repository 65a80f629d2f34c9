// Proof of airing: the entries that a search found, each checked against the recording and, given a spot, against its sound.
import { AircheckError } from "../base/errors.ts";
import { formatCsv } from "../files/csv.ts";
import type { Presence } from "../analysis/presence.ts";
import type { SpotFindings } from "../spots/findings.ts";
import { broadcastDate, daySpan, type IsoDate } from "../time/broadcast_day.ts";
import { formatLocal, formatSpan } from "../time/format.ts";
import { SECOND_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { partsWithin } from "../timeline/coverage.ts";
import { type DayRange, formatEntry, formatProblem, type LogEntry } from "./entry.ts";
import type { Findings } from "./library.ts";
import { LOG_TOLERANCE_MS, outcomeOfAiring, type Pairing, reconcile } from "./reconcile.ts";

/** Each match may have to be decoded. */
export const MAX_PROOF_ROWS = 5000;

/** How much is listened to where the log gives no end. */
const OPEN_ENDED_MS = 5 * SECOND_MS;

/**
 * One match, or one airing that no entry matches. `outcome` and `airing` are there only in a report on a spot. An entry
 * with no possible time has neither audio nor a link.
 */
export interface ProofRow extends Partial<Pairing> {
  /** The broadcast day. */
  readonly date: IsoDate;
  readonly audio?: Presence;
  readonly url?: string;
}

/** What was heard of some spots on a report's days. */
export interface Hearing {
  /** They reach a little past the days, since an entry at midnight may have aired just before it. */
  readonly findings: SpotFindings;
  readonly days: Span;
}

/** How to make the rows. */
export interface ProofOptions {
  /** What links start with, with no slash at the end. */
  readonly origin: string;
  /** Audio that stays under this is silent. */
  readonly thresholdDb: number;
  readonly hearing?: Hearing;
  readonly signal?: AbortSignal;
}

/** The clip of an entry, or the stream from its start if it has no end. */
function audioPath({ id, calendar: { timeZone } }: Channel, fromMs: number, toMs?: number): string {
  const time = (timeMs: number): string => formatLocal(timeMs, timeZone).replace("+", "%2B");
  return `/${id}/${time(fromMs)}${toMs === undefined ? "" : `?to=${time(toMs)}`}`;
}

/** Has `search` find a spot on a report's days. */
export async function hearDays(
  { calendar }: Channel,
  { from, to }: DayRange,
  search: (span: Span) => Promise<SpotFindings>,
): Promise<Hearing> {
  const days = { fromMs: daySpan(from, calendar).fromMs, toMs: daySpan(to, calendar).toMs };
  return {
    days,
    findings: await search({ fromMs: days.fromMs - LOG_TOLERANCE_MS, toMs: days.toMs + LOG_TOLERANCE_MS }),
  };
}

/** The parts of the days in which the spot could have aired unnoticed. */
export function unsearchedDays({ findings, days }: Hearing): SpotFindings["unsearched"] {
  return partsWithin(findings.unsearched, [days]);
}

function pairingsOf(entries: readonly LogEntry[] | undefined, { findings, days }: Hearing): Pairing[] {
  const all: Pairing[] = entries
    ? reconcile(entries, findings)
    : findings.airings.map((airing) => ({ airing, outcome: outcomeOfAiring(airing) }));
  const timeOf = ({ entry, airing }: Pairing): number => entry?.orderMs ?? airing!.fromMs;
  return all.filter((each) => each.entry || (timeOf(each) >= days.fromMs && timeOf(each) < days.toMs))
    .sort((a, b) => timeOf(a) - timeOf(b));
}

/**
 * Checks the audio of each entry that aired. It refuses to leave any of them out. With no log search, the rows are
 * what was heard.
 */
export async function prove(
  channel: Channel,
  found: Findings | undefined,
  options: ProofOptions,
): Promise<ProofRow[]> {
  const { total = 0 } = found ?? {};
  if (total > MAX_PROOF_ROWS) {
    throw new AircheckError(
      "invalid",
      `${total} entries match, and a report holds ${MAX_PROOF_ROWS} at most: take fewer days or more words`,
    );
  }
  const { findPresence } = await import("../analysis/presence.ts");
  const entries = found?.entries.filter(({ aired }) => aired !== false);
  const pairings: Partial<Pairing>[] = options.hearing
    ? pairingsOf(entries, options.hearing)
    : entries?.map((entry) => ({ entry })) ?? [];
  const rows: ProofRow[] = [];
  for (const pairing of pairings) {
    options.signal?.throwIfAborted();
    const { entry, airing } = pairing;
    const date = entry?.date ?? broadcastDate(airing!.fromMs, channel.calendar);
    const { fromMs, toMs } = airing ?? entry!;
    rows.push(
      fromMs === undefined ? { ...pairing, date } : {
        ...pairing,
        date,
        audio: airing
          ? "present"
          : await findPresence(channel, { fromMs, toMs: toMs ?? fromMs + OPEN_ENDED_MS }, options),
        url: options.origin + audioPath(channel, fromMs, toMs),
      },
    );
  }
  return rows;
}

const COLUMNS = [
  "channel",
  "log",
  "day",
  "from",
  "to",
  "seconds",
  "text",
  "audio",
  "link",
  "problem",
] as const;
const SPOT_COLUMNS = ["outcome", "spot", "heard_from", "heard_to", "verdict", "speed", "also"] as const;

type Cells = Partial<Record<typeof COLUMNS[number] | typeof SPOT_COLUMNS[number], string | number | null>>;

function cellsOf({ entry, date, audio, url, outcome, airing }: ProofRow, timeZone: string): Cells {
  const heard = airing && formatSpan(airing, timeZone);
  const { log, from, to, text } = entry ? formatEntry(entry, timeZone) : {} as Cells;
  return {
    log,
    day: date,
    from,
    to,
    seconds: entry?.toMs && (entry.toMs - entry.fromMs!) / SECOND_MS,
    text,
    audio,
    link: url,
    problem: entry?.problem && `${entry.file}, line ${entry.line}: ${entry.problem}`,
    outcome,
    spot: airing?.spot,
    heard_from: heard?.from,
    heard_to: heard?.to,
    verdict: airing?.verdict,
    speed: airing?.speed,
    also: airing?.also.join("; "),
  };
}

/**
 * The report for a spreadsheet. A log that could not be read and a span that could not be searched each get a row too.
 * Otherwise their spots would look unaired.
 */
export function formatProofCsv(
  { id, calendar: { timeZone } }: Pick<Channel, "id" | "calendar">,
  rows: readonly ProofRow[],
  found: Pick<Findings, "problems"> | undefined,
  hearing?: Hearing,
): string {
  const columns = hearing ? [...COLUMNS, ...SPOT_COLUMNS] : COLUMNS;
  const lines: Cells[] = [
    ...rows.map((row) => cellsOf(row, timeZone)),
    ...(found?.problems ?? []).filter(({ level }) => level === "error")
      .map((problem) => ({ log: problem.log, problem: formatProblem(problem) })),
    ...(hearing ? unsearchedDays(hearing) : []).map((hole) => ({
      ...formatSpan(hole, timeZone),
      problem: ["Not searched", hole.reason, hole.detail].filter(Boolean).join(": "),
    })),
  ];
  return formatCsv([
    columns,
    ...lines.map((cells) => columns.map((name) => name === "channel" ? id : cells[name])),
  ]);
}
