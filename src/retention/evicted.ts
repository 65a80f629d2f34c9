import { mergeSpans, type Span, subtractSpans, totalMs } from "../time/span.ts";

/**
 * The parts of `gaps` that were deleted for lack of space and must not be fetched again, because there is no room. The
 * newest are fetched first, as they would be deleted last.
 */
export async function leftEvicted(
  gaps: readonly Span[],
  evicted: readonly Span[],
  findRoomMs: () => Promise<number>,
): Promise<Span[]> {
  const merged = mergeSpans(evicted);
  const missing = mergeSpans(gaps.flatMap((gap) => subtractSpans(gap, subtractSpans(gap, merged))));
  if (missing.length === 0) return [];
  let excessMs = totalMs(missing) - await findRoomMs();
  const left: Span[] = [];
  for (const { fromMs, toMs } of missing) {
    if (excessMs <= 0) break;
    left.push({ fromMs, toMs: Math.min(toMs, fromMs + excessMs) });
    excessMs -= toMs - fromMs;
  }
  return left;
}
