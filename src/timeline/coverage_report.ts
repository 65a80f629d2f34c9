import { countBefore } from "../archive/catalog.ts";
import { AircheckError } from "../base/errors.ts";
import { formatSpan } from "../time/format.ts";
import { isBareDate, parseEnd, parseTime } from "../time/parse.ts";
import type { Span } from "../time/span.ts";
import type { Channel } from "./channel.ts";
import { type Coverage, findCoverage, findExtent } from "./coverage.ts";
import { findLiveEdge } from "./live_edge.ts";

/** Every file in the span is opened, so one question may not cover more than this many. */
const MAX_FILES = 100_000;

/** Coverage as the API and `--json` give it. */
export interface CoverageJson {
  readonly spans: readonly { from: string; to: string }[];
  readonly gaps: readonly { from: string; to: string }[];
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
export async function askCoverage(channel: Channel, from?: string, to?: string): Promise<Coverage> {
  const span = await spanAsked(channel, from, to);
  if (!span) return { spans: [], gaps: [] };
  const files = await channel.catalog.files();
  if (countBefore(files, span.toMs) - countBefore(files, span.fromMs) > MAX_FILES) {
    throw new AircheckError("invalid", `That span has over ${MAX_FILES} recordings: ask for a shorter one`);
  }
  const settledMs = (await findLiveEdge(channel))?.settledMs ?? Infinity;
  const { spans, gaps } = await findCoverage(channel.catalog, span);
  const pastGaps = gaps.map(({ fromMs, toMs }) => ({ fromMs, toMs: Math.min(toMs, settledMs) }));
  return { spans, gaps: pastGaps.filter(({ fromMs, toMs }) => toMs - fromMs >= 1) };
}

/** Writes coverage in RFC 3339 with the station's offset. */
export function formatCoverage({ spans, gaps }: Coverage, timeZone: string): CoverageJson {
  return {
    spans: spans.map((span) => formatSpan(span, timeZone)),
    gaps: gaps.map((gap) => formatSpan(gap, timeZone)),
  };
}
