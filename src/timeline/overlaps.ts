// Where recordings overlap: which are hidden, and where the time is in doubt.
import type { Recording } from "../archive/recording.ts";
import type { DoubtReason } from "../audio/mark.ts";
import { EPSILON_MS, type Span } from "../time/span.ts";
import { eraOf, type Rank } from "./ranking.ts";

/** Recorded audio that may not have aired at the time that it plays. */
export interface Doubt extends Span {
  readonly reason: DoubtReason;
  /** How many recordings claim this time. All but the first are hidden. */
  readonly candidates: number;
}

/** A span in which the same recordings overlap. The one that is heard comes first. */
export interface Overlap extends Span {
  readonly recordings: readonly Recording[];
}

/** Splits time wherever a recording starts or ends. Of copies with the same start and rank, only the longest counts. */
export function overlapsOf(ranks: ReadonlyMap<Recording, Rank>): Overlap[] {
  const order = (recording: Recording): number => ranks.get(recording)!.order;
  const waiting = [...ranks.keys()].sort((a, b) =>
    a.startMs - b.startMs || order(b) - order(a) || b.endMs - a.endMs
  ).filter((each, index, all) =>
    all[index - 1]?.startMs !== each.startMs || order(all[index - 1]) !== order(each)
  );
  const edges = [...new Set(waiting.flatMap(({ startMs, endMs }) => [startMs, endMs]))].sort((a, b) => a - b);
  const overlaps: Overlap[] = [];
  let recordings: Recording[] = [];
  let next = 0;
  for (const [index, fromMs] of edges.slice(0, -1).entries()) {
    recordings = recordings.filter(({ endMs }) => endMs > fromMs);
    while (waiting[next]?.startMs <= fromMs) recordings.push(waiting[next++]);
    recordings.sort((a, b) => order(b) - order(a) || b.startMs - a.startMs);
    const toMs = edges[index + 1];
    if (recordings.length > 0 && toMs - fromMs > EPSILON_MS) overlaps.push({ fromMs, toMs, recordings });
  }
  return overlaps;
}

/** Joins the neighbours that `isSame` accepts. */
export function joinAlike<T extends Span>(spans: readonly T[], isSame: (a: T, b: T) => boolean): T[] {
  const joined: T[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    const follows = last && span.fromMs - last.toMs <= 2 * EPSILON_MS && isSame(last, span);
    if (follows) joined[joined.length - 1] = { ...last, toMs: Math.max(last.toMs, span.toMs) };
    else joined.push(span);
  }
  return joined;
}

/** The spans whose time is in doubt, in order. */
export function doubtsOf(ranks: ReadonlyMap<Recording, Rank>): Doubt[] {
  const reasonOf = (recording: Recording): DoubtReason | undefined =>
    ranks.get(recording)!.isDisproved
      ? "clock"
      : recording.isExact
      ? recording.layout.mark?.doubt
      : undefined;
  const doubts = overlapsOf(ranks).flatMap(({ fromMs, toMs, recordings }): Doubt[] => {
    const [heard] = recordings;
    const { order, unprovedToMs } = ranks.get(heard)!;
    const candidates = recordings.length;
    const hasOtherClock = recordings.some((each) =>
      each.isExact && ranks.get(each)!.order !== order && eraOf(each)?.number !== eraOf(heard)?.number
    );
    const reason = recordings.map(reasonOf).find(Boolean) ?? (hasOtherClock ? "clock" : undefined);
    if (reason) return [{ fromMs, toMs, reason, candidates }];
    return unprovedToMs > fromMs
      ? [{ fromMs, toMs: Math.min(toMs, unprovedToMs), reason: "clock", candidates }]
      : [];
  });
  return joinAlike(doubts, (a, b) => a.reason === b.reason && a.candidates === b.candidates);
}
