/** From one instant up to, and not including, another. Instants are milliseconds since the Unix epoch. */
export interface Span {
  readonly fromMs: number;
  readonly toMs: number;
}

export const SECOND_MS = 1000;
export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** Far below one sample, and above the rounding of an instant held in a double. */
export const EPSILON_MS = 0.002;

/** Sorts spans and joins those that touch or overlap. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const merged: Span[] = [];
  for (const { fromMs, toMs } of spans.toSorted((a, b) => a.fromMs - b.fromMs)) {
    const last = merged.at(-1);
    if (last && fromMs <= last.toMs + EPSILON_MS) {
      merged[merged.length - 1] = { fromMs: last.fromMs, toMs: Math.max(last.toMs, toMs) };
    } else merged.push({ fromMs, toMs });
  }
  return merged;
}

/** The parts of `whole` that none of `spans` covers. */
export function subtractSpans(whole: Span, spans: readonly Span[]): Span[] {
  const rest: Span[] = [];
  let fromMs = whole.fromMs;
  for (const span of [...mergeSpans(spans), { fromMs: whole.toMs, toMs: whole.toMs }]) {
    const toMs = Math.min(span.fromMs, whole.toMs);
    if (toMs - fromMs > EPSILON_MS) rest.push({ fromMs, toMs });
    fromMs = Math.max(fromMs, span.toMs);
  }
  return rest;
}

/** The part that two spans share. If they share none, it ends before it starts. */
export function overlapOf(a: Span, b: Span): Span {
  return { fromMs: Math.max(a.fromMs, b.fromMs), toMs: Math.min(a.toMs, b.toMs) };
}

/** The summed length of spans that do not overlap. */
export function totalMs(spans: readonly Span[]): number {
  return spans.reduce((sum, span) => sum + span.toMs - span.fromMs, 0);
}
