// What the log says aired, against what was heard.
import type { Airing, SpotFindings } from "../spots/findings.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { LogEntry } from "./entry.ts";
import { fold } from "./fold.ts";

/**
 * `heard`, `cut-short` and `talked-over` are the spot's own verdicts. `wrong-cut`: another cut of it aired in its
 * place. `not-heard`: logged, and not in the recording. `not-logged`: the other way round. `not-searched`: logged for
 * a time of which there is no audio to tell by.
 */
export type Outcome =
  | "heard"
  | "talked-over"
  | "cut-short"
  | "wrong-cut"
  | "not-heard"
  | "not-logged"
  | "not-searched";

/** An entry, an airing, or the two that belong together. */
export interface Pairing {
  readonly entry?: LogEntry;
  readonly airing?: Airing;
  readonly outcome: Outcome;
}

/** A log may give the scheduled time, or a clock that is off. An airing further away than this is another one. */
export const LOG_TOLERANCE_MS = 2 * MINUTE_MS;
/** Taken for the length of an entry that has no end. */
const USUAL_LENGTH_MS = 30 * SECOND_MS;

/** The outcome of an airing that the log has too, or that no log is asked about. */
export function outcomeOfAiring({ verdict, isRestUnsearched }: Airing): Outcome {
  return verdict === "complete" ? "heard" : isRestUnsearched ? "not-searched" : verdict;
}

/** An entry that names one of the spots calls for that one. Any other entry is content with each of them. */
function isRightCut({ text }: LogEntry, { spot, also }: Airing, asked: readonly string[]): boolean {
  const named = asked.filter((name) => fold(text).includes(fold(name)));
  // Of "acme" and "acme 15", an entry that has both means the second.
  const meant = named.filter((name) =>
    !named.some((other) => other !== name && fold(other).includes(fold(name)))
  );
  return [spot, ...also].some((name) => (meant.length > 0 ? meant : asked).includes(name));
}

function isUnsearched({ fromMs, toMs }: LogEntry, findings: SpotFindings): boolean {
  if (fromMs === undefined) return true;
  const endMs = Math.max(fromMs + SECOND_MS, toMs ?? fromMs + USUAL_LENGTH_MS);
  return endMs > findings.toMs ||
    findings.unsearched.some((hole) => hole.fromMs < endMs && fromMs < hole.toMs);
}

/**
 * Pairs entries with airings, each at most once. Every entry and every asked airing is in the result. The right cut
 * goes before a nearer one, or a log that is a few seconds off would swap two cuts that aired back to back.
 */
export function reconcile(entries: readonly LogEntry[], findings: SpotFindings): Pairing[] {
  const heard = [...findings.airings, ...findings.otherCuts];
  const startOf = ({ fromMs, part }: Airing): number => fromMs - (part?.fromMs ?? 0);
  const slotOf = (timeMs: number): number => Math.floor(timeMs / LOG_TOLERANCE_MS);
  const bySlot = Map.groupBy(heard, (airing) => slotOf(startOf(airing)));
  const candidates = entries.flatMap((entry) => {
    const { fromMs = Infinity } = entry;
    return [-1, 0, 1].flatMap((away) => bySlot.get(slotOf(fromMs) + away) ?? [])
      .map((airing) => ({ entry, airing, distanceMs: Math.abs(startOf(airing) - fromMs) }))
      .filter(({ distanceMs }) => distanceMs <= LOG_TOLERANCE_MS)
      .map((pair) => ({ ...pair, isRight: isRightCut(entry, pair.airing, findings.spots) }));
  });
  candidates.sort((a, b) => Number(b.isRight) - Number(a.isRight) || a.distanceMs - b.distanceMs);
  const paired = new Map<LogEntry, Airing>();
  const unlogged = new Set(heard);
  for (const { entry, airing } of candidates) {
    if (!paired.has(entry) && unlogged.delete(airing)) paired.set(entry, airing);
  }
  return [
    ...entries.map((entry): Pairing => {
      const airing = paired.get(entry);
      if (!airing) return { entry, outcome: isUnsearched(entry, findings) ? "not-searched" : "not-heard" };
      return {
        entry,
        airing,
        outcome: isRightCut(entry, airing, findings.spots) ? outcomeOfAiring(airing) : "wrong-cut",
      };
    }),
    ...findings.airings.filter((airing) => unlogged.has(airing))
      .map((airing): Pairing => ({ airing, outcome: "not-logged" })),
  ];
}
