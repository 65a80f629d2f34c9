// The parts of a span in which an airing would not have been found. Without them, "no airings" would prove nothing.
import type { Failure } from "../analysis/prints/tape.ts";
import { mergeSpans, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { findCoverage } from "../timeline/coverage.ts";
import type { Unsearched } from "./findings.ts";

/** A hole shorter than this hides nothing. */
const SHORTEST_MS = 100;

/** What coverage knows to be missing from `span`, and what failed when it was decoded. */
export async function findUnsearched(
  { catalog }: Channel,
  span: Span,
  failures: readonly Failure[],
): Promise<Unsearched[]> {
  const { gaps } = await findCoverage(catalog, span);
  const [lost] = await catalog.unreachable();
  const gapReason = lost
    ? { reason: "unreadable" as const, detail: `${lost.store.location}: ${lost.reason}` }
    : { reason: "not-recorded" as const };
  return [
    ...gaps.map((gap) => ({ ...gap, ...gapReason })),
    ...failures.map(({ reason, ...failed }) => ({
      ...failed,
      reason: "unreadable" as const,
      detail: reason,
    })),
  ];
}

/** Cuts the parts to `span`, joins those that have one cause, and puts them in order. */
export function tidyUnsearched(parts: readonly Unsearched[], span: Span): Unsearched[] {
  return [...Map.groupBy(parts, ({ reason, detail }) => `${reason} ${detail}`).values()]
    .flatMap((own) =>
      mergeSpans(own).map(({ fromMs, toMs }) => ({
        ...own[0],
        fromMs: Math.max(fromMs, span.fromMs),
        toMs: Math.min(toMs, span.toMs),
      }))
    )
    .filter(({ fromMs, toMs }) => toMs - fromMs >= SHORTEST_MS)
    .sort((a, b) => a.fromMs - b.fromMs);
}
