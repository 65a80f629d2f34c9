import { AircheckError } from "../../src/base/errors.ts";
import { type Cue, findBufferedCue } from "../../src/playback/cue.ts";
import type { Station } from "../../src/station/station.ts";
import { formatInstant, formatLocal } from "../../src/time/format.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { readSpanQuery } from "../audio/query.ts";
import type { App } from "../context.ts";

/** What `/api/channels/{id}/cue` answers. */
export interface CueJson {
  /** Up to an hour of audio that any browser plays. */
  readonly url: string;
  readonly duration_ms: number;
  /** The time of day at these positions in it. The first is its start. */
  readonly clock: readonly { readonly position_ms: number; readonly time: string }[];
  /** The `from` of the cue that follows; null at the end of the span. */
  readonly next: string | null;
  /** How much earlier live starts because of `buffer`. */
  readonly buffer_ms?: number;
}

function urlOf({ id, calendar }: Channel, { fromMs, durationMs, format }: Cue): string {
  const path = `/${id}/${formatLocal(fromMs, calendar.timeZone)}`;
  const duration = `duration=${durationMs / 1000}`;
  // Browsers cannot be relied on for MP2. As WAV it would get the settings for WAV downloads, so these are undone.
  return format.codec === "mp2"
    ? `${path}.wav?${duration}&gain=0&maximize=0&loudness=off&speed=1&rate=off`
    : `${path}?${duration}`;
}

/** Tells a player what to play from a time on. */
export function addCueRoute(app: App, station: Station): void {
  app.get("/api/channels/:id/cue", async (c) => {
    const channel = station.channel(c.req.param("id"));
    const { from, to, candidate: asked, buffer = "0" } = c.req.query();
    if (!from) throw new AircheckError("invalid", "Give from: a time such as 2015-01-01T12:00:00, or live");
    if (!/^\d{1,9}$/.test(buffer)) {
      throw new AircheckError("invalid", "buffer must be a whole number of bytes, such as 32768");
    }
    const { fromMs, toMs = Infinity, candidate } = await readSpanQuery(channel, from, {
      to,
      candidate: asked,
    });
    const need = { bytes: Number(buffer), isLive: from === "live" };
    const cue = await findBufferedCue(channel, { fromMs, toMs, candidate }, need, c.req.raw.signal);
    const instant = (timeMs: number): string => formatInstant(timeMs, channel.calendar.timeZone);
    return c.json<CueJson>({
      url: urlOf(channel, cue) + (candidate ? `&candidate=${candidate}` : ""),
      duration_ms: cue.durationMs,
      clock: cue.anchors.map((each) => ({
        position_ms: Math.round(each.positionMs),
        time: instant(each.timeMs),
      })),
      next: cue.nextMs === undefined ? null : instant(cue.nextMs),
      buffer_ms: cue.bufferMs,
    });
  });
}
