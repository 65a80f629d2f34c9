import type { RecorderState } from "../src/record/status.ts";
import type { Services } from "../src/station/services.ts";
import { formatInstant, formatTimeOfDay } from "../src/time/format.ts";
import type { Channel } from "../src/timeline/channel.ts";
import { findExtent, recordedDates } from "../src/timeline/coverage.ts";
import { askCoverage, formatCoverage, parseCandidate } from "../src/timeline/coverage_report.ts";
import { findLiveEdge } from "../src/timeline/live_edge.ts";
import type { App } from "./context.ts";

/** A channel as `/api/channels` lists it. */
export interface ChannelJson {
  readonly id: string;
  readonly title: string;
  readonly timezone: string;
  readonly day_start: string;
  /** Its first and last audio; null if it has none. */
  readonly from: string | null;
  readonly to: string | null;
  /** Something is recording it, so `live` can be played. */
  readonly growing: boolean;
  /** The state of this server's recorder; null if it does not record the channel. */
  readonly recorder: RecorderState | null;
  /** Its source is the built-in test signal. */
  readonly test_tone: boolean;
}

async function describe(channel: Channel, { station, recording }: Services): Promise<ChannelJson> {
  const { id, title, calendar: { timeZone, dayStartMs } } = channel;
  const extent = await findExtent(channel.catalog);
  return {
    id,
    title,
    timezone: timeZone,
    day_start: formatTimeOfDay(dayStartMs),
    from: extent ? formatInstant(extent.fromMs, timeZone) : null,
    to: extent ? formatInstant(extent.toMs, timeZone) : null,
    growing: !!await findLiveEdge(channel),
    recorder: recording.status().find((status) => status.id === id)?.state ?? null,
    test_tone: !!station.settings.channels[id]?.source?.tone,
  };
}

/** The channels, and what is recorded of them. */
export function addChannelRoutes(app: App, services: Services): void {
  const { station } = services;

  app.get(
    "/api/channels",
    async (c) =>
      c.json(await Promise.all(station.channels.values().map((channel) => describe(channel, services)))),
  );

  app.get(
    "/api/channels/:id",
    async (c) => c.json(await describe(station.channel(c.req.param("id")), services)),
  );

  app.get("/api/channels/:id/coverage", async (c) => {
    const channel = station.channel(c.req.param("id"));
    const { from, to, candidate } = c.req.query();
    const coverage = await askCoverage(channel, from, to, parseCandidate(candidate));
    return c.json(formatCoverage(coverage, channel.calendar.timeZone));
  });

  app.get("/api/channels/:id/days", async (c) => {
    const { catalog, calendar } = station.channel(c.req.param("id"));
    return c.json({ days: await recordedDates(catalog, calendar) });
  });
}
