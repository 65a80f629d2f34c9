import { SECOND_MS, type Span, totalMs } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { checkCoverage } from "../timeline/coverage.ts";
import { findHeardLevels, heardWithin } from "./levels/heard_levels.ts";
import { quietSpans } from "./levels/quiet_spans.ts";

/** Whether something can be heard in a span, it was recorded but is quiet, or else why that cannot be vouched for. */
export type Presence = "present" | "silent" | "missing" | "doubtful" | "damaged" | "unreadable";

/** How `findPresence` judges. */
export interface PresenceOptions {
  /** Audio whose RMS level is under this is silent. The default is -50 dBFS. */
  readonly thresholdDb?: number;
  readonly signal?: AbortSignal;
}

const MAX_GAP_MS = SECOND_MS;
/** A longer span is judged by this many seconds spread over it, since it may all have to be decoded. */
const MAX_SECONDS_HEARD = 60;

function samplesOf(span: Span): Span[] {
  const stepMs = (span.toMs - span.fromMs) / MAX_SECONDS_HEARD;
  if (stepMs <= SECOND_MS) return [span];
  return Array.from({ length: MAX_SECONDS_HEARD }, (_, index) => {
    const fromMs = span.fromMs + (index + 0.5) * stepMs - SECOND_MS / 2;
    return { fromMs, toMs: fromMs + SECOND_MS };
  });
}

/**
 * A span has a fault that takes over a second of it, or over half. It is `silent` if over half of what is recorded is
 * quiet. An empty span stands for the second that starts there.
 */
export async function findPresence(
  channel: Channel,
  asked: Span,
  { thresholdDb = -50, signal }: PresenceOptions = {},
): Promise<Presence> {
  const span = asked.toMs > asked.fromMs ? asked : { fromMs: asked.fromMs, toMs: asked.fromMs + SECOND_MS };
  const { gaps, unreadable, damaged, doubtful } = await checkCoverage(channel.catalog, span);
  const matters = (spans: readonly Span[]): boolean =>
    totalMs(spans) > Math.min(MAX_GAP_MS, totalMs([span]) / 2);
  if (matters([...gaps, ...unreadable])) {
    return unreadable.length > 0 ? "unreadable" : matters(damaged) ? "damaged" : "missing";
  }
  if (matters(doubtful)) return "doubtful";
  const whole = await findHeardLevels(channel, span);
  const heard = samplesOf(span).flatMap((sample) => heardWithin(whole, sample));
  for (const { levels, ...part } of heard) {
    signal?.throwIfAborted();
    await levels.measure(levels.rangeOf(part));
  }
  for (const { levels } of whole) await levels.save();
  return totalMs(quietSpans(heard, thresholdDb)) > totalMs(heard) / 2 ? "silent" : "present";
}
