// The entries of the day on screen, kept up to date while the playout system writes them.
import type { EntryJson, LogProblem } from "../../src/asrun/entry.ts";
import { messageOf } from "../../src/base/errors.ts";
import type { IsoDate } from "../../src/time/broadcast_day.ts";
import { DAY_MS } from "../../src/time/span.ts";
import { api, ApiError, request } from "../ui/api.ts";
import { type Item, toItem } from "./item.ts";

/** What there is to show. `failure` says why it may be out of date. */
export interface Listing {
  readonly items: readonly Item[];
  readonly problems: readonly LogProblem[];
  readonly failure?: string;
}

const RECENT_EVERY_MS = 3000;
/** An old day changes only if someone mends its file or a setting. */
const OLD_EVERY_MS = 30_000;

/** Tells `onChange` of a day's listing now and whenever it changes, until `signal` aborts. */
export async function followDay(
  channelId: string,
  date: IsoDate,
  signal: AbortSignal,
  onChange: (listing: Listing) => void,
): Promise<void> {
  const path = `/api/channels/${channelId}/logs/${date}`;
  let items: readonly Item[] = [];
  let shownVersion: string | undefined;

  async function load(): Promise<Listing | undefined> {
    const response = await request(path, { signal });
    const entries: EntryJson[] = await response.json();
    const problemCount = Number(response.headers.get("Aircheck-Log-Problems"));
    const version = `${response.headers.get("ETag") ?? Math.random()} ${problemCount}`;
    if (version === shownVersion) return undefined;
    const problems = problemCount > 0 ? await api<LogProblem[]>(`${path}/problems`, { signal }) : [];
    shownVersion = version;
    return { items: items = entries.map(toItem), problems };
  }

  function explain(error: unknown): Listing {
    shownVersion = undefined;
    const problems = error instanceof ApiError
      ? error.problem.problems as LogProblem[] | undefined
      : undefined;
    return problems ? { items: [], problems } : { items, problems: [], failure: messageOf(error) };
  }

  for (let isFirst = true; !signal.aborted; isFirst = false) {
    const listing = isFirst || !document.hidden ? await load().catch(explain) : undefined;
    if (listing && !signal.aborted) onChange(listing);
    const isRecent = Math.abs(Date.now() - Date.parse(date)) < 3 * DAY_MS;
    await new Promise((resolve) => setTimeout(resolve, isRecent ? RECENT_EVERY_MS : OLD_EVERY_MS));
  }
}
