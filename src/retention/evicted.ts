import { mergeSpans, type Span, subtractSpans, totalMs } from "../time/span.ts";

/**
 * The parts of `gaps` that went for lack of space and must stay away, because there is no room for them. The newest
 * come back first, as they would go last.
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
