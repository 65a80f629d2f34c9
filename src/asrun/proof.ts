// Proof of airing: the entries that a search found, each checked against the recording.
import { AircheckError } from "../base/errors.ts";
import { formatCsv } from "../files/csv.ts";
import type { Presence } from "../analysis/presence.ts";
import { formatLocal } from "../time/format.ts";
import { SECOND_MS } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { formatEntry, formatProblem, type LogEntry } from "./entry.ts";
import type { Findings } from "./library.ts";

/** Each match may have to be decoded. */
export const MAX_PROOF_ROWS = 5000;

/** How much is listened to where the log gives no end. */
const OPEN_ENDED_MS = 5 * SECOND_MS;

/** One match. An entry with no possible time has neither audio nor a link. */
export interface ProofRow {
  readonly entry: LogEntry;
  readonly audio?: Presence;
  readonly url?: string;
}

/** How to make the rows. */
export interface ProofOptions {
  /** What links start with, with no slash at the end. */
  readonly origin: string;
  /** Audio that stays under this is silent. */
  readonly thresholdDb: number;
  readonly signal?: AbortSignal;
}

/** The clip of an entry, or the stream from its start if it has no end. */
function audioPath({ id, calendar: { timeZone } }: Channel, fromMs: number, toMs?: number): string {
  const time = (timeMs: number): string => formatLocal(timeMs, timeZone).replace("+", "%2B");
  return `/${id}/${time(fromMs)}${toMs === undefined ? "" : `?to=${time(toMs)}`}`;
}

/** Checks the audio of each entry that aired. It refuses to leave any of them out. */
export async function prove(
  channel: Channel,
  { entries, total }: Findings,
  options: ProofOptions,
): Promise<ProofRow[]> {
  if (total > MAX_PROOF_ROWS) {
    throw new AircheckError(
      "invalid",
      `${total} entries match, and a report holds ${MAX_PROOF_ROWS} at most: take fewer days or more words`,
    );
  }
  const { findPresence } = await import("../analysis/presence.ts");
  const rows: ProofRow[] = [];
  for (const entry of entries.filter(({ aired }) => aired !== false)) {
    options.signal?.throwIfAborted();
    const { fromMs, toMs } = entry;
    rows.push(
      fromMs === undefined ? { entry } : {
        entry,
        audio: await findPresence(channel, { fromMs, toMs: toMs ?? fromMs + OPEN_ENDED_MS }, options),
        url: options.origin + audioPath(channel, fromMs, toMs),
      },
    );
  }
  return rows;
}

/** The report for a spreadsheet. A file that could not be read gets a row too, or its airings would seem not to be. */
export function formatProofCsv(channel: Channel, rows: readonly ProofRow[], { problems }: Findings): string {
  return formatCsv([
    ["channel", "log", "day", "from", "to", "seconds", "text", "audio", "link", "problem"],
    ...rows.map(({ entry, audio, url }) => {
      const { log, from, to, text } = formatEntry(entry, channel.calendar.timeZone);
      const seconds = entry.toMs && (entry.toMs - entry.fromMs!) / SECOND_MS;
      const problem = entry.problem && `${entry.file}, line ${entry.line}: ${entry.problem}`;
      return [channel.id, log, entry.date, from, to, seconds, text, audio, url, problem];
    }),
    ...problems.filter(({ level }) => level === "error")
      .map((problem) => [channel.id, problem.log, ...Array<null>(7).fill(null), formatProblem(problem)]),
  ]);
}
