import { AircheckError } from "../../src/base/errors.ts";
import { liveStart } from "../../src/playback/open_answer.ts";
import type { AudioRequest } from "../../src/playback/request.ts";
import { parseDuration, parseEnd, parseTime } from "../../src/time/parse.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { parseCandidate } from "../../src/timeline/coverage_report.ts";

/** A request's query, one value a name. */
export type Query = Readonly<Record<string, string | undefined>>;

const NEAR_MISSES: readonly (readonly [meant: string, typed: RegExp])[] = [
  ["to", /^(to|end|end[-_]?(time|at)|until|till?|stop|out)$/i],
  ["duration", /^(durations?|dur|durat?[io]+n|length|lenght|len|seconds|secs?|minutes|mins)$/i],
];

/** A span's end under a wrong name would give the whole stream. Other unknown names are left to players and caches. */
function refuseNearMiss(query: Query): void {
  for (const [name, value] of Object.entries(query)) {
    if (value === undefined) continue;
    const [meant] = NEAR_MISSES.find(([, typed]) => typed.test(name)) ?? [];
    if (meant && query.to === undefined && query.duration === undefined) {
      const unit = /^min/i.test(name) ? "m" : "";
      throw new AircheckError(
        "invalid",
        `There is no ${name}=. Did you mean ${meant}=${value.slice(0, 40)}${unit}?`,
      );
    }
  }
}

/** The part of the audio that a URL names. `time` is its second segment without the extension. */
export async function readSpanQuery(
  channel: Channel,
  time: string,
  query: Query,
): Promise<Pick<AudioRequest, "fromMs" | "toMs" | "skipGaps" | "candidate" | "silencesUnreadable">> {
  const { to, duration, gaps, candidate, unreadable } = query;
  refuseNearMiss(query);
  if (to !== undefined && duration !== undefined) {
    throw new AircheckError("invalid", "Give to or duration, not both");
  }
  if (gaps !== undefined && gaps !== "skip" && gaps !== "silence") {
    throw new AircheckError("invalid", `gaps must be skip or silence, not "${gaps}"`);
  }
  if (unreadable !== undefined && unreadable !== "refuse" && unreadable !== "silence") {
    throw new AircheckError("invalid", `unreadable must be refuse or silence, not "${unreadable}"`);
  }
  const fromMs = time === "live" ? await liveStart(channel) : parseTime(time, channel.calendar);
  const toMs = to !== undefined
    ? parseEnd(to, fromMs, channel.calendar)
    : duration !== undefined
    ? fromMs + parseDuration(duration)
    : undefined;
  return {
    fromMs,
    toMs,
    skipGaps: gaps === "skip",
    candidate: parseCandidate(candidate),
    silencesUnreadable: unreadable === "silence",
  };
}
