// The audio of a search's matches, one after another.
import { AircheckError } from "../base/errors.ts";
import { chooseFormat } from "../playback/choose_format.ts";
import { entityTagOf } from "../playback/entity_tag.ts";
import { mpegBody } from "../playback/mpeg_body.ts";
import { gatherMaterial } from "../playback/open_answer.ts";
import type { Answer, AudioRequest } from "../playback/request.ts";
import { wavBody } from "../playback/wav_body.ts";
import { addDays } from "../time/broadcast_day.ts";
import { formatDuration } from "../time/format.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, type Span, totalMs } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { findCoverage } from "../timeline/coverage.ts";
import { bytesSlice, slicesLength } from "../timeline/slice.ts";
import { formatProblem } from "./entry.ts";
import type { Findings, LogQuery } from "./library.ts";

/** How many matches may be joined. */
export const MAX_SKIM_ENTRIES = 1000;

/** How much is played of an entry that has no end, and no other within an hour. */
const OPEN_ENDED_MS = MINUTE_MS;

/** What there is to hear of a search. */
export interface Skim {
  /** In order. Entries that touch or overlap share one. */
  readonly spans: readonly Span[];
  /** How many matches did not air, have no time, or were not recorded. */
  readonly leftOut: number;
  /** The files that could not be read, whose matches are missing. */
  readonly warnings: readonly string[];
}

/** Finds the spans of a search's matches. An entry with no end lasts until the next one of its log. */
export async function planSkim(
  channel: Channel,
  query: LogQuery,
  find: (query: LogQuery) => Promise<Findings>,
): Promise<Skim> {
  const { entries, total, problems } = await find({ ...query, limit: MAX_SKIM_ENTRIES });
  if (total > MAX_SKIM_ENTRIES) {
    throw new AircheckError(
      "invalid",
      `${total} entries match, and ${MAX_SKIM_ENTRIES} can be joined at most: take fewer days or more words`,
    );
  }
  const spans: Span[] = [];
  let heard = 0;
  let day: { date: string; found: Findings } | undefined;
  for (const { date, log, fromMs, toMs, aired } of entries) {
    if (fromMs === undefined || aired === false) continue;
    if (toMs === undefined && day?.date !== date) {
      day = { date, found: await find({ from: date, to: addDays(date, 1), log: query.log }) };
    }
    const next = toMs ??
      day!.found.entries.find((one) =>
        one.log === log && one.aired !== false && one.fromMs! > fromMs && one.fromMs! <= fromMs + HOUR_MS
      )?.fromMs;
    const span = { fromMs, toMs: Math.min(next ?? fromMs + OPEN_ENDED_MS, channel.clock.nowMs()) };
    if (span.toMs <= fromMs) continue;
    const { gaps } = await findCoverage(channel.catalog, span);
    if (totalMs(gaps) >= span.toMs - fromMs - 1) continue;
    heard++;
    const last = spans.at(-1);
    if (last && fromMs <= last.toMs) {
      spans[spans.length - 1] = { ...last, toMs: Math.max(last.toMs, span.toMs) };
    } else spans.push(span);
  }
  const warnings = problems.filter(({ level }) => level === "error").map(formatProblem);
  if (spans.length > 0) return { spans, leftOut: total - heard, warnings };
  const reason = total === 0 ? "No entry matches" : "No entry that matches both aired and was recorded";
  throw new AircheckError("not-found", [reason, ...warnings].join(". "));
}

/** Joins spans into one file. What was not recorded within a span is silence, and is among the answer's gaps. */
export async function openSkim(
  channel: Channel,
  spans: readonly Span[],
  options: Omit<AudioRequest, "fromMs" | "toMs">,
): Promise<Answer> {
  if (totalMs(spans) > DAY_MS) {
    throw new AircheckError(
      "invalid",
      `The entries last ${
        formatDuration(totalMs(spans))
      }, and a file may last 24 hours at most: take fewer days or more words`,
    );
  }
  const parts = [];
  for (const span of spans) parts.push(await gatherMaterial(channel, { ...options, ...span }));
  const span = { fromMs: spans[0].fromMs, toMs: spans.at(-1)!.toMs };
  const material = {
    channel,
    request: { ...options, ...span },
    pieces: parts.flatMap(({ material }) => material.pieces),
  };
  const format = chooseFormat(material.pieces, material.request);
  const body = await (format.codec === "wav" ? wavBody(material, format) : mpegBody(material, format));
  const slices = [...body.header.map(bytesSlice), ...body.audio];
  return {
    container: format.codec,
    contentType: format.codec === "wav" ? "audio/wav" : "audio/mpeg",
    // A clip's name would be read back as a recording of that time, which this is not.
    fileName: `${channel.id}_entries.${format.codec}`,
    span,
    spans: parts.flatMap(({ coverage }) => coverage.spans),
    gaps: parts.flatMap(({ coverage }) => coverage.gaps),
    unreadable: parts.flatMap(({ coverage }) => coverage.unreadable),
    doubtful: parts.flatMap(({ coverage }) => coverage.doubtful),
    damaged: parts.flatMap(({ coverage }) => coverage.damaged),

    slices,
    headerSlices: body.header.length,
    byteLength: slicesLength(slices),
    isRendered: body.isRendered,
    isLive: false,
    etag: parts.every(({ isSettled }) => isSettled) ? await entityTagOf(material, body) : undefined,
  };
}
