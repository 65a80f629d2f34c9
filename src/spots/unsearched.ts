// The parts of a span in which an airing would not have been found. Without them, "no airings" would prove nothing.
import type { Failure } from "../analysis/prints/tape.ts";
import { mergeSpans, type Span, subtractSpans } from "../time/span.ts";
import type { Coverage } from "../timeline/coverage.ts";
import type { Unsearched } from "./findings.ts";

/** A hole shorter than this hides nothing. */
export const SHORTEST_HOLE_MS = 100;

/** What coverage knows to be missing, and what failed when it was decoded. */
export function unsearchedOf(
  { gaps, damaged, unreadable }: Coverage,
  failures: readonly Failure[],
): Unsearched[] {
  const faults = (reason: Unsearched["reason"], all: readonly Failure[]): Unsearched[] =>
    all.map(({ fromMs, toMs, reason: detail }) => ({ fromMs, toMs, reason, detail }));
  const news = failures.flatMap((failure) =>
    subtractSpans(failure, [...gaps, ...unreadable]).map((span) => ({ ...failure, ...span }))
  );
  return [
    ...gaps.flatMap((gap) => subtractSpans(gap, damaged)).map((gap): Unsearched => ({
      ...gap,
      reason: "not-recorded",
    })),
    ...faults("damaged", damaged),
    ...faults("unreadable", [...unreadable, ...news]),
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
    .filter(({ fromMs, toMs }) => toMs - fromMs >= SHORTEST_HOLE_MS)
    .sort((a, b) => a.fromMs - b.fromMs);
}
