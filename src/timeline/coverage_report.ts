import { countBefore } from "../archive/catalog.ts";
import type { DoubtReason } from "../audio/mark.ts";
import { AircheckError } from "../base/errors.ts";
import { redact } from "../base/log.ts";
import { formatSpan } from "../time/format.ts";
import { isBareDate, parseEnd, parseTime } from "../time/parse.ts";
import type { Span } from "../time/span.ts";
import type { Channel } from "./channel.ts";
import { checkCoverage, type Coverage, findExtent, partsWithin } from "./coverage.ts";
import { outageFaults } from "./faults.ts";
import { findLiveEdge } from "./live_edge.ts";

/** Every file in the span is opened, so one query may cover at most this many files. */
const MAX_FILES = 100_000;

/** A span as JSON gives it. */
export interface SpanJson {
  readonly from: string;
  readonly to: string;
}

/** Coverage as the API and `--json` give it. */
export interface CoverageJson {
  readonly spans: readonly SpanJson[];
  readonly gaps: readonly SpanJson[];
  readonly doubtful: readonly (SpanJson & { readonly reason: DoubtReason; readonly candidates: number })[];
  readonly damaged: readonly SpanJson[];
  readonly unreadable: readonly (SpanJson & { readonly reason: string })[];
}

async function spanAsked(
  channel: Channel,
  from: string | undefined,
  to: string | undefined,
): Promise<Span | undefined> {
  const { catalog, calendar } = channel;
  // A date alone is that broadcast day.
  if (from !== undefined && isBareDate(from)) to ??= from;
  const extent = from === undefined || to === undefined ? await findExtent(catalog) : undefined;
  const fromMs = from === undefined ? extent?.fromMs : parseTime(from, calendar);
  const toMs = to === undefined ? extent?.toMs : parseEnd(to, from === undefined ? 0 : fromMs!, calendar);
  return fromMs !== undefined && toMs !== undefined && fromMs < toMs ? { fromMs, toMs } : undefined;
}

/**
 * The coverage between two times as a user writes them; each defaults to that end of the archive. On a growing
 * channel, what is still to come is not a gap.
 */
export async function askCoverage(
  channel: Channel,
  from?: string,
  to?: string,
  candidate?: number,
): Promise<Coverage> {
  const span = await spanAsked(channel, from, to);
  if (!span) {
    // When the archive's start and end are unknown, a store that cannot be listed must not look empty.
    const toMs = channel.clock.nowMs();
    const unreadable = from === undefined && to === undefined ? outageFaults(channel.catalog) : [];
    return {
      spans: [],
      gaps: [],
      doubtful: [],
      damaged: [],
      unreadable: partsWithin(unreadable, [{ fromMs: 0, toMs }]),
    };
  }
  const files = await channel.catalog.files();
  if (countBefore(files, span.toMs) - countBefore(files, span.fromMs) > MAX_FILES) {
    throw new AircheckError("invalid", `That span has over ${MAX_FILES} recordings: ask for a shorter one`);
  }
  const settledMs = (await findLiveEdge(channel))?.settledMs ?? Infinity;
  const coverage = await checkCoverage(channel.catalog, span, candidate);
  const past = <T extends Span>(spans: readonly T[], untilMs: number): T[] =>
    partsWithin(spans, [{ fromMs: -Infinity, toMs: untilMs }]).filter(({ fromMs, toMs }) =>
      toMs - fromMs >= 1
    );
  const nowMs = channel.clock.nowMs() + channel.catalog.offsetMs;
  return {
    ...coverage,
    gaps: past(coverage.gaps, settledMs),
    damaged: past(coverage.damaged, settledMs),
    unreadable: past(coverage.unreadable, Math.min(nowMs, settledMs)),
  };
}

/** Parses the choice among overlapping recordings. 1 is the recording that normally plays. */
export function parseCandidate(text: string | undefined): number | undefined {
  if (text === undefined || /^[1-9]\d?$/.test(text)) return text === undefined ? undefined : +text;
  throw new AircheckError("invalid", `candidate must be a whole number from 1 to 99, not "${text}"`);
}

/** Writes coverage in RFC 3339 with the station's offset. */
export function formatCoverage(coverage: Coverage, timeZone: string): CoverageJson {
  const format = (span: Span): SpanJson => formatSpan(span, timeZone);
  return {
    spans: coverage.spans.map(format),
    gaps: coverage.gaps.map(format),
    doubtful: coverage.doubtful.map((each) => ({
      ...format(each),
      reason: each.reason,
      candidates: each.candidates,
    })),
    damaged: coverage.damaged.map(format),
    unreadable: coverage.unreadable.map((each) => ({ ...format(each), reason: redact(each.reason) })),
  };
}
