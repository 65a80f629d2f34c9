import { AircheckError } from "../../src/base/errors.ts";
import { liveStart } from "../../src/playback/open_answer.ts";
import { parseDuration, parseEnd, parseTime } from "../../src/time/parse.ts";
import type { Channel } from "../../src/timeline/channel.ts";

/** A request's query, one value a name. */
export type Query = Readonly<Record<string, string | undefined>>;

/** The part of the audio that a URL names. `time` is its second segment without the extension. */
export async function readSpanQuery(
  channel: Channel,
  time: string,
  { to, duration, gaps }: Query,
): Promise<{ fromMs: number; toMs?: number; skipGaps: boolean }> {
  if (to !== undefined && duration !== undefined) {
    throw new AircheckError("invalid", "Give to or duration, not both");
  }
  if (gaps !== undefined && gaps !== "skip" && gaps !== "silence") {
    throw new AircheckError("invalid", `gaps must be skip or silence, not "${gaps}"`);
  }
  const fromMs = time === "live" ? await liveStart(channel) : parseTime(time, channel.calendar);
  const toMs = to !== undefined
    ? parseEnd(to, fromMs, channel.calendar)
    : duration !== undefined
    ? fromMs + parseDuration(duration)
    : undefined;
  return { fromMs, toMs, skipGaps: gaps === "skip" };
}
