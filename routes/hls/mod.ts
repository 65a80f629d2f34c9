import { livePlaylist, liveSegment, liveSegmentSpan, liveSequenceEnd } from "../../src/playback/hls_live.ts";
import { formatPlaylist, type Playlist } from "../../src/playback/hls_playlist.ts";
import type { Segment } from "../../src/playback/hls_segment.ts";
import { spanPlaylist, spanSegment } from "../../src/playback/hls_span.ts";
import { requestedSpan } from "../../src/playback/open_answer.ts";
import type { AudioRequest } from "../../src/playback/request.ts";
import { assertCapacity } from "../../src/render/jobs.ts";
import { parseProcessing } from "../../src/render/options.ts";
import { PROCESSING_OPTIONS } from "../../src/render/settings.ts";
import type { Services } from "../../src/station/services.ts";
import { formatLocal } from "../../src/time/format.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import { readSlices } from "../../src/timeline/read_slices.ts";
import { slicesLength } from "../../src/timeline/slice.ts";
import { admitAudio } from "../access/guard.ts";
import { readSpanQuery } from "../audio/query.ts";
import { sendResource } from "../byte_range.ts";
import type { App, RequestContext } from "../context.ts";

/** Players do not pass a playlist's query on to its segments, so these are written into each address. */
const CARRIED_NAMES = [
  "to",
  "duration",
  "gaps",
  "candidate",
  "unreadable",
  ...Object.keys(PROCESSING_OPTIONS),
  "token",
];

/** Makes the addresses of segments, relative to their playlist's. */
function segmentUris(c: RequestContext, time: string): (index: number) => string {
  const query = new URLSearchParams(
    CARRIED_NAMES.flatMap((name) => c.req.queries(name)?.map((value) => [name, value]) ?? []),
  );
  const [folder, search] = [encodeURIComponent(time), query.size > 0 ? `?${query}` : ""];
  return (index) => `${folder}/${index}.mp3${search}`;
}

async function admitSpan(
  c: RequestContext,
  services: Services,
  channel: Channel,
  time: string,
): Promise<AudioRequest> {
  const query = c.req.query();
  const request = {
    ...await readSpanQuery(channel, time, query),
    processing: parseProcessing(query),
    signal: c.req.raw.signal,
  };
  admitAudio(c, services, { channelId: channel.id, span: requestedSpan(request), purpose: "listen" });
  return request;
}

async function readPlaylist(
  c: RequestContext,
  services: Services,
  channel: Channel,
  time: string,
): Promise<Playlist> {
  const query = c.req.query();
  if (time === "live" && query.to === undefined && query.duration === undefined) {
    const end = await liveSequenceEnd(channel, parseProcessing(query));
    admitAudio(c, services, { channelId: channel.id, span: liveSegmentSpan(end - 1), purpose: "listen" });
    return livePlaylist(end, segmentUris(c, time));
  }
  const request = await admitSpan(c, services, channel, time);
  const start = time === "live" ? formatLocal(request.fromMs, channel.calendar.timeZone) : time;
  return await spanPlaylist(channel, request, segmentUris(c, start));
}

async function readSegment(
  c: RequestContext,
  services: Services,
  channel: Channel,
  index: number,
): Promise<Segment> {
  const time = c.req.param("time")!;
  if (time === "live") {
    admitAudio(c, services, { channelId: channel.id, span: liveSegmentSpan(index), purpose: "listen" });
    return await liveSegment(channel, index, parseProcessing(c.req.query()));
  }
  const admit = (): void => assertCapacity(services.station.settings.render_jobs);
  return await spanSegment(channel, { ...await admitSpan(c, services, channel, time), admit }, index);
}

/** Playlists, `/{channel}/{time}.m3u8`, and their segments. Any other address of these shapes is passed on. */
export function addHlsRoutes(app: App, services: Services): void {
  const { station } = services;

  app.get("/:channel/:time{[^/]+\\.[mM]3[uU]8}", async (c) => {
    const time = c.req.param("time").slice(0, -".m3u8".length);
    const channel = station.channel(c.req.param("channel"));
    const playlist = formatPlaylist(
      await readPlaylist(c, services, channel, time),
      channel.calendar.timeZone,
    );
    return c.body(playlist, 200, {
      "Content-Type": "application/vnd.apple.mpegurl",
      "Cache-Control": "no-store",
    });
  });

  app.get("/:channel/:time/:segment", async (c, next) => {
    const [, index] = /^(\d{1,12})\.mp3$/.exec(c.req.param("segment")) ?? [];
    if (index === undefined) return next();
    const channel = station.channel(c.req.param("channel"));
    const { span, slices } = await readSegment(c, services, channel, Number(index));
    const isRendered = slices.some((slice) => slice.kind === "made");
    return sendResource(c, {
      byteLength: slicesLength(slices),
      headers: { "Content-Type": "audio/mpeg" },
      admit: isRendered ? () => assertCapacity(station.settings.render_jobs) : undefined,
      async *read(start: number, end: number, signal: AbortSignal): AsyncGenerator<Uint8Array> {
        using _held = channel.catalog.hold(span);
        yield* readSlices(slices, start, end, signal);
      },
    });
  });
}
