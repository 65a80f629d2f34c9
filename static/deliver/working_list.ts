// The cut list that is being put together. It is kept in the browser, so that it outlasts the page.
import type { CutList } from "../../src/deliver/disc/cut_list.ts";
import { daysLater } from "../../src/time/days_later.ts";
import { formatSpan } from "../../src/time/format.ts";
import type { Span } from "../../src/time/span.ts";

const KEY = "aircheck.disc.1";

/** One line of a cut list. */
export type Track = CutList["tracks"][number];

/** The list, and what goes with it. */
export interface Working {
  list: CutList;
  /** The name that it was last loaded or saved under. */
  name: string;
  clearsAfterOrder: boolean;
}

/** What was kept, or an empty list. */
export function restoreWorking(): Working {
  const empty: Working = {
    list: { version: 1, kind: "audio", titles: [], tracks: [], copies: 1 },
    name: "",
    clearsAfterOrder: false,
  };
  try {
    return { ...empty, ...JSON.parse(localStorage.getItem(KEY) ?? "{}") };
  } catch (error) {
    console.warn("The cut list that was kept cannot be read", error);
    return empty;
  }
}

/** Keeps it for the next visit. */
export function keepWorking(working: Working): void {
  try {
    localStorage.setItem(KEY, JSON.stringify(working));
  } catch (error) {
    console.warn("The cut list cannot be kept beyond this visit", error);
  }
}

/** A track's span. The player's lists and the saved ones have their times in RFC 3339. */
export function spanOf({ from, to }: Track): Span {
  return { fromMs: Date.parse(from), toMs: Date.parse(to) };
}

/** The same time of day and the same length, so many days later. */
export function shifted(track: Track, days: number, timeZone: string): Track {
  const span = spanOf(track);
  const fromMs = daysLater(span.fromMs, days, timeZone);
  return { ...track, ...formatSpan({ fromMs, toMs: fromMs + span.toMs - span.fromMs }, timeZone) };
}
